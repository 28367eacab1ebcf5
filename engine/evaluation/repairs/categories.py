"""Map treebank labels and tags to broad categories, so that one set of error rules serves all."""

from enum import IntEnum

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import ROOT_LABELS, category
from engine.data.corpus.parts_of_speech import VERBAL, PartOfSpeech, part_of_speech
from engine.data.corpus.tagset import Tagset, matches
from engine.data.corpus.text import Text
from engine.support.arrays import Array, segment_ids


class BroadCategory(IntEnum):
    """A NOMINAL is a part of an NP, such as a QP. A DETERMINER is any word that goes with a noun.

    A COORDINATION is a phrase whose label says that it is one.
    """

    OTHER = 0
    NP = 1
    VP = 2
    PP = 3
    CLAUSE = 4
    MODIFIER = 5
    NOMINAL = 6
    COORDINATION = 7
    CONJUNCTION = 8
    NOUN = 9
    DETERMINER = 10
    VERB = 11
    ADPOSITION = 12
    SUBORDINATOR = 13
    PARTICLE = 14


# The labels that tagset profiles do not list, in upper case: those of Penn and its historical
# corpora, TIGER, TüBa-D/Z, AnCora and Alpino.
_LABELS = {
    BroadCategory.NP: "WHNP SN CNP",
    BroadCategory.VP: "VZ GRUP.VERB CVP CVZ",
    BroadCategory.PP: "WHPP SP CPP",
    BroadCategory.CLAUSE: "S SBAR SBARQ SINV SQ RRC CS SIMPX R-SIMPX S.* SENTENCE IP CP SMAIN SSUB "
    "SV1 REL",
    BroadCategory.MODIFIER: "ADJP ADVP WHADJP WHADVP AP AVP ADJX ADVX CAP CAVP S.A SADV PRN INC",
    BroadCategory.NOMINAL: "NML NX NAC QP NM GRUP.NOM",
    BroadCategory.COORDINATION: "UCP CO CAC CONJ",
    BroadCategory.CONJUNCTION: "CONJP",
    BroadCategory.PARTICLE: "PRT",
}
_WORDS = {
    **dict.fromkeys(VERBAL, BroadCategory.VERB),
    PartOfSpeech.NOUN: BroadCategory.NOUN,
    PartOfSpeech.PRONOUN: BroadCategory.NOUN,
    PartOfSpeech.RELATIVE: BroadCategory.NOUN,
    PartOfSpeech.DETERMINER: BroadCategory.DETERMINER,
    PartOfSpeech.NUMERAL: BroadCategory.DETERMINER,
    PartOfSpeech.ADJECTIVE: BroadCategory.DETERMINER,
    PartOfSpeech.POSSESSIVE: BroadCategory.DETERMINER,
    PartOfSpeech.ADVERB: BroadCategory.MODIFIER,
    PartOfSpeech.ADPOSITION: BroadCategory.ADPOSITION,
    PartOfSpeech.CONJUNCTION: BroadCategory.CONJUNCTION,
    PartOfSpeech.SUBORDINATOR: BroadCategory.SUBORDINATOR,
    PartOfSpeech.PARTICLE: BroadCategory.PARTICLE,
}
# A phrase with an unknown label gets its category from a word directly under it. The last rule that
# fits wins.
_HEADED_BY = (
    (BroadCategory.NOUN, BroadCategory.NP),
    (BroadCategory.ADPOSITION, BroadCategory.PP),
    (BroadCategory.VERB, BroadCategory.VP),
)
_UNKNOWN = -1


def categorise(corpus: Corpus, text: Text) -> tuple[Array, Array]:
    """The ``BroadCategory`` of each phrase, and of each word that ``text`` does not leave out."""
    tagset, content = text.tagset, text.content
    parts = [part_of_speech(tag, tagset) for tag in content.tag_names]
    by_tag = [
        _WORDS.get(part, BroadCategory.OTHER) if part else BroadCategory.OTHER for part in parts
    ]
    words = np.array(by_tag, np.int64)[content.tags]
    labels, names = corpus.labels_of(corpus.phrases)
    phrases = np.array([_label_category(name, tagset) for name in names], np.int64)[labels]

    terminals = corpus.terminals.numbers
    parents = terminals["parent"][~terminals["empty"]][~text.punctuation]
    rows = corpus.phrases.offsets[segment_ids(content.offsets)] + parents
    guesses = np.full(len(phrases), BroadCategory.OTHER.value)
    for word, phrase in _HEADED_BY:
        guesses[rows[(words == word) & (parents >= 0)]] = phrase
    return np.where(phrases == _UNKNOWN, guesses, phrases), words


def _label_category(label: str, tagset: Tagset) -> int:
    name = category(label).partition(";")[0]  # Keyaki writes notes after a semicolon.
    if kind := tagset.kind_of(name) or tagset.kind_of(name.upper()):
        return BroadCategory[kind]
    if name in ROOT_LABELS:
        return BroadCategory.OTHER
    listed = [(each, tuple(names.split())) for each, names in _LABELS.items()]
    exact = (each for each, names in listed if name.upper() in names)
    by_prefix = (each for each, names in listed if matches(name.upper(), names))
    return next(exact, next(by_prefix, _UNKNOWN))
