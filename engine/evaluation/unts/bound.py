"""Compute the UNTS bound on F1 (Luque and Infante-Lopez 2009), and the best attainable F1.

The bound comes from a maximum-weight independent set, and the best F1 from Dinkelbach's method.
"""

import time
from dataclasses import dataclass
from fractions import Fraction

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.spans import Spans
from engine.evaluation.oracles import add_root_spans, gold_spans
from engine.evaluation.protocols import PROTOCOLS, EvaluationProtocol
from engine.evaluation.score import Score
from engine.evaluation.unts.conflicts import (
    ConflictGraph,
    build_conflict_graph,
    find_self_overlapping,
)
from engine.evaluation.unts.independent_set import IndependentSet, find_heaviest_set
from engine.evaluation.unts.strings import Occurrences, UntsAlphabet, find_occurrences
from engine.support.arrays import Flags
from engine.support.errors import InputError, SettingError
from engine.support.progress import Report, silent

SECONDS = 60
TAGS = UntsAlphabet()


@dataclass(frozen=True, eq=False)
class UntsProblem:
    """The candidate strings of a corpus, and the score of any choice among them.

    ``given`` counts the whole-sentence spans, if the protocol credits them to every grammar.
    """

    corpus: Corpus
    protocol: EvaluationProtocol
    alphabet: UntsAlphabet
    occurrences: Occurrences
    given: int

    @property
    def constituents(self) -> int:
        """The number of gold constituents: K in the paper."""
        return int(self.occurrences.gold.sum()) + self.given

    def score(self, chosen: Flags) -> Score:
        hits, total = self.occurrences.hits[chosen].sum(), self.occurrences.total[chosen].sum()
        return Score.of(
            self.protocol.name, hits + self.given, self.constituents, total + self.given
        )

    def f1(self, chosen: Flags) -> Fraction:
        score = self.score(chosen)
        return Fraction(2 * score.matched, score.gold + score.test)

    def trees(self, chosen: Flags) -> Spans:
        """The treebank in which exactly these strings are phrases."""
        spans = self.occurrences.of(chosen)
        inner = Spans.of(len(self.corpus), spans.sentence, spans.start, spans.end)
        return add_root_spans(self.corpus, inner)


@dataclass(frozen=True, eq=False)
class UntsBound:
    """The UNTS bound of a corpus, and the strings that give the best F1.

    ``heaviest`` is the maximum-weight independent set of ``graph``. ``best`` flags the strings with
    the best F1, and ``never`` those that overlap themselves. Unless ``optimal``, the sets are the
    best found in time; ``bound`` and ``f1_at_most`` are upper bounds all the same.
    """

    problem: UntsProblem
    graph: ConflictGraph
    never: Flags
    heaviest: IndependentSet
    best: Flags
    _at_most: Fraction
    rounds: int

    @property
    def weight(self) -> int:
        return self.heaviest.weight + self.problem.given

    @property
    def weight_at_most(self) -> int:
        return self.heaviest.at_most + self.problem.given

    @property
    def bound(self) -> float:
        """The paper's equation 2: the F1 of that weight if recall were perfect."""
        return 200 / (3 - self.weight_at_most / self.problem.constituents)

    @property
    def best_score(self) -> Score:
        return self.problem.score(self.best)

    @property
    def f1_at_most(self) -> float:
        return min(float(100 * self._at_most), self.bound)

    @property
    def optimal(self) -> bool:
        return self.heaviest.optimal and self._at_most == self.problem.f1(self.best)


def has_bound(protocol: EvaluationProtocol) -> bool:
    """Whether a protocol's F1 is a ratio of two sums over unlabelled spans, as the bound needs."""
    return not (protocol.parameters or protocol.averages_sentences)


def check_protocol(protocol: EvaluationProtocol) -> None:
    if not has_bound(protocol):
        offered = " or ".join(name for name, each in PROTOCOLS.items() if has_bound(each))
        raise SettingError(f"the UNTS bound is defined under {offered}, not {protocol.name}")


def compute_unts_bound(
    corpus: Corpus,
    protocol: EvaluationProtocol = PROTOCOLS["induction"],
    alphabet: UntsAlphabet = TAGS,
    seconds: float = SECONDS,
    report: Report = silent,
) -> UntsBound:
    """Compute the UNTS bound over the sentences that have gold trees.

    Args:
        alphabet: What counts as a symbol: a tag or a word, with or without its neighbours.
        seconds: The time limit of the solver's search.
    """
    problem = _build_problem(corpus, protocol, alphabet, report)
    occurrences, never = problem.occurrences, find_self_overlapping(problem.occurrences)
    graph = build_conflict_graph(occurrences, (occurrences.weight > 0) & ~never, report)
    report("the heaviest set of strings")
    started = time.monotonic()
    heaviest = find_heaviest_set(graph, occurrences.weight, started + seconds / 2, report)
    best = _maximise_f1(problem, ~never, heaviest.chosen, started + seconds, report)
    return UntsBound(problem, graph, never, heaviest, *best)


def _build_problem(
    corpus: Corpus, protocol: EvaluationProtocol, alphabet: UntsAlphabet, report: Report
) -> UntsProblem:
    check_protocol(protocol)
    if not corpus.has_tree.any():
        raise InputError("The bound needs gold trees, and these sentences have none.")
    content = corpus.text.content
    if not any(content.tag_names):
        alphabet = UntsAlphabet(alphabet.left, alphabet.right, words=True)
    occurrences = find_occurrences(content, gold_spans(corpus), corpus.has_tree, alphabet, report)
    given = int((content.lengths[corpus.has_tree] > 1).sum()) * protocol.counts_whole_sentence
    problem = UntsProblem(corpus, protocol, alphabet, occurrences, given)
    if not problem.constituents:
        raise InputError(
            "The gold trees have no phrase that is longer than a word and shorter than its "
            "sentence, so there is nothing to bound."
        )
    return problem


def _maximise_f1(
    problem: UntsProblem, allowed: Flags, best: Flags, deadline: float, report: Report
) -> tuple[Flags, Fraction, int]:
    """Maximise F1 by Dinkelbach's method. Return the strings, an upper bound and the rounds run.

    A set beats an F1 of λ if and only if its sum of 2c - λ(c + d) exceeds λK.
    """
    hits, total, gold = problem.occurrences.hits, problem.occurrences.total, problem.constituents
    f1, at_most, rounds = problem.f1(best), Fraction(1), 0
    # λ only rises, so no other string will ever have a positive weight.
    useful = allowed & (2 * hits * f1.denominator > total * f1.numerator)
    graph = build_conflict_graph(problem.occurrences, useful, report)
    while True:
        rounds += 1
        report(f"the best F1, round {rounds}")
        weights = 2 * hits * f1.denominator - total * f1.numerator
        solution = find_heaviest_set(graph, weights, deadline, report)
        excess = Fraction(solution.at_most, f1.denominator) + (2 - f1) * problem.given - f1 * gold
        # F1 is λ + excess / (K + H + M), and above λ that divisor is at least 2K / (2 - λ).
        at_most = min(at_most, f1 + excess * (2 - f1) / (2 * gold))
        if problem.f1(solution.chosen) <= f1:
            return best, at_most, rounds
        best, f1 = solution.chosen, problem.f1(solution.chosen)
