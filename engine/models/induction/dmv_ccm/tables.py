"""Tables that show a user what a CCM or DMV has learned: tag sequences, contexts and heads.

The counts behind them are expected counts, and so may be fractions.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.data.corpus.text import Text
from engine.models.charts.cells import Cells
from engine.models.charts.valence import GO, LEFT, RIGHT
from engine.models.induction.ccm import Ccm, yield_rows
from engine.models.induction.dmv import Dmv
from engine.models.induction.dmv_ccm.alphabet import TagAlphabet
from engine.support.arrays import Floats

MAX_ROWS = 200
_SEARCHED_SENTENCES, _SEARCHED_LENGTH = 2000, 15
_TYPICAL_SHARE, _TYPICAL_TAGS = 0.08, 3


class SequenceRow(NamedTuple):
    tags: str
    seen: int
    percent_bracketed: float
    example: str


class ContextRow(NamedTuple):
    before: str
    after: str
    seen: int
    percent_bracketed: float


class HeadRow(NamedTuple):
    """How often a tag heads its sentence, and has a dependent on each side, and of which tags."""

    tag: str
    seen: int
    percent_root: float
    percent_left: float
    left: str
    percent_right: float
    right: str


def list_sequences(
    ccm: Ccm, alphabet: TagAlphabet, text: Text
) -> tuple[list[SequenceRow], list[SequenceRow]]:
    """List the commonest tag sequences that are mostly phrases, and those that mostly are not.

    Examples are taken from the first short sentences of ``text``.
    """
    content = text.take(np.flatnonzero(text.within(_SEARCHED_LENGTH))[:_SEARCHED_SENTENCES]).content
    cells = Cells(content.offsets)
    found = yield_rows(ccm.keys, cells, alphabet.encode(content)[1], ccm.size)
    first_cells = dict(zip(found[::-1].tolist(), range(len(found) - 1, -1, -1), strict=True))
    starts, seen, bracketed = cells.word, ccm.yields.seen, ccm.yields.bracketed

    def described(row: int) -> SequenceRow:
        tags = [alphabet.names[tag] for tag in ccm.tags_of(row)]
        start = starts[first_cells[row]] if row in first_cells else len(content.words)
        words = content.words[start : start + len(tags)]
        example = " ".join(content.vocabulary[word] for word in words)
        share = float(100 * bracketed[row] / seen[row])
        return SequenceRow(" ".join(tags), int(seen[row]), share, example)

    mostly = 2 * bracketed > seen
    phrases, others = (
        ccm.commonest(seen * which, MAX_ROWS).tolist() for which in (mostly, ~mostly)
    )
    return list(map(described, phrases)), list(map(described, others))


def list_contexts(ccm: Ccm, alphabet: TagAlphabet) -> list[ContextRow]:
    """The pairs of tags that most often have a phrase or a single word between them."""
    seen, bracketed = ccm.contexts.seen, ccm.contexts.bracketed
    before, after = [*alphabet.names, "(start)"], [*alphabet.names, "(end)"]
    return [
        ContextRow(
            before[row // len(before)],
            after[row % len(before)],
            int(seen[row]),
            float(100 * bracketed[row] / seen[row]),
        )
        for row in np.argsort(-bracketed, kind="stable")[:MAX_ROWS].tolist()
        if bracketed[row] >= 0.5
    ]


def list_heads(dmv: Dmv, alphabet: TagAlphabet) -> list[HeadRow]:
    """List each tag's statistics as a head."""
    root, decide, choose = dmv.counts
    rows = []
    for tag, name in enumerate(alphabet.names):
        if seen := round(decide[tag, LEFT, 0].sum()):
            left, right = (100 * decide[tag, :, 0, GO] / seen).tolist()
            on_left, on_right = (
                _format_commonest(choose[tag, side], alphabet.names) for side in (LEFT, RIGHT)
            )
            as_root = float(100 * root[tag] / seen)
            rows.append(HeadRow(name, seen, as_root, left, on_left, right, on_right))
    return rows


def _format_commonest(counts: Floats, names: Sequence[str]) -> str:
    if counts.sum() < 0.5:
        return ""
    shares = counts / counts.sum()
    top = np.argsort(-shares, kind="stable")[:_TYPICAL_TAGS]
    kept = [tag for tag in top if tag == top[0] or shares[tag] >= _TYPICAL_SHARE]
    return ", ".join(f"{names[tag]} {shares[tag]:.0%}" for tag in kept)
