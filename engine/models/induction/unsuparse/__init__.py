"""Unsupervised parsing from the co-occurrence of tags.

The methods are unsuParse (Hänig, Bordag and Quasthoff 2008) and unsuParse+ (Hänig 2010).
"""

from engine.models.induction.base import Method
from engine.models.induction.unsuparse import learning, merging
from engine.models.induction.unsuparse.learning import RuleOptions
from engine.models.induction.unsuparse.merging import MergingModel, MergingOptions
from engine.models.induction.unsuparse.model import RuleModel

METHOD = Method(
    "unsuparse",
    "unsuParse",
    MergingOptions,
    merging.learn,
    MergingModel.from_data,
    help="Joins tags that often stand together. Use it to see which pairs bind most.",
)
PLUS = Method(
    "unsuparse+",
    "unsuParse+",
    RuleOptions,
    learning.learn,
    RuleModel.from_data,
    help="Learns labelled rules one at a time. Use it for a grammar that you can read.",
)
