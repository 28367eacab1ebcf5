"""The user's options for CCM, DMV and DMV+CCM."""

from dataclasses import dataclass

from engine.support.options import option

LONGEST_CHART = 100
MIN_SMOOTHING, MAX_SMOOTHING = 0.001, 1000


def _train_length(default: int) -> int:
    help = "Learn from the sentences of at most this many words. All sentences are parsed."
    return option(default, help, low=2, high=LONGEST_CHART)


@dataclass(frozen=True)
class EmOptions:
    iterations: int = option(30, "Rounds of expectation maximisation (EM).", low=1, high=1000)
    train_length: int = _train_length(15)
    train_sentences: int = option(
        50,
        "Raise the training length until it takes in at least this many sentences.",
        low=1,
        high=1_000_000,
    )
    parse_length: int = option(
        30,
        "A sentence longer than both this and the training length is parsed in pieces, cut at "
        "punctuation.",
        low=5,
        high=LONGEST_CHART,
    )

    @property
    def longest(self) -> int:
        """The most words that one chart holds."""
        return max(self.train_length, self.parse_length)


@dataclass(frozen=True)
class CcmOptions(EmOptions):
    constituent_smoothing: float = option(
        2.0,
        "Count each tag sequence and context this many extra times as a phrase.",
        low=MIN_SMOOTHING,
        high=MAX_SMOOTHING,
    )
    distituent_smoothing: float = option(
        8.0,
        "Count each tag sequence and context this many extra times as no phrase.",
        low=MIN_SMOOTHING,
        high=MAX_SMOOTHING,
    )


@dataclass(frozen=True)
class DmvOptions(EmOptions):
    dependency_smoothing: float = option(
        0.1,
        "Count each choice of a dependent, and each decision to stop, this many extra times.",
        low=MIN_SMOOTHING,
        high=MAX_SMOOTHING,
    )
    verb_bias: float = option(
        20.0,
        "At the start, a verb is this many times likelier than another word to head its "
        "sentence. The tagset profile says which tags are verbs. With 1, it is not consulted.",
        low=1,
        high=1000,
    )


@dataclass(frozen=True)
class DmvCcmOptions(DmvOptions, CcmOptions):
    train_length: int = _train_length(10)
