"""Smallest-grammar induction (Carrascosa, Coste, Gallé and Infante-Lopez 2011).

It compresses the corpus into a small context-free grammar, and takes each rule for a phrase.
"""

from engine.induction.base import Method
from engine.induction.smallest_grammar.learning import SmallestGrammarOptions, learn
from engine.induction.smallest_grammar.model import SmallestGrammar

METHOD = Method(
    "smallest-grammar",
    "Smallest grammar",
    SmallestGrammarOptions,
    learn,
    SmallestGrammar.from_data,
    help="Makes a phrase of each repeated run. Use it to find formulas and set phrases.",
)
