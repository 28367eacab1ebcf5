"""The registry of file formats, and the choice of one by name, content or file extension."""

from pathlib import Path
from pkgutil import resolve_name

from engine.data.formats import (
    alpino,
    brackets,
    conllu,
    discbracket,
    jsonl,
    negra,
    plain,
    tiger,
    webanno,
)
from engine.data.formats.base import Format
from engine.data.formats.glossed import elan, flex, table, toolbox
from engine.data.formats.unsupported import explain_structured_data, explain_unsupported
from engine.support.errors import SettingError

_SAMPLE_CHARACTERS = 40_000
_CERTAIN = 0.85
# A format must be rated at least this high to override the signature of an unsupported one.
_BEYOND_DOUBT = 0.96

# Each is a module of this package, and the name of its ``Format``. The first wins a tie.
_ENTRIES = (
    "brackets:PENN",
    "brackets:PSD",
    "brackets:WITH_LEMMAS",
    "brackets:UNLABELLED",
    "discbracket:FORMAT",
    "sinica:FORMAT",
    "negra:FORMAT",
    "negra:VERSION_3",
    "negra:VERSION_4",
    "tiger:FORMAT",
    "alpino:FORMAT",
    "conll:FORMAT",
    "conllu:CONLLU",
    "conllu:CONLLX",
    "corenlp:FORMAT",
    "webanno:FORMAT",
    "malt_tab:FORMAT",
    "treetagger:FORMAT",
    "tagged:FORMAT",
    "variants:SQUARE_BRACKETS",
    "variants:UNDERSCORES",
    "glossed.flex:FORMAT",
    "glossed.elan:FORMAT",
    "glossed.toolbox:FORMAT",
    "glossed.table:FORMAT",
    "jsonl:FORMAT",
    "plain:FORMAT",
)
_LISTED: list[Format] = [resolve_name(f"{__package__}.{entry}") for entry in _ENTRIES]
FORMATS = {format.name: format for format in _LISTED}
# These are quick to recognise by their markup, so they are tried before the column formats.
_UNMISTAKABLE = (
    *(tiger.FORMAT, alpino.FORMAT, jsonl.FORMAT, negra.FORMAT, webanno.FORMAT),
    *(flex.FORMAT, elan.FORMAT, toolbox.FORMAT, discbracket.FORMAT, brackets.PENN),
)
WRITABLE = {name: format for name, format in FORMATS.items() if format.write}


def named_format(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise SettingError(f"there is no format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def recognise_format(text: str) -> Format | None:
    """The format that the content suggests, if it can be read. The file's name plays no part."""
    sample = text[:_SAMPLE_CHARACTERS].lstrip("\n") or text.lstrip()[:_SAMPLE_CHARACTERS]
    if len(text) > _SAMPLE_CHARACTERS and "\n" in sample:
        sample = sample[: sample.rindex("\n")]
    format, rating = _find_best_format(sample)
    if not rating or (rating < _BEYOND_DOUBT and explain_unsupported(sample)):
        return None
    return None if format is plain.FORMAT and explain_structured_data(sample) else format


def _find_best_format(sample: str) -> tuple[Format, float]:
    for format in _UNMISTAKABLE:
        if (rating := format.recognise(sample)) >= _CERTAIN:
            return format, rating
    # Nothing else that is left is ever rated as high.
    for format in (table.FORMAT, conllu.CONLLU):
        if (rating := format.recognise(sample)) >= conllu.RATING:
            return format, rating
    ratings = {name: format.recognise(sample) for name, format in FORMATS.items()}
    best = max(ratings, key=ratings.__getitem__)
    return FORMATS[best], ratings[best]


def output_format(path: Path, name: str | None = None) -> Format:
    """The format that was named, or else the one that the extension stands for."""
    if name is not None:
        if not named_format(name).write:
            raise SettingError(f"{name} can be read but not written; use {', '.join(WRITABLE)}")
        return named_format(name)
    extension = Path(path.name.lower().removesuffix(".gz")).suffix
    for format in WRITABLE.values():
        if extension in format.extensions:
            return format
    usual = ", ".join(format.extensions[0] for format in WRITABLE.values() if format.extensions)
    raise SettingError(
        f"the name {path.name} does not say which format to write; end it in one of {usual}, "
        "or name the format with --to"
    )
