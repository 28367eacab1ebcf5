"""Describe each parse error to the user, as an instruction that says which words go where."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import category
from engine.data.corpus.record import Record
from engine.evaluation.comparison import Comparison
from engine.evaluation.repairs.errors import Repairs
from engine.evaluation.repairs.kinds import ErrorKind, RepairAction
from engine.evaluation.repairs.search import GOLD_ROW, KIND, SENTENCE, STEP, TEST_ROW

_MOST_QUOTED = 8


class RepairMove(NamedTuple):
    """The ``words`` leave the ``source`` phrase and join the ``host``. Either may be empty.

    Positions count words, punctuation included. ``instruction`` says it in a plain sentence.
    """

    action: RepairAction
    words: range
    source: range
    host: range
    instruction: str


def describe_moves(
    comparison: Comparison, repairs: Repairs, sentence: int, kind: ErrorKind
) -> list[RepairMove]:
    """Describe the errors of one kind in a gold sentence, from left to right."""
    pairing, gold = comparison.pairing, comparison.gold
    low, high = (bisect_left(repairs.steps[:, SENTENCE], at) for at in (sentence, sentence + 1))
    if low == high:
        return []
    partner = int(pairing.partner[sentence])
    records = gold.record(sentence), pairing.test.record(partner)
    bases = gold.phrases.offsets[sentence], pairing.test.phrases.offsets[partner]
    words, text = pairing.test[partner].words, pairing.test_text
    places = np.flatnonzero(~text.punctuation[text.offsets[partner] : text.offsets[partner + 1]])
    moves = []
    for step in low + np.flatnonzero(repairs.steps[low:high, KIND] == kind):
        action, *bounds = repairs.steps[step, KIND + 1 :].tolist()
        held = [places[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True)]
        spans = [range(each[0], each[-1] + 1) if len(each) else range(0) for each in held]
        quoted = [_quote([words[at] for at in span]) for span in spans]
        labels = ["", ""]
        if action >= RepairAction.ADD:
            change = repairs.changes[bisect_left(repairs.changes[:, STEP], step)]
            for side, column in enumerate((GOLD_ROW, TEST_ROW)):
                if change[column] >= 0:
                    phrase = change[column] - bases[side]
                    labels[side] = category(records[side].labels[phrase])
                    if kind is ErrorKind.DISCONTINUOUS:
                        quoted[0] = _quote_with_gaps(records[side], phrase)
        instruction = _format_instruction(RepairAction(action), kind, quoted, labels)
        moves.append(RepairMove(RepairAction(action), spans[0], spans[1], spans[2], instruction))
    return sorted(moves, key=lambda move: move.words.start)


def _format_instruction(
    action: RepairAction, kind: ErrorKind, quoted: list[str], labels: list[str]
) -> str:
    (words, source, host), (gold, test) = quoted, labels
    removed = test if kind is ErrorKind.UNARY and test else "bracket"
    return {
        RepairAction.UP: f"Move {words} up, out of {source}.",
        RepairAction.DOWN: f"Move {words} down, to join {host}.",
        RepairAction.ACROSS: f"Move {words} out of {source}, to join {host}.",
        RepairAction.ADD: f"Group {words} as {gold or 'a phrase'}.",
        RepairAction.REMOVE: f"Remove the {removed} around {words}.",
        RepairAction.RELABEL: f"Label {words} as {gold}, not {test}.",
    }[action]


def _quote(words: list[str]) -> str:
    shown = [*words[:3], "…", *words[-4:]] if len(words) > _MOST_QUOTED else words
    return f"‘{' '.join(shown)}’"


def _quote_with_gaps(record: Record, phrase: int) -> str:
    spoken, own = record.overt_terminals(), set(record.yields()[phrase])
    words: list[str] = []
    for at in spoken:
        if at in own:
            words.append(record.words[at])
        elif words and words[-1] != "…":
            words.append("…")
    return _quote(words[:-1] if words[-1] == "…" else words)
