"""Replace the manual's tables with those just measured. A table is known by its heading row."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
TABLE = re.compile(r"^(\|.*)\n(?:\|.*\n)+", re.MULTILINE)


def tables_in(text):
    return {match[1]: match[0] for match in TABLE.finditer(text)}


def write_into_manual(tables, folder=DOCS):
    """Gives the heading rows that do not stand in exactly one page."""
    pages = {page: page.read_text("utf-8") for page in sorted(folder.rglob("*.md"))}
    misplaced = []
    for heading, table in tables.items():
        holders = [page for page, text in pages.items() if heading in tables_in(text)]
        if len(holders) != 1:
            misplaced.append(heading)
            continue
        page = holders[0]
        pages[page] = pages[page].replace(tables_in(pages[page])[heading], table)
        page.write_text(pages[page], "utf-8")
    return misplaced
