"""A wrapper that runs any induction method on induced word classes in place of tags."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.base import Evidence, Method, Model, Options
from engine.models.induction.word_classes.classes import WordClasses
from engine.support.formatting import format_count

_INNER = "inner/"
_ENOUGH_WORDS = 20_000


@dataclass(frozen=True, eq=False)
class WordClassModel:
    """A model that tags its input with word ``classes`` and passes it to the ``inner`` model."""

    classes: WordClasses
    inner: Model

    def parse(self, text: Text) -> Spans:
        return self.inner.parse(self.classes.apply(text))

    def __getattr__(self, name: str) -> Any:
        """Forward the optional members of ``Model`` that the inner model has."""
        if name in ("batch_size", "outgrows_units"):
            return getattr(self.inner, name)
        if name not in ("parse_within", "confidences"):
            raise AttributeError(name)
        method = getattr(self.inner, name)
        return lambda text, spans: method(self.classes.apply(text), spans)

    def remarks(self, text: Text) -> list[str]:
        words = sum(each.tokens for each in self.classes.listing)
        found = format_count(len(self.classes.listing), "word class", "word classes")
        remark = f"In place of tags, {found} came from {format_count(words, 'word')}."
        if words < _ENOUGH_WORDS:
            remark += f" Classes from fewer than {_ENOUGH_WORDS:,} words are rough."
        own = getattr(self.inner, "remarks", None)
        return [remark, *(own(self.classes.apply(text)) if own else ())]

    def as_data(self) -> dict[str, Any]:
        inner = {_INNER + name: value for name, value in self.inner.as_data().items()}
        return {"word_classes": self.classes.as_data(), **inner}


def learn_on_word_classes(
    method: Method[Options],
    evidence: Evidence,
    options: Options,
    classes: WordClasses | None = None,
) -> WordClassModel:
    """Train a method on word classes.

    Args:
        classes: Classes from more text or from an earlier run. If None, they are induced here.
    """
    classes = classes or WordClasses.learn(evidence.text, evidence.seed, evidence.report)
    tagged = replace(evidence, text=classes.apply(evidence.text))
    return WordClassModel(classes, method.learn(tagged, options))


def restore_word_class_model(
    method: Method[Any], data: Mapping[str, Any], tagset: Tagset
) -> WordClassModel:
    """Restore a model from ``WordClassModel.as_data``. Only such data has a "word_classes" key."""
    classes = WordClasses.from_data(data["word_classes"])
    inner = {name[len(_INNER) :]: data[name] for name in data if name.startswith(_INNER)}
    return WordClassModel(classes, method.restore(inner, classes.tagset(tagset)))
