"""Format counts, scores and long strings for messages and tables."""


def format_count(number: int, singular: str, plural: str | None = None) -> str:
    """A number with its noun, in the singular or the plural.

    >>> format_count(1, "tree"), format_count(3914, "tree")
    ('1 tree', '3,914 trees')
    """
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def format_score(score: float | None, digits: int = 2) -> str:
    """A score, or "n/a" where it is undefined."""
    return "n/a" if score is None else f"{score:.{digits}f}"


def format_cell(value: str | float | None, digits: int = 2) -> str:
    """Text as it is, a count with separators, or a score."""
    if isinstance(value, str):
        return value
    return f"{value:,}" if isinstance(value, int) else format_score(value, digits)


def truncate(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
