"""Find the examples among the tables of a CLDF dataset, and put them in CLDF's default form."""

import csv
import io
import json
from collections.abc import Collection
from typing import Any, NamedTuple

from engine.support.errors import InputError, Problem

DEFAULT_TABLE = "examples.csv"
_OTHER_TABLES = frozenset(
    f"{name}.csv"
    for name in "languages parameters values codes forms cognates cognatesets entries senses "
    "contributions media borrowings abbreviations texts".split()
)
_TERMS = "cldf.clld.org/"
_DEFAULT_NAMES = {
    "id": "ID",
    "primaryText": "Primary_Text",
    "analyzedWord": "Analyzed_Word",
    "gloss": "Gloss",
    "translatedText": "Translated_Text",
}


class ExampleTable(NamedTuple):
    """A dataset's table of examples, with its ``columns`` and ``dialect`` from the metadata."""

    url: str
    columns: list[dict[str, Any]]
    dialect: dict[str, Any]


def is_metadata_name(name: str) -> bool:
    return name.lower().endswith("metadata.json")


def other_tables(names: Collection[str]) -> set[str]:
    """The tables to skip in a dataset with no metadata, recognised by their default names."""
    return set(_OTHER_TABLES.intersection(names)) if DEFAULT_TABLE in names else set()


def find_examples(metadata: bytes, file: str) -> ExampleTable | None:
    """Find the table of examples in a metadata file. Return None if the file is not CLDF."""
    if _TERMS.encode() not in metadata:
        return None
    try:
        dataset = json.loads(metadata)
        for table in dataset.get("tables", [dataset]):
            if str(table.get("dc:conformsTo")).endswith("#ExampleTable"):
                columns = [dict(each) for each in table["tableSchema"]["columns"]]
                dialect = dict(table.get("dialect") or dataset.get("dialect") or {})
                return ExampleTable(str(table["url"]), columns, dialect)
    except json.JSONDecodeError as error:
        raise InputError(
            Problem(file, error.lineno, f"this is not valid JSON: {error.msg}")
        ) from None
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise InputError(
            Problem(file, 1, "this does not describe its tables as CLDF does")
        ) from None
    raise InputError(Problem(file, 1, "this CLDF dataset has no table of examples (ExampleTable)"))


def normalise_table(text: str, table: ExampleTable, file: str) -> str:
    """Rewrite a table with CLDF's default delimiter, separator and names. Rows keep their lines."""
    delimiter, quote = (str(table.dialect.get(key) or "") for key in ("delimiter", "quoteChar"))
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter[:1] or ",", quotechar=quote[:1] or '"'
    )
    described = {str(each.get("name")): each for each in table.columns}
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    try:
        has_header = table.dialect.get("header", True)
        names = [name.strip() for name in next(reader, [])] if has_header else list(described)
        columns = [described.get(name, {}) for name in names]
        terms = (str(each.get("propertyUrl")).rpartition("#")[2] for each in columns)
        standard = [_DEFAULT_NAMES.get(term) for term in terms]
        writer.writerow(
            new or (f"Other_{name}" if name in standard else name)
            for name, new in zip(names, standard, strict=True)
        )
        separators = {at: str(c["separator"]) for at, c in enumerate(columns) if c.get("separator")}
        for cells in reader:
            writer.writerow(
                cell.replace(separators[at], "\t") if at in separators else cell
                for at, cell in enumerate(cells)
            )
    except csv.Error as error:
        raise InputError(
            Problem(file, reader.line_num, f"this is not valid CSV: {error}")
        ) from None
    return out.getvalue()
