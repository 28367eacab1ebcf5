"""Interpret the text of the search box as a tree pattern, or as a sequence of words and tags."""

import re
from dataclasses import dataclass

from engine.application.search.fields import SENTENCE_FIELDS, read_condition
from engine.application.search.parser import parse
from engine.application.search.pattern import PatternError, PatternNode, nodes_in
from engine.data.corpus.normal_form import compose
from engine.evaluation.marks import Mark

_ONLY_IN_PATTERNS = re.compile(
    r'[<>\[\]@=|~{}"]|(?<!\$)[()]|(^|\s)/\S|!\S|\s\$(\+|-|\.\.|,,)|_ROOT_'
)
# "PRP$ NN" and "Mr. Smith" are patterns too, but are first tried as words and tags.
_ONLY_IN_TEXT = re.compile(r"\w[$%.,:](\s|$)|[a-z]\.[a-z]")
_QUOTED_OR_BRACED = re.compile(r'(?<![^\s(@|])"(?:\\.|[^"\\])*"|\{[^{}]*\}')

EXAMPLES = (
    ("DT JJ NN", "Tags in a row"),
    ("of the __", "Words in a row, where __ is any word"),
    ("gloss:PL __", "A word glossed PL, and the next. Also morpheme:, lemma: and translation:"),
    ("NP < PP", "An NP with a PP as a child"),
    ("@NP <, DT <- /^NN/", "Any NP, such as NP-SBJ, from a determiner to a noun"),
    ("@NP{function:SBJ} < PRP", "A subject NP with a pronoun, by function tag or edge label"),
    ("VP < (NP $. PP)", "A VP in which a PP follows an NP"),
    ("S < (/^NP/ !< DT)", "A clause with an NP that has no determiner"),
    ("PP >> SBAR", "A PP anywhere in a subordinate clause"),
    ("@NP [< CC | < CONJP]", "Coordinated NPs"),
    ("__=first $+ (CC $+ ~first)", "Conjuncts with the same label"),
    ("@PP{missing}", "Gold PPs that the induced tree misses"),
    ("__{crossing} <<, DT", "Induced phrases that start with a determiner and cross gold"),
)


@dataclass(frozen=True, eq=False)
class Query:
    """A parsed query. One of ``patterns``, ``items`` and ``of_sentence`` is set.

    Attributes:
        patterns: Tree patterns, any of which may match.
        items: Words, tags or field conditions that must follow each other.
        as_pattern: The error that explains why the items were not read as a pattern.
        also_labels: If the items are also a valid pattern, as ``NP$ PP`` is, that pattern's labels.
        of_sentence: A sentence field and the value to find in it.
    """

    text: str
    patterns: tuple[PatternNode, ...] = ()
    items: tuple[str, ...] = ()
    as_pattern: PatternError | None = None
    also_labels: frozenset[str] = frozenset()
    of_sentence: tuple[str, str] | None = None

    @property
    def nodes(self) -> list[PatternNode]:
        return [node for pattern in self.patterns for node in nodes_in(pattern)]

    @property
    def names(self) -> list[str]:
        """The names in the patterns, after "", which stands for the match itself."""
        return list(dict.fromkeys(["", *(node.name for node in self.nodes)]))

    @property
    def marks(self) -> frozenset[Mark]:
        return frozenset().union(*(node.marks for node in self.nodes))

    @property
    def reading(self) -> str:
        if self.of_sentence:
            return f"the sentence's {self.of_sentence[0]}"
        return "a tree pattern" if self.patterns else "words and tags in a row"


def read_query(text: str) -> Query:
    """Parse the text of a query, or raise ``PatternError``.

    >>> read_query("PRP$ NN").items, read_query('"yes , but"').items, read_query("NP $ PP").items
    (('PRP$', 'NN'), ('yes', ',', 'but'), ())
    """
    text = compose(text)
    if not text.strip():
        raise PatternError(text, 0, "there is nothing to look for", "Try DT NN, or NP < PP.")
    if (quoted := re.fullmatch(r'\s*["“]([^"]*)["”]\s*', text)) and quoted[1].split()[1:]:
        return Query(text, items=tuple(quoted[1].split()))
    if (condition := read_condition(text)) and condition[0] in SENTENCE_FIELDS:
        return Query(text, of_sentence=condition)
    if any(map(read_condition, _QUOTED_OR_BRACED.sub("_", text).split())):
        return Query(text, items=tuple(text.split()))
    if _ONLY_IN_PATTERNS.search(text):
        return Query(text, tuple(parse(text)))
    try:
        patterns = tuple(parse(text))
    except PatternError as error:
        return Query(text, items=tuple(text.split()), as_pattern=error)
    if glued := _ONLY_IN_TEXT.search(text):
        at = glued.start() + 1
        spaced = f"{text[:at]} {text[at]} {text[at + 1 :].strip()}"
        hint = f"For the relation, put spaces around it: {spaced}"
        doubt = PatternError(text, at, f"this {text[at]} was taken as part of a word or tag", hint)
        nodes = Query(text, patterns).nodes
        labels = frozenset().union(*(node.description.literals for node in nodes))
        return Query(text, items=tuple(text.split()), as_pattern=doubt, also_labels=labels)
    return Query(text, patterns)
