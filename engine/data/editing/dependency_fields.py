"""Update the CoNLL-U fields that refer to words by number, when words are added or removed."""

import re
from collections.abc import Sequence

from engine.data.corpus.record import Record

EXTRA_ROWS = ("multiword_tokens", "empty_nodes")
_REFERENCE = re.compile(r"([0-9]+)(\.[0-9]+)?")
_RANGE = re.compile(r"([0-9]+)-([0-9]+)(\t.*)")
_TEXT = re.compile(r"#\s*text\s*=")


def renumber(record: Record, old: Record, places: Sequence[int | None]) -> None:
    """Renumber the heads, enhanced dependencies, multiword tokens and empty nodes, in place.

    A word whose head was removed is attached to that head's head. A new word has no head.

    Args:
        record: The sentence after the edit.
        old: The sentence before the edit.
        places: The new position of each word of ``old``, or None if it was removed.
    """
    numbers = [0, *(None if place is None else place + 1 for place in places)]

    def moved(reference: str) -> str | None:
        match = _REFERENCE.fullmatch(reference)
        number = numbers[int(match[1])] if match and int(match[1]) < len(numbers) else None
        return None if number is None or match is None else f"{number}{match[2] or ''}"

    def moved_deps(cell: str) -> str:
        pairs = (each.partition(":") for each in cell.split("|"))
        return "|".join(f"{head}:{name}" for old, _, name in pairs if (head := moved(old)))

    if "head" in old.word_fields:
        _renumber_heads(record, old, numbers)
    if "deps" in record.word_fields:
        record.word_fields["deps"] = list(map(moved_deps, record.word_fields["deps"]))
    ranges, nodes = (record.fields.pop(name, "").split("\n") for name in EXTRA_ROWS)
    kept: tuple[list[str], list[str]] = [], []
    for match in filter(None, map(_RANGE.fullmatch, ranges)):
        first, last = moved(match[1]), moved(match[2])
        if first and last and first != last:
            kept[0].append(f"{first}-{last}{match[3]}")
    for cells in (line.split("\t") for line in nodes):
        if len(cells) == 10 and (name := moved(cells[0])):
            kept[1].append("\t".join([name, *cells[1:8], moved_deps(cells[8]) or "_", cells[9]]))
    record.fields.update(
        (n, "\n".join(rows)) for n, rows in zip(EXTRA_ROWS, kept, strict=True) if rows
    )


def _renumber_heads(record: Record, old: Record, numbers: Sequence[int | None]) -> None:
    heads = ["", *(old.word_fields["head"][at] for at in old.overt_terminals())]
    spoken, first = record.overt_terminals(), min(filter(None, numbers), default=1)
    # The second of two joined sentences is numbered on from the first.
    shift = first - 1 if max(filter(None, numbers), default=0) > len(spoken) else 0
    column = [""] * len(record.words)
    depths: dict[int, int] = {}
    for word, number in enumerate(numbers):
        if not number:
            continue
        head, steps = heads[word], 0
        while head.isdigit() and numbers[int(head)] in (None, number) and steps < len(heads):
            head, steps = heads[int(head)], steps + 1
        # A joined word takes the head of whichever of its parts is attached outside it.
        if head.isdigit() and steps < depths.get(number, len(heads)):
            depths[number], at = steps, spoken[number - 1 - shift]
            column[at] = str(numbers[int(head)])
            if relations := old.word_fields.get("relation"):
                relation = relations[old.overt_terminals()[word - 1]]
                is_new_root = head == "0" and steps > 0 and "root" in relations
                record.word_fields["relation"][at] = "root" if is_new_root else relation
    record.word_fields["head"] = column


def rewrite_text(record: Record) -> None:
    """Regenerate the ``# text =`` comment from the words, in place, if there is one."""
    lines = record.fields.get("comments", "").split("\n")
    found = [at for at, line in enumerate(lines) if _TEXT.match(line)]
    if not found:
        return
    misc = record.word_fields.get("misc") or [""] * len(record.words)
    tokens = [(record.words[at], misc[at]) for at in record.overt_terminals()]
    ranges = map(_RANGE.fullmatch, record.fields.get(EXTRA_ROWS[0], "").split("\n"))
    for match in reversed(list(filter(None, ranges))):
        tokens[int(match[1]) - 1 : int(match[2])] = [(match[3].split("\t")[1], match[3])]
    text = "".join(word + " " * ("SpaceAfter=No" not in notes) for word, notes in tokens)
    lines[found[0]] = f"# text = {text.rstrip()}"
    record.fields["comments"] = "\n".join(x for at, x in enumerate(lines) if at not in found[1:])
