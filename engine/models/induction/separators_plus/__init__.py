"""The Separators+ method: separator induction extended to punctuation, clauses and word order.

It estimates each tag's part of speech and the language's word order, and then parses by rule.
"""

from engine.models.induction.base import Method
from engine.models.induction.separators_plus.learning import SeparatorsPlusOptions, learn
from engine.models.induction.separators_plus.model import SeparatorsPlusModel

METHOD = Method(
    "separators+",
    "Separators+",
    SeparatorsPlusOptions,
    learn,
    SeparatorsPlusModel.from_data,
    help="Finds the word order and parses by it. Instant. Start here if the text has tags.",
)
