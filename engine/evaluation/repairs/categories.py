"""Map treebank labels and tags to broad categories, so that one set of error rules serves all."""

from enum import IntEnum

import numpy as np

from engine.arrays import Array, owners
from engine.corpus.corpus import Corpus
from engine.corpus.labels import WRAPPERS, category
from engine.corpus.parts_of_speech import VERBAL, PartOfSpeech, part_of_speech
from engine.corpus.tagset import Tagset, matches
from engine.corpus.text import Text


class Category(IntEnum):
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
    Category.NP: "WHNP SN CNP",
    Category.VP: "VZ GRUP.VERB CVP CVZ",
    Category.PP: "WHPP SP CPP",
    Category.CLAUSE: "S SBAR SBARQ SINV SQ RRC CS SIMPX R-SIMPX S.* SENTENCE IP CP SMAIN SSUB "
    "SV1 REL",
    Category.MODIFIER: "ADJP ADVP WHADJP WHADVP AP AVP ADJX ADVX CAP CAVP S.A SADV PRN INC",
    Category.NOMINAL: "NML NX NAC QP NM GRUP.NOM",
    Category.COORDINATION: "UCP CO CAC CONJ",
    Category.CONJUNCTION: "CONJP",
    Category.PARTICLE: "PRT",
}
_WORDS = {
    **dict.fromkeys(VERBAL, Category.VERB),
    PartOfSpeech.NOUN: Category.NOUN,
    PartOfSpeech.PRONOUN: Category.NOUN,
    PartOfSpeech.RELATIVE: Category.NOUN,
    PartOfSpeech.DETERMINER: Category.DETERMINER,
    PartOfSpeech.NUMERAL: Category.DETERMINER,
    PartOfSpeech.ADJECTIVE: Category.DETERMINER,
    PartOfSpeech.POSSESSIVE: Category.DETERMINER,
    PartOfSpeech.ADVERB: Category.MODIFIER,
    PartOfSpeech.ADPOSITION: Category.ADPOSITION,
    PartOfSpeech.CONJUNCTION: Category.CONJUNCTION,
    PartOfSpeech.SUBORDINATOR: Category.SUBORDINATOR,
    PartOfSpeech.PARTICLE: Category.PARTICLE,
}
# A phrase with an unknown label gets its category from a word directly under it. The last rule that
# fits wins.
_HEADED_BY = (
    (Category.NOUN, Category.NP),
    (Category.ADPOSITION, Category.PP),
    (Category.VERB, Category.VP),
)
_UNKNOWN = -1


def categorise(corpus: Corpus, text: Text) -> tuple[Array, Array]:
    """The ``Category`` of each phrase, and of each word that ``text`` does not leave out."""
    tagset, content = text.tagset, text.content
    parts = [part_of_speech(tag, tagset) for tag in content.tag_names]
    by_tag = [_WORDS.get(part, Category.OTHER) if part else Category.OTHER for part in parts]
    words = np.array(by_tag, np.int64)[content.tags]
    labels, names = corpus.labels_of(corpus.phrases)
    phrases = np.array([_label_category(name, tagset) for name in names], np.int64)[labels]

    terminals = corpus.terminals.numbers
    parents = terminals["parent"][~terminals["empty"]][~text.punctuation]
    rows = corpus.phrases.offsets[owners(content.offsets)] + parents
    guesses = np.full(len(phrases), Category.OTHER.value)
    for word, phrase in _HEADED_BY:
        guesses[rows[(words == word) & (parents >= 0)]] = phrase
    return np.where(phrases == _UNKNOWN, guesses, phrases), words


def _label_category(label: str, tagset: Tagset) -> int:
    name = category(label).partition(";")[0]  # Keyaki writes notes after a semicolon.
    if kind := tagset.kind_of(name) or tagset.kind_of(name.upper()):
        return Category[kind]
    if name in WRAPPERS:
        return Category.OTHER
    listed = [(each, tuple(names.split())) for each, names in _LABELS.items()]
    exact = (each for each, names in listed if name.upper() in names)
    by_prefix = (each for each, names in listed if matches(name.upper(), names))
    return next(exact, next(by_prefix, _UNKNOWN))
