"""``Settings``: the method, supervision and scoring protocol of an induction run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.data.corpus.chunk_candidates import EACH_KIND, Level
from engine.data.corpus.labels import PHRASE_KINDS
from engine.evaluation.protocols import named_protocol
from engine.models.induction.base import EVERY_LEVEL
from engine.models.induction.registry import get_method
from engine.models.supervision.strategies import STRATEGIES
from engine.support.errors import SettingError
from engine.support.options import parse_options


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How trees are induced and scored. A wrong value raises ``SettingError``.

    Args:
        method: The name of the induction method.
        options: The method's own options, written as for ``--set``.
        seed: The random seed.
        max_length: The most words in a sentence, not counting punctuation. It limits learning,
            parsing and scoring alike.
        chunks: The kinds of chunk to supply: any of "NP", "VP" and "PP".
        level: Down to which level chunks are supplied. None means every level, and "each" the
            outermost chunks of each kind.
        strategy: The name of the strategy by which chunks shape the trees.
        protocol: The name of the scoring protocol.
        word_classes: Ignore the tags and learn from the words alone, as always happens for text
            that has no tags.
    """

    method: str = "separators"
    options: Mapping[str, str] = field(default_factory=dict)
    seed: int = 0
    max_length: int | None = None
    chunks: tuple[str, ...] = ()
    level: Level = 1
    strategy: str = "correct"
    protocol: str = "induction"
    word_classes: bool = False

    def __post_init__(self) -> None:
        named = self.chunks
        kinds = named.replace(",", " ").split() if isinstance(named, str) else named
        kinds = tuple(kind.upper() for kind in kinds)
        for kind in kinds:
            if kind not in PHRASE_KINDS:
                raise SettingError(f"there is no kind of chunk {kind!r}; choose from NP, VP, PP")
        object.__setattr__(self, "chunks", tuple(kind for kind in PHRASE_KINDS if kind in kinds))
        object.__setattr__(self, "options", {k: str(v) for k, v in self.options.items()})
        self.method_options()
        named_protocol(self.protocol)
        if self.strategy not in STRATEGIES:
            offered = ", ".join(STRATEGIES)
            raise SettingError(f"there is no strategy {self.strategy!r}; choose from {offered}")
        for name, value in (("level", self.complete_level), ("maximum length", self.max_length)):
            if value is not None and (not isinstance(value, int) or not 0 < value < EVERY_LEVEL):
                raise SettingError(f"the {name} must be a whole number from 1 up, within reason")
        if not isinstance(self.seed, int) or self.seed < 0:
            raise SettingError("the seed must be a whole number from 0 up")

    @property
    def complete_level(self) -> int | None:
        """The level down to which every chunk is supplied."""
        return 1 if self.level == EACH_KIND else self.level

    def method_options(self) -> Any:
        return parse_options(get_method(self.method).options, self.options)
