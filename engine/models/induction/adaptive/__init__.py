"""The adaptive method: a CRF over flat, labelled trees that learns from partial annotation.

Its span features follow Hall, Durrett and Klein (2014). With no annotation it gives the trees of
the separator method, whose spans get less weight as annotation grows.
"""

from engine.models.induction.adaptive.learning import AdaptiveOptions, learn
from engine.models.induction.adaptive.model import AdaptiveModel
from engine.models.induction.base import Method, MethodGroup

__all__ = ["METHOD", "AdaptiveModel", "AdaptiveOptions", "learn"]

METHOD = Method(
    "adaptive",
    "Adaptive",
    AdaptiveOptions,
    learn,
    AdaptiveModel.from_data,
    learns_from_chunks=True,
    group=MethodGroup.INTERACTIVE,
    help="Learns from each chunk that you give. Use it when you mark only NPs, VPs and PPs.",
)
