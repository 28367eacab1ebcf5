"""Keeps the sentence scores from before the last change of settings, to show what it changed.

The scores are taken from results that exist anyway, so nothing is computed for this.
"""

from typing import NamedTuple

from engine.application.analysis.settings import Settings
from engine.evaluation.changes import SentenceScores
from engine.evaluation.score import Score
from gi_desktop.session import Session


class ScoreSnapshot(NamedTuple):
    """The scores under one choice of settings.

    ``inputs`` are an external parser's trees, the chunk source and the saved model, each of which
    may be None, and then the corpus.
    """

    settings: Settings
    inputs: tuple[object, ...]
    sentences: SentenceScores
    score: Score
    corrections: object

    def same_choices(self, other: "ScoreSnapshot") -> bool:
        pairs = zip(self.inputs, other.inputs, strict=True)
        return self.settings == other.settings and all(one is two for one, two in pairs)


class ScoreHistory:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.before: ScoreSnapshot | None = None
        self.now: ScoreSnapshot | None = None
        session.corpus_changed.connect(self._forget)
        session.text_changed.connect(self._forget)
        session.result_changed.connect(self._remember)

    def _forget(self) -> None:
        self.before = self.now = None

    def _remember(self) -> None:
        result, state = self._session.result, self._session.state
        if not (result and state and result.comparison):
            return
        scope, scored = result.scope, result.comparison.scored
        old, self.now = (
            self.now,
            ScoreSnapshot(
                result.settings,
                (state.parses, scope.chunk_source, scope.saved_model, scope.whole),
                SentenceScores(
                    scope.indices, result.f1, scored if result.induction else scored[scope.indices]
                ),
                result.comparison.score,
                state.corrections,
            ),
        )
        if old and old.settings.protocol != result.settings.protocol:
            self.before = None  # Scores under two protocols cannot be compared.
        elif old and (self.before is None or not old.same_choices(self.now)):
            self.before = old

    def what_changed(self) -> str:
        """Describe how ``now`` differs from ``before``, as in "chunks: none → NP"."""
        assert self.before and self.now
        old, new = _describe_settings(self.before), _describe_settings(self.now)
        parts = [f"{name}: {old[name]} → {new[name]}" for name in old if old[name] != new[name]]
        names = ("the parser's file", "the source of chunks", "the saved model", "the tagset")
        inputs = zip(names, self.before.inputs, self.now.inputs, strict=True)
        parts += [name for name, one, other in inputs if one is not other]
        parts += ["your corrections"] * (self.before.corrections is not self.now.corrections)
        return "; ".join(parts) or "no change"


def _describe_settings(scored: ScoreSnapshot) -> dict[str, object]:
    settings = scored.settings
    return {
        "method": settings.method,
        "options": ", ".join(map("=".join, settings.options.items())) or "default",
        "seed": settings.seed,
        "words up to": settings.max_length or "any",
        "chunks": " ".join(settings.chunks) or "none",
        "level": settings.level or "all",
        "strategy": settings.strategy,
    }
