"""Co-training of the supertagger and the parser, as in section 5 of Sarkar (2001).

In each round both models are retrained and analyse a *cache* of unlabelled sentences. The sentences
that each model is most confident of are added to the training data.
"""

import copy
import hashlib
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.data.dependencies.head_rules import head_rules_for_text
from engine.models.ltag.beam_search import ScoredDerivation
from engine.models.ltag.checkpoint import LoopState, Round
from engine.models.ltag.corpus_parsing import FALLBACKS, parse_corpus
from engine.models.ltag.datasets import Datasets, extract_grammar
from engine.models.ltag.extraction import Extractor
from engine.models.ltag.grammar import EncodedDerivations
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.parser import (
    MAX_PARSE_LENGTH,
    EncodedSentence,
    LtagParser,
    encode_sentences,
    map_batches,
)
from engine.models.ltag.storage import TrainedParser
from engine.support.arrays import Longs
from engine.support.caching import cached
from engine.support.errors import InputError
from engine.support.formatting import format_count
from engine.support.parallel import share_with_workers
from engine.support.progress import Progress, Report, silent

F1_CURVE, ADDED_CURVE = "Development F1", "Sentences added"
_HELD_OUT_SHARE, _MOST_HELD_OUT = 10, 100
_LENGTH_STEP = 5


class _Prediction(NamedTuple):
    """The supertagger's confidence and the parser's best derivation for a cached sentence."""

    tagger_confidence: float
    parse: ScoredDerivation | None


def _predict(parser: LtagParser, sentences: Sequence[EncodedSentence]) -> list[_Prediction]:
    verdicts, options = [], parser.options
    for words in parser.candidates(sentences, strict=True):
        tagging = parser.supertagger.tagging(words)
        search = parser.search(words, tagging, options.lattice, options.loop_beam)
        verdicts.append(_Prediction(tagging.confidence, search.best()))
    return verdicts


class Cotraining:
    """One co-training run.

    Without unlabelled text, ``run`` gives the supervised baseline. Without a development set, some
    labelled trees are held out for scoring, and are only used in the final training.
    """

    def __init__(
        self,
        parts: Datasets,
        options: CotrainingOptions | None = None,
        seed: int = 0,
        extractor: Extractor | None = None,
        report: Report = silent,
    ) -> None:
        parts.check()
        self.options, self._seed, self._report = options or CotrainingOptions(), seed, report
        text = parts.labelled.text
        extractor = extractor or Extractor(text.tagset, heads=head_rules_for_text(text))
        self.data = data = extract_grammar(parts, extractor, report)
        self._text = encode_sentences(parts.unlabelled, data.grammar) if parts.unlabelled else []
        self._lengths = np.array([len(tokens.words) for tokens in self._text], np.int64)
        order = np.random.default_rng(seed).permutation(len(data.trees))
        held = 0 if parts.development else min(len(order) // _HELD_OUT_SHARE, _MOST_HELD_OUT)
        self._development = parts.development or data.trees.take(np.sort(order[:held]))
        self._seed_trees = data.analyses.take(np.sort(order[held:]))

    @cached
    def _start(self) -> LoopState:
        data, development = self.data, self._development
        # Checkpoints store this digest, so its text keeps the class names of format version 1.
        text = repr((self.options, self._seed, data.grammar.trees)).replace("SpineNode(", "Node(")
        digest = hashlib.blake2b(text.encode())
        texts = (column for tokens in self._text for column in tokens[:2])
        for column in (*data.analyses, data.listed, self._lengths, *texts):
            digest.update(column.tobytes())
        digest.update(development.text.lengths.tobytes())
        waiting = np.random.default_rng([self._seed, 1]).permutation(len(self._text))
        return LoopState(digest.hexdigest(), waiting, waiting[:0], EncodedDerivations.of([]))

    def can_resume(self, state: LoopState) -> bool:
        """Return whether a checkpoint was made with the same data, rules, options and seed."""
        return state.fingerprint == self._start.fingerprint

    def run(
        self, resumed: LoopState | None = None, keep: Callable[[LoopState], object] = id
    ) -> TrainedParser:
        """Run the remaining rounds, and train the final parser.

        Args:
            resumed: A checkpoint to continue from. The result equals that of an uninterrupted run.
            keep: Called with the state after each round, for example to save a checkpoint.
        """
        if resumed and not self.can_resume(resumed):
            raise InputError(
                "The checkpoint was made with other parts, rules, options or seed, and cannot be "
                "resumed with these."
            )
        state = resumed or self._start
        while not state.is_finished:
            parser = self._retrain(state)
            with share_with_workers(parser):
                state = self._run_round(parser, self._evaluate(parser, state))
            keep(state)
        return self._finish(state)

    def finish_early(self, state: LoopState, report: Report = silent) -> TrainedParser:
        """Train the final parser on what the rounds so far have added.

        This works on a copy of the loop, because a cancelled run may not have stopped yet.
        """
        loop = copy.copy(self)
        loop._report = report
        return loop._finish(state)

    def _finish(self, state: LoopState) -> TrainedParser:
        rounds = self._evaluate(self._retrain(state), state).rounds if self._text else ()
        self._report("training on everything")
        data, stopped = self.data, not state.is_finished
        analyses, remarks = data.analyses.joined(state.added), self._remarks(state)
        parser = self._train(analyses)
        return TrainedParser(
            parser, analyses, data.listed, rounds, len(data.trees), remarks, stopped
        )

    def _train(self, analyses: EncodedDerivations) -> LtagParser:
        return LtagParser(self.data.grammar, analyses, self.data.listed, self.options)

    def _retrain(self, state: LoopState) -> LtagParser:
        self._report(f"round {len(state.rounds) + 1}, training")
        return self._train(self._seed_trees.joined(state.added))

    def _evaluate(self, parser: LtagParser, state: LoopState) -> LoopState:
        gold = self._development
        parsed = parse_corpus(parser, gold, report=lambda _: self._report(""))
        comparison = parsed.compared_with(gold)
        f1 = comparison.score.f1 if comparison else None
        rounds = (*state.rounds, Round(state.added.size, f1))
        self._report(progress_of(rounds))
        return replace(state, rounds=rounds)

    def _run_round(self, parser: LtagParser, state: LoopState) -> LoopState:
        number, options = len(state.rounds) - 1, self.options
        if options.growth:
            n = options.first_n + number * options.growth
        else:
            n = options.first_n * 2 ** min(number, 40)
        left = np.concatenate([state.cache, state.waiting])
        if number >= options.rounds or len(left) <= min(2 * n, options.cache):
            return self._add_remaining(parser, state, left)
        state = self._refill_cache(state, options.first_length + _LENGTH_STEP * number)
        picked = self._select_parses(parser, state.cache, n, number + 1)
        cache = np.delete(state.cache, list(picked))
        return replace(
            state, cache=cache, added=state.added.joined(EncodedDerivations.of([*picked.values()]))
        )

    def _refill_cache(self, state: LoopState, longest: int) -> LoopState:
        """Refill the cache with sentences of at most ``longest`` tokens.

        ``waiting`` is shuffled, so its first short sentences are a random sample.
        """
        is_short = self._lengths[state.waiting] <= min(longest, MAX_PARSE_LENGTH)
        taken = np.flatnonzero(is_short)[: self.options.cache - len(state.cache)]
        cache = np.concatenate([state.cache, state.waiting[taken]])
        return replace(state, cache=cache, waiting=np.delete(state.waiting, taken))

    def _select_parses(
        self, parser: LtagParser, cache: Longs, n: int, number: int
    ) -> dict[int, Longs]:
        """Select ``n`` parses by each model's confidence (steps 4 to 6 in the paper).

        In self-training the parser selects all ``2 * n``.

        Returns:
            The selected derivations, by their position in the cache.
        """
        sentences = [self._text[at] for at in cache.tolist()]
        verdicts = map_batches(
            parser,
            _predict,
            sentences,
            lambda done: self._report(
                f"round {number}, parsed {done:,} of {len(cache):,} sentences"
            ),
        )
        picked: dict[int, Longs] = {}
        if self.options.training == "co-training":
            ranked = sorted(range(len(cache)), key=lambda at: -verdicts[at].tagger_confidence)
            while ranked and len(picked) < n:
                wanted = n - len(picked)
                tried, ranked = ranked[:wanted], ranked[wanted:]
                chosen = [sentences[at] for at in tried]
                parses = map_batches(
                    parser, LtagParser.parse_n_best, chosen, lambda _: self._report("")
                )
                picked |= {at: p.steps for at, p in zip(tried, parses, strict=True) if p}
        parsed = [(at, v.parse) for at, v in enumerate(verdicts) if v.parse and at not in picked]
        parsed.sort(key=lambda pair: -pair[1].score)
        wanted = n if self.options.training == "co-training" else 2 * n
        return picked | {at: parse.steps for at, parse in parsed[:wanted]}

    def _add_remaining(self, parser: LtagParser, state: LoopState, left: Longs) -> LoopState:
        parses = parser.parse_all(
            [self._text[at] for at in left.tolist() if self._lengths[at] <= MAX_PARSE_LENGTH],
            lambda done: self._report(f"adding the rest, {done:,} of {len(left):,}"),
            strict=True,
        )
        whole = EncodedDerivations.of(
            [parse.steps for parse in parses if parse.route not in FALLBACKS]
        )
        return replace(state, waiting=left[:0], cache=left[:0], added=state.added.joined(whole))

    def _remarks(self, state: LoopState) -> list[str]:
        remarks = []
        if altered := self.data.altered:
            remarks.append(
                f"{format_count(altered, 'labelled tree')} had crossing branches, and "
                "each such phrase was split into its unbroken parts."
            )
        if state.is_finished and (missed := len(self._text) - state.added.size):
            remarks.append(
                f"{format_count(missed, 'unlabelled sentence')} got no full derivation, and "
                "played no part in training."
            )
        return remarks


def rounds_from(curves: Mapping[str, Sequence[float]]) -> list[Round]:
    """Recover the rounds from the curves of a progress report."""
    return list(map(Round, map(int, curves[ADDED_CURVE]), curves[F1_CURVE]))


def progress_of(rounds: Sequence[Round]) -> Progress:
    """Build the progress report for the rounds so far, with its learning curves."""
    scores = [math.nan if f1 is None else f1 for _, f1 in rounds]
    added = format_count(rounds[-1].added, "sentence")
    message = f"round {len(rounds) - 1}: {added} added, development F1 {scores[-1]:.2f} (evalb)"
    return Progress(message, {F1_CURVE: scores, ADDED_CURVE: [each.added for each in rounds]})
