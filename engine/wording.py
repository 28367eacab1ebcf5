"""Format counts, scores and long strings for messages and tables."""


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """A number with its noun, in the singular or the plural.

    >>> counted(1, "tree"), counted(3914, "tree")
    ('1 tree', '3,914 trees')
    """
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def figure(score: float | None, digits: int = 2) -> str:
    """A score, or "n/a" where it is undefined."""
    return "n/a" if score is None else f"{score:.{digits}f}"


def as_cell(value: str | float | None, digits: int = 2) -> str:
    """Text as it is, a count with separators, or a score."""
    if isinstance(value, str):
        return value
    return f"{value:,}" if isinstance(value, int) else figure(value, digits)


def shortened(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
