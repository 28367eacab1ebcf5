"""Smallest-grammar induction (Carrascosa, Coste, Gallé and Infante-Lopez 2011).

It compresses the corpus into a small context-free grammar, and takes each rule for a phrase.
"""

from engine.models.induction.base import Method
from engine.models.induction.smallest_grammar.learning import SmallestGrammarOptions, learn
from engine.models.induction.smallest_grammar.model import SmallestGrammar

METHOD = Method(
    "smallest-grammar",
    "Smallest grammar",
    SmallestGrammarOptions,
    learn,
    SmallestGrammar.from_data,
    help="Makes a phrase of each repeated run. Use it to find formulas and set phrases.",
)
