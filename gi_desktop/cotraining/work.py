"""The Co-training tab's background jobs: training, loading and parsing. They touch no widget."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.analysis.induction import induce_in, induce_some
from engine.analysis.pair import TreePair, compared_pair
from engine.arrays import Array, Longs
from engine.corpus.alignment import align
from engine.corpus.builder import corpus_of, one_sentence
from engine.corpus.corpus import Corpus
from engine.corpus.layers import with_tags
from engine.corpus.spans import Origin
from engine.drawing.marked import MarkedTree
from engine.errors import InputError
from engine.evaluation.score import Score
from engine.formats.reading import read_companion
from engine.ltag.cotraining import Cotraining
from engine.ltag.derivations import Derivation
from engine.ltag.options import CotrainingOptions
from engine.ltag.parser import Parser
from engine.ltag.parsing import FALLBACKS, Parsed, parse_corpus
from engine.ltag.parts import Parts, check_parser_tags
from engine.ltag.saved import Trained, find_learned, load_parser
from engine.ltag.state import LoopState
from engine.progress import Report, silent
from engine.supervision.annotation import Status
from engine.supervision.trees import STRATEGIES
from engine.wording import counted
from gi_desktop.state import State


class Source(Enum):
    """A part of the open corpus that can serve as co-training data."""

    FIRST_GOLD = auto()
    FINISHED = auto()
    THE_REST = auto()
    UNLABELLED_GOLD = auto()


@dataclass(frozen=True)
class Request:
    """The data and options for one training run.

    ``labelled``, ``unlabelled`` and ``dictionary`` are each a part of the open corpus, a file or
    folder, or None. ``first`` is the number of trees for ``Source.FIRST_GOLD``.
    """

    labelled: Source | Path | None
    first: int
    unlabelled: Source | Path | None
    dictionary: Source | Path | None
    options: CotrainingOptions
    seed: int


class Learned(NamedTuple):
    """A trained or loaded parser. ``labelled`` has the keys of its labelled training sentences."""

    trained: Trained
    labelled: Longs
    cautions: list[str]
    file: Path | None = None


class Checkpoint(NamedTuple):
    """The last finished round. ``finish`` builds its parser without further training."""

    state: LoopState
    finish: Callable[[Report], Learned]


class Outcome(NamedTuple):
    """The parses of the corpus, and their score on the sentences outside the labelled part.

    ``scored`` counts those sentences, and ``handed_over`` their brackets that were given as chunks.
    """

    parsed: Parsed
    score: Score | None
    scored: int
    handed_over: int


class Shown(NamedTuple):
    """The current sentence's parse. ``fallback`` names the parser's fallback, if it used one."""

    pair: TreePair
    derivation: Derivation
    fallback: str


def learn(
    state: State,
    request: Request,
    resumed: LoopState | None,
    keep: Callable[[Checkpoint], object],
    report: Report,
) -> Learned:
    """Assemble the training data and run co-training.

    Args:
        resumed: The state to resume from. It is ignored if it does not fit this run.
        keep: Called with a checkpoint after each round.
    """
    corpus, cautions = with_tags(state.corpus, state.corrections.tags), []

    def read(path: Path) -> Corpus:
        report(f"reading {path.name}")
        part = read_companion(path, corpus.tagset)
        if problems := part.problems:
            cautions.append(f"{counted(len(problems), 'sentence')} skipped; first: {problems[0]}.")
        return part

    is_labelled = np.zeros(len(corpus), np.bool_)
    if isinstance(request.labelled, Path):
        labelled = read(request.labelled)
        is_labelled[align(corpus.text, labelled.text).partner >= 0] = True
    elif request.labelled is Source.FINISHED:
        is_labelled = state.corrections.with_status(Status.DONE, len(corpus))
        labelled = _finished(state, np.flatnonzero(is_labelled), report)
    else:
        is_labelled[np.flatnonzero(corpus.has_tree)[: request.first]] = True
        labelled = corpus.take(np.flatnonzero(is_labelled))
    rest = corpus.take(np.flatnonzero(~is_labelled))
    text = read(request.unlabelled) if isinstance(request.unlabelled, Path) else None
    if request.unlabelled is Source.THE_REST:
        if not len(rest):
            raise InputError("Every sentence is labelled, so none is left for the unlabelled part.")
        text = rest
    dictionary = read(request.dictionary) if isinstance(request.dictionary, Path) else None
    if request.dictionary is Source.UNLABELLED_GOLD:
        if text is None or not text.has_tree.any():
            raise InputError("The unlabelled part has no gold trees to take a dictionary from.")
        dictionary = text
    parts = Parts(labelled, None if text is None else text.text, dictionary)
    parts.check(corpus.text)
    loop = Cotraining(parts, request.options, request.seed, report=report)
    keys, cautions = state.document.order[is_labelled], cautions + parts.cautions(rest.text)

    def finish(reached: LoopState, report: Report) -> Learned:
        return Learned(loop.finish_early(reached, report), keys, cautions)

    trained = loop.run(
        resumed if resumed and loop.can_resume(resumed) else None,
        lambda reached: keep(Checkpoint(reached, partial(finish, reached))),
    )
    return Learned(trained, keys, cautions)


def load(state: State, path: Path, report: Report) -> Learned:
    report(f"reading {path.name}")
    trained, text = load_parser(path), with_tags(state.corpus, state.corrections.tags).text
    check_parser_tags(trained.parser.grammar, text)
    return Learned(trained, state.document.order[find_learned(trained, text)], [], path)


def _finished(state: State, indices: Array, report: Report) -> Corpus:
    if not len(indices):
        return corpus_of([])
    model = induce_in(state.scope, state.settings, state.corrections, report).model
    return induce_some(state.scope, state.settings, model, indices, state.corrections).trees


def _parse(
    state: State,
    parser: Parser,
    corpus: Corpus,
    indices: Array,
    report: Report = silent,
    earlier: Parsed | None = None,
) -> Parsed:
    """Parse under the chunk settings and the user's corrections, whatever the Trees tab shows."""
    corrections = state.corrections.take(indices)
    tagged = with_tags(corpus, corrections.tags)
    chunks = corrections.applied_to(state.scope.supplied(state.settings, indices), tagged.text)
    chunks = STRATEGIES[state.settings.strategy].constituents(tagged.text, chunks)
    return parse_corpus(parser, tagged, chunks, corrections.rejected(len(corpus)), report, earlier)


def parse_scope(state: State, learned: Learned, earlier: Parsed | None, report: Report) -> Outcome:
    corpus, indices = state.scope.corpus, state.scope.indices
    if not len(indices):
        raise InputError("No sentence is short enough. Raise the limit on length.")
    parsed = _parse(state, learned.trained.parser, corpus, indices, report, earlier)
    comparison = parsed.compared_with(corpus)
    is_labelled = np.isin(state.document.order[indices], learned.labelled)
    if comparison is None or not (new := comparison.scored & ~is_labelled).any():
        return Outcome(parsed, None, 0, 0)
    given = new[parsed.spans.sentence] & (parsed.spans.origin != Origin.INDUCED)
    return Outcome(parsed, comparison.score_of(new), int(new.sum()), int(given.sum()))


def parse_sentence(state: State, learned: Learned, index: int) -> Shown:
    corpus = one_sentence(state.corpus, index)
    parsed = _parse(state, learned.trained.parser, corpus, np.array([index]))
    comparison = parsed.compared_with(corpus)
    pair = compared_pair(comparison, 0) if comparison else TreePair()
    origins = [Origin(origin) for origin in parsed.spans.origin.tolist()]
    test = replace(pair.test or MarkedTree(parsed.trees.record(0)), origins=origins)
    fallback = FALLBACKS.get(parsed.parses[0].route, "")
    return Shown(replace(pair, test=test), parsed.derivation(0), fallback)
