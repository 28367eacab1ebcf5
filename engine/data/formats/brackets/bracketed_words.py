"""Detect and unwrap words that have brackets of their own, as in ``(NN (nasi goreng))``."""

from dataclasses import replace

import numpy as np

from engine.data.corpus.table import StringPool
from engine.data.formats.brackets.tokens import CLOSE, OPEN, BracketTokens
from engine.support.arrays import Ints, Longs, offsets_from

_SAMPLE_TOKENS = 5000


def _innermost(kind: Ints) -> tuple[Longs, Longs]:
    """Where the brackets that hold atoms and nothing else open and close."""
    brackets = np.flatnonzero(kind < 0)
    opens, closes = brackets[:-1], brackets[1:]
    found = (kind[opens] == OPEN) & (kind[closes] == CLOSE) & (closes > opens + 1)
    return opens[found], closes[found]


def has_bracketed_words(tokens: BracketTokens) -> bool:
    """Whether most innermost brackets hold one atom and are all that their parent holds."""
    kind = tokens.kind
    opens, closes = _innermost(kind[:_SAMPLE_TOKENS])
    only_child = (kind[opens - 2] == OPEN) & (kind[opens - 1] >= 0) & (kind[closes + 1] == CLOSE)
    single = closes == opens + 2
    return bool(4 * only_child.sum() > 3 * len(opens) and 2 * single.sum() > len(opens))


def unwrap_words(tokens: BracketTokens, trees: Longs) -> tuple[BracketTokens, Ints, Longs]:
    """Make each bracketed word one atom. Return the new atoms, token kinds and ranges of trees."""
    kind, atoms = tokens.kind.copy(), StringPool(tokens.atoms)
    opens, closes = _innermost(kind)
    is_inner = ~np.isin(opens, trees[:, 0])
    opens, closes = opens[is_inner], closes[is_inner]
    kept = np.ones(len(kind), np.bool_)
    kept[opens] = kept[closes] = False
    several = closes > opens + 2
    for start, end in zip(opens[several].tolist(), closes[several].tolist(), strict=True):
        parts = (tokens.atoms[atom] for atom in kind[start + 1 : end])
        kind[start + 1] = atoms.number(" ".join(parts))
        kept[start + 2 : end] = False
    return replace(tokens, atoms=atoms.listed()), kind[kept], offsets_from(kept)[trees]
