"""The span parser: a neural constituency parser and tagger for few or partly annotated trees.

A BiLSTM scores labelled spans in a CRF, and a sibling bigram grammar rescores the likely ones.
"""

from engine.models.induction.base import Method, MethodGroup
from engine.models.induction.span.learning import learn
from engine.models.induction.span.model import SpanModel, SpanOptions
from engine.models.induction.span.storage import model_from_data

__all__ = ["METHOD", "SpanModel", "SpanOptions", "learn"]

METHOD = Method(
    "span",
    "Span parser",
    SpanOptions,
    learn,
    model_from_data,
    learns_from_chunks=True,
    group=MethodGroup.INTERACTIVE,
    needs_tags=False,
    help="Learns tags, labels and trees from those you finish. Use it to make a treebank.",
    learns_trees=True,
)
