"""Integer codes for the syntactic roles of words and groups in the Separators+ kernels."""

from engine.data.corpus.parts_of_speech import PartOfSpeech
from engine.support.jit import typed_int

NOUN, PRONOUN, DETERMINER, NUMERAL, ADJECTIVE, ADVERB, ADPOSITION, POSSESSIVE = range(8)
VERB, PARTICIPLE, CONJUNCTION, SUBORDINATOR, RELATIVE, OTHER, JOINER = range(8, 15)
# An adposition that joins noun to noun, as "of" does.
LINKER = 15
# A noun whose case ending does the work of a postposition.
CASE_MARKED, GENITIVE = 16, 17
# Placeholder tokens that replace a whole chunk.
WHOLE_NP, WHOLE_VP, WHOLE_PP = 18, 19, 20
# Only as the role of a group: no group has been read since the last pause.
NOTHING = typed_int(21)

ROLE_OF_PART = {
    PartOfSpeech.NOUN: NOUN,
    PartOfSpeech.PRONOUN: PRONOUN,
    PartOfSpeech.DETERMINER: DETERMINER,
    PartOfSpeech.NUMERAL: NUMERAL,
    PartOfSpeech.ADJECTIVE: ADJECTIVE,
    PartOfSpeech.ADVERB: ADVERB,
    PartOfSpeech.ADPOSITION: ADPOSITION,
    PartOfSpeech.POSSESSIVE: POSSESSIVE,
    PartOfSpeech.VERB: VERB,
    PartOfSpeech.AUXILIARY: VERB,
    PartOfSpeech.PARTICIPLE: PARTICIPLE,
    PartOfSpeech.CONJUNCTION: CONJUNCTION,
    PartOfSpeech.SUBORDINATOR: SUBORDINATOR,
    PartOfSpeech.RELATIVE: RELATIVE,
    PartOfSpeech.PARTICLE: OTHER,
    PartOfSpeech.JOINER: JOINER,
}
