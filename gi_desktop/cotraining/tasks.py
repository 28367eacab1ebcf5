"""The Co-training tab's background jobs: training, loading and parsing. They touch no widget."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.application.analysis.induction import apply_model, induce_scope
from engine.application.analysis.tree_pair import TreePair, compared_pair
from engine.application.drawing.marked_tree import MarkedTree
from engine.data.corpus.alignment import align
from engine.data.corpus.builder import build_corpus, extract_sentence
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_tags
from engine.data.corpus.spans import Origin
from engine.data.formats.reading import read_companion
from engine.evaluation.score import Score
from engine.models.ltag.checkpoint import LoopState
from engine.models.ltag.corpus_parsing import FALLBACKS, ParsedCorpus, parse_corpus
from engine.models.ltag.cotraining import Cotraining
from engine.models.ltag.datasets import Datasets, check_parser_tags
from engine.models.ltag.derivations import Derivation
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.parser import LtagParser
from engine.models.ltag.storage import TrainedParser, find_training_sentences, load_parser
from engine.models.supervision.annotation import Status
from engine.models.supervision.strategies import STRATEGIES
from engine.support.arrays import Array, Longs
from engine.support.errors import InputError
from engine.support.formatting import format_count
from engine.support.progress import Report, silent
from gi_desktop.state import SessionState


class DatasetSource(Enum):
    """A part of the open corpus that can serve as co-training data."""

    FIRST_GOLD = auto()
    FINISHED = auto()
    THE_REST = auto()
    UNLABELLED_GOLD = auto()


@dataclass(frozen=True)
class CotrainingRequest:
    """The data and options for one training run.

    ``labelled``, ``unlabelled`` and ``dictionary`` are each a part of the open corpus, a file or
    folder, or None. ``first`` is the number of trees for ``DatasetSource.FIRST_GOLD``.
    """

    labelled: DatasetSource | Path | None
    first: int
    unlabelled: DatasetSource | Path | None
    dictionary: DatasetSource | Path | None
    options: CotrainingOptions
    seed: int


class CotrainingResult(NamedTuple):
    """A trained or loaded parser. ``labelled`` has the keys of its labelled training sentences."""

    trained: TrainedParser
    labelled: Longs
    cautions: list[str]
    file: Path | None = None


class RoundCheckpoint(NamedTuple):
    """The last finished round. ``finish`` builds its parser without further training."""

    state: LoopState
    finish: Callable[[Report], CotrainingResult]


class ScoredParses(NamedTuple):
    """The parses of the corpus, and their score on the sentences outside the labelled part.

    ``scored`` counts those sentences, and ``handed_over`` their brackets that were given as chunks.
    """

    parsed: ParsedCorpus
    score: Score | None
    scored: int
    handed_over: int


class SentenceParse(NamedTuple):
    """The current sentence's parse. ``fallback`` names the parser's fallback, if it used one."""

    pair: TreePair
    derivation: Derivation
    fallback: str


def learn(
    state: SessionState,
    request: CotrainingRequest,
    resumed: LoopState | None,
    keep: Callable[[RoundCheckpoint], object],
    report: Report,
) -> CotrainingResult:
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
            cautions.append(
                f"{format_count(len(problems), 'sentence')} skipped; first: {problems[0]}."
            )
        return part

    is_labelled = np.zeros(len(corpus), np.bool_)
    if isinstance(request.labelled, Path):
        labelled = read(request.labelled)
        is_labelled[align(corpus.text, labelled.text).partner >= 0] = True
    elif request.labelled is DatasetSource.FINISHED:
        is_labelled = state.corrections.with_status(Status.DONE, len(corpus))
        labelled = _build_finished_trees(state, np.flatnonzero(is_labelled), report)
    else:
        is_labelled[np.flatnonzero(corpus.has_tree)[: request.first]] = True
        labelled = corpus.take(np.flatnonzero(is_labelled))
    rest = corpus.take(np.flatnonzero(~is_labelled))
    text = read(request.unlabelled) if isinstance(request.unlabelled, Path) else None
    if request.unlabelled is DatasetSource.THE_REST:
        if not len(rest):
            raise InputError("Every sentence is labelled, so none is left for the unlabelled part.")
        text = rest
    dictionary = read(request.dictionary) if isinstance(request.dictionary, Path) else None
    if request.dictionary is DatasetSource.UNLABELLED_GOLD:
        if text is None or not text.has_tree.any():
            raise InputError("The unlabelled part has no gold trees to take a dictionary from.")
        dictionary = text
    parts = Datasets(labelled, None if text is None else text.text, dictionary)
    parts.check(corpus.text)
    loop = Cotraining(parts, request.options, request.seed, report=report)
    keys, cautions = state.document.order[is_labelled], cautions + parts.cautions(rest.text)

    def finish(reached: LoopState, report: Report) -> CotrainingResult:
        return CotrainingResult(loop.finish_early(reached, report), keys, cautions)

    trained = loop.run(
        resumed if resumed and loop.can_resume(resumed) else None,
        lambda reached: keep(RoundCheckpoint(reached, partial(finish, reached))),
    )
    return CotrainingResult(trained, keys, cautions)


def load(state: SessionState, path: Path, report: Report) -> CotrainingResult:
    report(f"reading {path.name}")
    trained, text = load_parser(path), with_tags(state.corpus, state.corrections.tags).text
    check_parser_tags(trained.parser.grammar, text)
    return CotrainingResult(
        trained, state.document.order[find_training_sentences(trained, text)], [], path
    )


def _build_finished_trees(state: SessionState, indices: Array, report: Report) -> Corpus:
    if not len(indices):
        return build_corpus([])
    model = induce_scope(state.scope, state.settings, state.corrections, report).model
    return apply_model(state.scope, state.settings, model, indices, state.corrections).trees


def _parse(
    state: SessionState,
    parser: LtagParser,
    corpus: Corpus,
    indices: Array,
    report: Report = silent,
    earlier: ParsedCorpus | None = None,
) -> ParsedCorpus:
    """Parse under the chunk settings and the user's corrections, whatever the Trees tab shows."""
    corrections = state.corrections.take(indices)
    tagged = with_tags(corpus, corrections.tags)
    chunks = corrections.apply_to(state.scope.supplied(state.settings, indices), tagged.text)
    chunks = STRATEGIES[state.settings.strategy].constituents(tagged.text, chunks)
    return parse_corpus(parser, tagged, chunks, corrections.rejected(len(corpus)), report, earlier)


def parse_scope(
    state: SessionState, learned: CotrainingResult, earlier: ParsedCorpus | None, report: Report
) -> ScoredParses:
    corpus, indices = state.scope.corpus, state.scope.indices
    if not len(indices):
        raise InputError("No sentence is short enough. Raise the limit on length.")
    parsed = _parse(state, learned.trained.parser, corpus, indices, report, earlier)
    comparison = parsed.compared_with(corpus)
    is_labelled = np.isin(state.document.order[indices], learned.labelled)
    if comparison is None or not (new := comparison.scored & ~is_labelled).any():
        return ScoredParses(parsed, None, 0, 0)
    given = new[parsed.spans.sentence] & (parsed.spans.origin != Origin.INDUCED)
    return ScoredParses(parsed, comparison.score_of(new), int(new.sum()), int(given.sum()))


def parse_sentence(state: SessionState, learned: CotrainingResult, index: int) -> SentenceParse:
    corpus = extract_sentence(state.corpus, index)
    parsed = _parse(state, learned.trained.parser, corpus, np.array([index]))
    comparison = parsed.compared_with(corpus)
    pair = compared_pair(comparison, 0) if comparison else TreePair()
    origins = [Origin(origin) for origin in parsed.spans.origin.tolist()]
    test = replace(pair.test or MarkedTree(parsed.trees.record(0)), origins=origins)
    fallback = FALLBACKS.get(parsed.parses[0].route, "")
    return SentenceParse(replace(pair, test=test), parsed.derivation(0), fallback)
