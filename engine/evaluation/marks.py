"""The outcome of scoring one phrase: matched, missing, extra, crossing or unscored."""

from enum import IntEnum


class Mark(IntEnum):
    """What became of a phrase. A test bracket that crosses a gold one is CROSSING, not EXTRA."""

    UNSCORED = 0
    MATCHED = 1
    MISSING = 2
    EXTRA = 3
    CROSSING = 4
