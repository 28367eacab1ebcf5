"""Find the errors of a whole comparison, each with the brackets that it accounts for."""

from dataclasses import dataclass

import numpy as np

from engine.data.corpus.table import StringPool
from engine.evaluation.brackets import Brackets, extract_brackets
from engine.evaluation.comparison import Comparison, SideBatch
from engine.evaluation.marks import Mark
from engine.evaluation.repairs import nodes, search
from engine.evaluation.repairs.categories import BroadCategory, categorise
from engine.evaluation.repairs.kinds import ErrorKind, RepairAction
from engine.evaluation.repairs.search import GOLD_ROW, KIND, NEW_END, SENTENCE, STEP, TEST_ROW
from engine.support.arrays import Array, Flags, offsets_from, segment_ids
from engine.support.progress import Progress, Report, silent

_SENTENCES_BETWEEN_REPORTS = 500


@dataclass(frozen=True, eq=False)
class Repairs:
    """The errors of a comparison, as tables whose columns are named in ``search``.

    ``steps`` is (errors, 9), in the order of the gold sentences and then in the order applied.
    ``changes`` is (changes, 5), one row for each bracket that a step changes, in the order of
    steps.
    """

    steps: Array
    changes: Array

    def count_kinds(self) -> dict[ErrorKind, int]:
        """The number of errors of each kind that occurs, the commonest first."""
        counts = np.bincount(self.steps[:, KIND], minlength=len(ErrorKind)).tolist()
        ranked = sorted(ErrorKind, key=lambda kind: -counts[kind])
        return {kind: counts[kind] for kind in ranked if counts[kind]}

    def find_brackets(self, kind: ErrorKind) -> tuple[Array, Array]:
        """The missed gold phrases and the wrong test phrases that errors of a kind account for.

        A bracket that several steps move belongs to the last, which mends or removes it.
        """
        changes = self.changes[self.steps[self.changes[:, STEP], KIND] == kind]
        gold, test = changes[:, GOLD_ROW], changes[:, TEST_ROW]
        is_last = (gold >= 0) | (changes[:, NEW_END] == 0)
        return np.sort(gold[gold >= 0]), np.sort(test[is_last & (test >= 0)])


def find_repairs(comparison: Comparison, report: Report = silent) -> Repairs:
    """Find the steps that turn each scored test tree into its gold tree."""
    scored = np.flatnonzero(comparison.scored)
    steps, changes = [np.zeros((0, search.HOST_END + 1), np.int32)], [np.zeros((0, 5), np.int32)]
    done = taken = 0
    for gold, test in comparison.parts():
        gold_nodes, test_nodes, gaps = _tabulate(comparison, gold, test)
        sentences = np.arange(len(gold.corpus))
        found = [gaps]
        for first in range(0, len(sentences), _SENTENCES_BETWEEN_REPORTS):
            at = done + first
            report(Progress(f"{at:,} of {len(scored):,} sentences", share=at / len(scored)))
            some = sentences[first : first + _SENTENCES_BETWEEN_REPORTS]
            found.append(search.repair_trees(*gold_nodes, *test_nodes, some))
        for some_steps, some_changes in found:
            some_steps[:, SENTENCE] = scored[done + some_steps[:, SENTENCE]]
            some_changes[:, STEP] += taken
            taken += len(some_steps)
            steps.append(some_steps.astype(np.int32))
            changes.append(some_changes.astype(np.int32))
        done += len(sentences)
    all_steps, all_changes = np.concatenate(steps), np.concatenate(changes)
    order = np.argsort(all_steps[:, SENTENCE], kind="stable")
    all_changes[:, STEP] = np.argsort(order, kind="stable")[all_changes[:, STEP]]
    return Repairs(all_steps[order], all_changes[np.argsort(all_changes[:, STEP], kind="stable")])


Pair = tuple[Array, Array]


def _tabulate(comparison: Comparison, gold: SideBatch, test: SideBatch) -> tuple[Pair, Pair, Pair]:
    """Build the offsets and nodes of each side, and the steps and changes for phrases with gaps."""
    identities = StringPool()
    ours, theirs = (
        extract_brackets(part.corpus, part.text, comparison.protocol, identities)
        for part in (gold, test)
    )
    counted = comparison.test_side.counted[test.rows]
    wrong = counted & (comparison.test_side.marks[test.rows] != Mark.MATCHED)
    side = comparison.gold_side
    missed = side.counted[gold.rows] & (side.marks[gold.rows] == Mark.MISSING)

    phrase_categories, word_categories = categorise(gold.corpus, gold.text)
    phrases = _phrase_nodes(ours, missed, gold.rows)
    phrases[:, nodes.CATEGORY] = phrase_categories
    usable = ours.continuous & (ours.end > ours.start)
    # The two files may disagree about what is punctuation, and so about a sentence's length.
    own_lengths = gold.text.content_lengths
    lengths = np.maximum(own_lengths, test.text.content_lengths)
    offsets = offsets_from(lengths)
    sentence = segment_ids(offsets)
    position = np.arange(len(sentence)) - offsets[sentence]
    roots, words = _blank_nodes(len(lengths)), _blank_nodes(len(sentence))
    roots[:, nodes.END] = lengths
    words[:, nodes.START], words[:, nodes.END], words[:, nodes.IS_WORD] = position, position + 1, 1
    words[position < own_lengths[sentence], nodes.CATEGORY] = word_categories
    owner = np.concatenate([np.arange(len(lengths)), ours.sentence[usable], sentence])
    gold_nodes = np.concatenate([roots, phrases[usable], words])[np.argsort(owner, kind="stable")]

    movable = counted & theirs.continuous
    test_nodes = _phrase_nodes(theirs, wrong, test.rows)[movable]
    gold_offsets, test_offsets = (
        offsets_from(np.bincount(each, minlength=len(lengths)))
        for each in (owner, theirs.sentence[movable])
    )
    added = _gap_steps(ours, missed, gold.rows, RepairAction.ADD)
    removed = _gap_steps(theirs, wrong, test.rows, RepairAction.REMOVE)
    removed[1][:, STEP] += len(added[0])
    gaps = np.concatenate([added[0], removed[0]]), np.concatenate([added[1], removed[1]])
    return (gold_offsets, gold_nodes), (test_offsets, test_nodes), gaps


def _blank_nodes(count: int) -> Array:
    blank = np.zeros((count, nodes.PARENT + 1), np.int64)
    blank[:, nodes.STATE], blank[:, nodes.CATEGORY] = nodes.SETTLED, BroadCategory.OTHER
    return blank


def _phrase_nodes(brackets: Brackets, unmatched: Flags, rows: Array) -> Array:
    table = _blank_nodes(len(rows))
    table[:, nodes.START], table[:, nodes.END] = brackets.start, brackets.end
    table[:, nodes.ROW], table[:, nodes.IDENTITY] = rows, brackets.identity
    table[unmatched, nodes.STATE] = nodes.UNMATCHED
    return table


def _gap_steps(brackets: Brackets, unmatched: Flags, rows: Array, action: RepairAction) -> Pair:
    """Make one error of each unmatched discontinuous phrase, since moves apply only to spans."""
    gappy = np.flatnonzero(unmatched & ~brackets.continuous)
    start, end, blank = brackets.start[gappy], brackets.end[gappy], np.zeros(len(gappy), np.int64)
    kind, taken = blank + ErrorKind.DISCONTINUOUS.value, blank + action.value
    step: list[Array] = [brackets.sentence[gappy], kind, taken, start, end, *[blank] * 4]
    added, removed = (blank - 1, rows[gappy], start, end), (rows[gappy], blank - 1, blank, blank)
    change = added if action is RepairAction.ADD else removed
    return np.column_stack(step), np.column_stack([np.arange(len(gappy)), *change])
