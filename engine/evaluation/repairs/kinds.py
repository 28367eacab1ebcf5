"""The kinds of parse error, such as PP attachment, and the actions that repair them."""

from enum import IntEnum


class ErrorKind(IntEnum):
    PP_ATTACHMENT = 0
    NP_ATTACHMENT = 1
    VP_ATTACHMENT = 2
    CLAUSE_ATTACHMENT = 3
    MODIFIER_ATTACHMENT = 4
    COORDINATION = 5
    NP_INTERNAL = 6
    ADPOSITION = 7
    EXTRA_LAYER = 8
    MISSING_LAYER = 9
    LABEL = 10
    ONE_WORD = 11
    UNARY = 12
    DISCONTINUOUS = 13
    OTHER = 14


class RepairAction(IntEnum):
    """Words move UP out of a phrase, DOWN into a neighbour, or ACROSS, which is both."""

    UP = 0
    DOWN = 1
    ACROSS = 2
    ADD = 3
    REMOVE = 4
    RELABEL = 5


# The name and the explanation of each kind. Programs read the names from ``score --errors``.
ERROR_KINDS = {
    ErrorKind.PP_ATTACHMENT: (
        "PP attachment",
        "A prepositional or postpositional phrase is joined to the wrong words.",
    ),
    ErrorKind.NP_ATTACHMENT: (
        "NP attachment",
        "A subject, object or other noun phrase is joined to the wrong words.",
    ),
    ErrorKind.VP_ATTACHMENT: (
        "VP attachment",
        "A verb, auxiliary or verb phrase is joined to the wrong words.",
    ),
    ErrorKind.CLAUSE_ATTACHMENT: (
        "Clause attachment",
        "A clause, or the word that introduces it, is joined to the wrong words.",
    ),
    ErrorKind.MODIFIER_ATTACHMENT: (
        "Modifier attachment",
        "An adverb, adjective, particle or aside is joined to the wrong words.",
    ),
    ErrorKind.COORDINATION: ("Coordination", "A conjunction joins too much or too little."),
    ErrorKind.NP_INTERNAL: (
        "NP-internal structure",
        "The words of a noun phrase are grouped wrongly, or one is left outside.",
    ),
    ErrorKind.ADPOSITION: (
        "Adposition and object",
        "A preposition or postposition is grouped away from its object.",
    ),
    ErrorKind.EXTRA_LAYER: (
        "Extra layer",
        "Words are grouped where gold is flat. Nothing is misplaced.",
    ),
    ErrorKind.MISSING_LAYER: (
        "Missing layer",
        "Words are left flat where gold makes them a phrase.",
    ),
    ErrorKind.LABEL: ("Label only", "A phrase has the right words and the wrong label."),
    ErrorKind.ONE_WORD: ("One-word phrase", "Only one tree makes a phrase of a single word."),
    ErrorKind.UNARY: ("Unary phrase", "Only one tree has a second phrase over the same words."),
    ErrorKind.DISCONTINUOUS: ("Discontinuous phrase", "Only one tree has this phrase with a gap."),
    ErrorKind.OTHER: ("Other", "Words are misplaced, and no other kind fits their tags or labels."),
}
