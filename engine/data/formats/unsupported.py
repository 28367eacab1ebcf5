"""Recognise formats that have no reader, so that the error can name them and suggest a remedy.

When a reader is written for one of these, delete its line here.
"""

import csv
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

_SAMPLE_CHARACTERS, _SAMPLE_LINES, _LINE_CHARACTERS = 6000, 30, 300
_START_CHARACTERS = 2000
_AS_TEXT = "Save its sentences as plain text, one a line"
_EXPORT_TEXT = "Export the transcription from that program as plain text"
_AS_CONLLU = "Convert it to CoNLL-U"
_AS_TREES = "Convert it to Penn brackets or TIGER XML"
_UNKNOWN = "this is in no format that can be read; if you know the format, name it (--format)"


class _Signature(NamedTuple):
    """A format's pattern. It must match a ``share`` of the lines, or if that is 0, the start."""

    name: str
    pattern: str
    remedy: str
    share: float = 0

    def fits(self, sample: str, lines: list[str]) -> bool:
        pattern = re.compile(self.pattern, re.MULTILINE)
        if not self.share:
            return bool(pattern.search(sample))
        count = len(list(filter(pattern.match, lines)))
        return count >= max(self.share * len(lines), min(len(lines), 2), 1)


def _xml(name: str, element: str, remedy: str) -> _Signature:
    return _Signature(name, rf"\A\s*(?=<)(?s:.*?)<(\w+:)?({element})[\s>]", remedy)


# Unambiguous signatures. They override a reader that might partly accept the file.
_NAMED = (
    _xml("a LIFT dictionary", "lift", "Open a file of texts instead"),
    _xml("an EXMARaLDA transcription", "(basic|segmented)-transcription", _EXPORT_TEXT),
    _xml("a Transcriber file", "Trans", _EXPORT_TEXT),
    _xml("TEI XML", r"TEI|TEI\.2|teiCorpus", _AS_TEXT),
    _xml("FoLiA XML", "FoLiA", _AS_CONLLU),
    _xml("WebLicht's TCF", "D-Spin", _AS_CONLLU),
    _xml("UIMA XMI", "XMI", "Export it as WebAnno TSV 3 or CoNLL-U"),
    _xml("PROIEL XML", "proiel", _AS_CONLLU),
    _xml("PAULA XML", "paula", _AS_TREES),
    _xml("Xigt XML", "xigt-corpus", _AS_TEXT),
    _xml("a TMX translation memory", "tmx", _AS_TEXT),
    _xml("a web page (HTML)", "html|HTML", _AS_TEXT),
    _Signature("Prague Markup Language (PML)", r'xmlns="http://ufal\S+/pml/', _AS_CONLLU),
    _Signature("a PDF document", r"\A%PDF-", _AS_TEXT),
    _Signature("an RTF document", r"\A\s*\{\\rtf", _AS_TEXT),
    _Signature("a LaTeX document", r"^\\documentclass\b(?![^\0]*\\Tree)", _AS_TEXT),
    _Signature("a Praat TextGrid", r'\A\s*File type = "ooTextFile', _EXPORT_TEXT),
    _Signature("a CHAT transcript", r"\A\s*@(UTF8|Begin)\s*$", _EXPORT_TEXT),
    _Signature("a subtitle file (SRT or WebVTT)", r"^[\d:]+[.,]\d{3} --> [\d:]+[.,]\d", _AS_TEXT),
    _Signature("USFM scripture text", r"\A\s*\\id [A-Z1-3]{3}\b[^\0]*^\\v \d", _AS_TEXT),
    _Signature("WebAnno TSV 2", r"\A\s*# (de\.tudarmstadt|webanno)\.", "Export it as version 3"),
    _Signature(
        "CoNLL-U Plus",
        r"\A# global\.columns = (?!ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC *$)",
        "Keep only CoNLL-U's ten columns, without the first line",
    ),
    _Signature("Shakti Standard Format (SSF)", r"^\d+\s+\(\(\s+[A-Z]+\b", _AS_TREES),
    _Signature("CCGbank's AUTO notation", r"^\(<[TL] \S+ \S+ \S+", _AS_TREES),
    _Signature("AMR (PENMAN notation)", r"^\(\w+ / [\w-]+\s+:\w+", _AS_TEXT),
    _Signature("CaboCha or KNP output", r"^\* (\d+ )?-?\d+[DPAI]\b[^\0]*^EOS$", _AS_CONLLU),
    _Signature("MeCab output", r"^\S+\t[^\s,]+(,[^\s,]*){5,}\nEOS$", _AS_CONLLU),
    _Signature("Constraint Grammar output", r'^"<.+>".*\n\s+".+" ', _AS_CONLLU),
    _Signature("an M2 file of corrections", r"^S .*\nA -?\d+ -?\d+\|\|\|", _AS_TEXT),
    _Signature(
        "brat standoff annotation",
        r"T\d+\s+\S+ \d+ \d+(;\d+ \d+)*\s|[REAMN]\d+\t\S+ |#\d+\tAnnotatorNotes",
        "Open the .txt file beside it, or convert both to CoNLL columns with brat's anntoconll",
        0.6,
    ),
    _Signature("a list in Python or JSON", r"\s*\[[(\[]*u?(['\"])[^'\"]*\1, ?u?\1", _AS_TEXT, 0.5),
    _Signature("NLTK's Tree(...) notation", r"\s*\[?Tree\(u?'", "Print each tree instead", 0.5),
    _Signature("Apertium's stream format", r"\W*\^[^/$]+/[^$]*<\w+>[^$]*\$", _AS_CONLLU, 0.5),
    _Signature("VISL tree notation", r"=+[\w<>]+:[\w-]+", _AS_TREES, 0.3),
    _Signature(
        "a list of Stanford typed dependencies", r"[\w:]+\(\S+-\d+'*, \S+-\d+'*\)$", _AS_CONLLU, 0.9
    ),
    _Signature(
        "CoNLL-2012 (OntoNotes) columns",
        r"\S+\s+\d+\s+\d+\s+\S+\s+\S+\s+[(A-Z]*\*\)*(\s|$)",
        _AS_TREES,
        0.5,
    ),
    _Signature("CoNLL-2009 columns", r"\d+(\t[^\t]+){7}\t\d+(\t[^\t]+){4}", _AS_CONLLU, 0.7),
)
# General signatures. Any reader overrides them; they only rule out plain text.
_GENERAL = (
    _Signature(
        "XML of a kind other than TIGER, Alpino, FLEx and ELAN",
        r"\A\s*<[?!]?[A-Za-z][^<>]*>[^\0]*(</[\w:.-]+>|/>)",
        _AS_TEXT,
    ),
    _Signature("JSON that is not our JSON Lines", r'\A\s*[\[{]\s*[\[{"]', _AS_TEXT),
    _Signature("YAML or another list of names and values", r"[\s-]*[a-z_]+:( |$)", _AS_TEXT, 0.8),
    _Signature("a table drawn with bars", r"\s*\|.*\|.*\|\s*$", _AS_TEXT, 0.6),
    _Signature("LaTeX", r"\s*\\(ex|pex|gll?|gl[abt]|begin|end|item)\b", _AS_TEXT, 0.2),
)


def explain_unsupported(text: str) -> str | None:
    """Why a file is refused, if it is in a known format that is not read."""
    return _first_fit(_NAMED, text)


def explain_structured_data(text: str) -> str | None:
    """Why a file is not plain text, if it is some general kind of structured data."""
    if cause := _first_fit(_GENERAL, text):
        return cause
    if _is_table(text):
        return (
            "this is a table (CSV or TSV) whose columns are not those of a known format. Save the "
            "column of sentences as plain text, or the columns of words and tags with a blank row "
            "after each sentence. If it has a header and a sentence in each row, choose the format "
            "“cldf” (--format cldf); if it is running text, choose “text” (--format text)"
        )
    return None


def explain_refusal(text: str) -> str:
    return explain_unsupported(text) or explain_structured_data(text) or _UNKNOWN


def _first_lines(text: str) -> list[str]:
    return list(islice(filter(str.strip, text[:_SAMPLE_CHARACTERS].split("\n")), _SAMPLE_LINES))


def _first_fit(signatures: tuple[_Signature, ...], text: str) -> str | None:
    sample, lines = text[:_START_CHARACTERS], [ln[:_LINE_CHARACTERS] for ln in _first_lines(text)]
    found = next((each for each in signatures if each.fits(sample, lines)), None)
    return found and f"this is {found.name}, which cannot be read. {found.remedy}"


def _is_table(text: str) -> bool:
    """Whether nearly all lines have equally many cells. A space after a comma suggests prose."""
    lines = _first_lines(text)
    for delimiter in "\t,;|":
        try:
            rows = list(csv.reader((line.strip() for line in lines), delimiter=delimiter))
        except csv.Error:
            continue
        widths = Counter(
            len(cells)
            for cells in rows
            if len(cells) > 1
            and any(cells[1:])
            and (delimiter == "\t" or _is_tight(cells, rows[0]))
        )
        if max(widths.values(), default=0) >= max(0.8 * len(rows), 2):
            return True
    return False


def _is_tight(cells: list[str], header: list[str]) -> bool:
    """Whether no space follows the delimiters, and a header, number or space shows real cells.

    The second test is for text such as Chinese, which has no spaces after its commas either.
    """
    named = all(re.fullmatch(r"[\w .#-]{0,30}", cell) and cell.isascii() for cell in header)
    marked = (named and len(header) > 1) or any(map(str.isdigit, cells)) or " " in "".join(cells)
    return marked and not any(cell.startswith(" ") for cell in cells[1:])
