"""Read plain text, one sentence a line or in paragraphs. It is the format of last resort."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from itertools import accumulate, islice, pairwise
from statistics import median

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.formats.base import Format
from engine.data.formats.grid import GridRow
from engine.data.formats.options import ReadingOptions
from engine.data.formats.orthography import find_warnings
from engine.data.formats.scripts import ETHIOPIC_WORDSPACE, LETTER, compile_pattern, is_final_mark
from engine.data.formats.tokeniser import SAMPLE_SIZE, SpaceSplitter, Tokeniser

_SAMPLE_LINES, _SAMPLE_RUNS, _SAMPLE_SENTENCES = 500, 1000, 1000
_WRAPPED_WIDTH = 30
_LETTER = compile_pattern(LETTER)
# Commas, quotes and brackets of any script. Colons and apostrophes may be letters.
_INNER_MARK = r"""[\p{Terminal_Punctuation}\p{Ps}\p{Pe}"“”«»--[.:!]]"""
_LOOSE_MARK = compile_pattern(_INNER_MARK)
_ATTACHED_MARK = compile_pattern(rf"{LETTER}{_INNER_MARK}$|^{_INNER_MARK}{LETTER}")
_NEVER_PROSE = re.compile(r'\A\s*(<[?!]?\w|[\[{]\s*[{"]|\{\\rtf|%PDF)|^#[BE]OS\b|^# sent_id', re.M)
# Traces of annotation that remain in a line of another format, even one too damaged to recognise.
_ANNOTATED = re.compile(
    r"\([A-Z$][^\s()]{0,20} ?\(|\([A-Z$.,]{1,6} [^\s()]+\) ?[()]|^\W*\([A-Z$]{1,6} [^\s()]+\)*$"
    r"|^\s*</?\w+[^<>]*>|\s[BIES]-[A-Z]+\s*$|\S\t+\S+\t+\S|^\S+\t+\S+$|^\S+ +[A-Z$]{2,}( +\S+)?$"
    r"|[^\s/]/[A-Z$]{1,6}\s+[^\s/]+/[A-Z$.,]|^\d+\s.*\s_\s"
    r"|^[^\s,;]+([,;][^\s,;]+){2,}(?<![。！？」”])(?<![^\x00-\x7f][.!?])$"
    r"|\w_[A-Z$]{2,6} [^\s_]+_[A-Z$.,]"
)


class TextLayout(StrEnum):
    WORDS = "one word a line"
    TOKENISED = "one sentence a line, with its words already apart"
    SPACES = "one sentence a line, cut at spaces only"
    SENTENCES = "one sentence a line"
    PARAGRAPHS = "one paragraph a line"
    WRAPPED = "paragraphs that run over several lines"


def recognise(sample: str) -> float:
    lines = [line[:2000] for line in sample.split("\n") if line.strip()]
    characters = "".join(sample.split())
    letters = len(_LETTER.findall(characters))
    if 5 * letters < 2 * len(characters) or _NEVER_PROSE.search(sample):
        return 0
    annotated = sum(bool(_ANNOTATED.search(line)) for line in lines)
    return 0.1 if 5 * annotated < len(lines) else 0


def is_implied_by(options: ReadingOptions) -> bool:
    """Whether the options concern tokenising, which implies raw text even if it is not prose."""
    return bool(options.letters or options.tokenise == "spaces")


def _paragraphs(rows: list[GridRow]) -> Iterator[list[GridRow]]:
    start = 0
    for at in range(1, len(rows) + 1):
        if at == len(rows) or rows[at].line > rows[at - 1].line + 1:
            yield rows[start:at]
            start = at


def _has_marks_apart(rows: list[GridRow], tokeniser: Tokeniser) -> bool:
    """Whether inner punctuation is set apart. Untokenised Hindi and French space final marks."""
    runs = [tokeniser.mask(run) for row in rows for run in row.cells[:-1][:_SAMPLE_RUNS]]
    elided = tokeniser.language.proclitic.match
    attached = sum(
        bool(_ATTACHED_MARK.search(run) or (elided(run) and run[-1].isalpha())) for run in runs
    )
    return 4 * attached <= sum(bool(_LOOSE_MARK.fullmatch(run)) for run in runs)


def _detect_layout(rows: list[GridRow], tokeniser: Tokeniser) -> TextLayout:
    followed = [(row, after) for row, after in pairwise(rows) if after.line == row.line + 1]
    ends = {row.line: row.cells for row in rows if tokeniser.ends_sentence(row.cells)}
    starts = (tokeniser.sentences_in(row.cells[:_SAMPLE_RUNS]) for row in rows)
    several = sum(len(list(islice(sentences, 2))) > 1 for sentences in starts)
    loose = sum(is_final_mark(runs[-1], "".join(runs[-2:-1])) for runs in ends.values())
    apart = 2 * loose > len(ends)
    if apart and followed and all(len(row.cells) == 1 for row in rows):
        return TextLayout.WORDS
    if apart and 2 * len(ends) > len(rows) > 2 * several:
        return TextLayout.TOKENISED if _has_marks_apart(rows, tokeniser) else TextLayout.SENTENCES
    broken = [row for row, _ in followed if row.line not in ends]
    wide = bool(broken) and median(len(row.text) for row in broken) >= _WRAPPED_WIDTH
    runs_on = any(row.line not in ends and after.text[0].islower() for row, after in followed)
    punctuated = 10 * (len(ends) + several) >= len(rows)
    if wide and not (tokeniser.has_capitals and any(row.text != row.text.lower() for row in rows)):
        # With no capitals to go by, only lines of an even length show that they were wrapped.
        lengths = sorted(len(row.text) for row in broken)
        wide = 10 * lengths[len(lengths) // 4] >= 7 * lengths[-1]
        runs_on |= len(broken) > 2
    if wide and punctuated and (runs_on or several) and 5 * len(broken) >= 2 * len(followed):
        return TextLayout.WRAPPED
    return TextLayout.PARAGRAPHS if 5 * several >= len(rows) else TextLayout.SENTENCES


def _split_sentences(
    rows: list[GridRow], layout: TextLayout, tokeniser: Tokeniser
) -> Iterator[tuple[int, list[str]]]:
    if layout in (TextLayout.TOKENISED, TextLayout.SPACES):
        yield from ((row.line, row.cells) for row in rows)
    elif layout is TextLayout.SENTENCES:
        yield from ((row.line, tokeniser.words(row.text)) for row in rows)
    else:
        by_line = layout is TextLayout.PARAGRAPHS
        for paragraph in ([row] for row in rows) if by_line else _paragraphs(rows):
            ends = list(accumulate(len(row.cells) for row in paragraph))
            runs = [run for row in paragraph for run in row.cells]
            for first, words in tokeniser.sentences_in(runs):
                yield paragraph[bisect_right(ends, first)].line, words


class _Reader:
    """Reads one file. The first piece sets up the tokeniser, and is checked for misreading."""

    def __init__(self, options: ReadingOptions) -> None:
        self._letters, self._at_spaces = options.letters, options.tokenise == "spaces"
        self._start = ""
        self._tokeniser: Tokeniser | None = None

    def __call__(self, text: str, file: str) -> Corpus:
        if self._tokeniser is None:
            self._start = text[:SAMPLE_SIZE]
            self._tokeniser = Tokeniser(self._start, self._letters)
        builder, tokeniser = CorpusBuilder(file), self._tokeniser
        split = SpaceSplitter().split if self._at_spaces else tokeniser.runs
        lines = enumerate(text.split("\n"), 1)
        rows = [GridRow(at, runs, line.strip()) for at, line in lines if (runs := split(line))]
        layout = (
            TextLayout.SPACES
            if self._at_spaces
            else _detect_layout(rows[:_SAMPLE_LINES], tokeniser)
        )
        builder.note(None, f"read as plain text with no tags, {layout}")
        is_cut = layout not in (TextLayout.TOKENISED, TextLayout.SPACES)
        if ETHIOPIC_WORDSPACE in tokeniser.dividers and not self._at_spaces:
            builder.note(None, f"the word divider {ETHIOPIC_WORDSPACE} is read as a space")
        first: list[tuple[int, list[str]]] = []
        for line, words in _split_sentences(rows, layout, tokeniser):
            builder.add(Record(words, line=line))
            if len(first) < _SAMPLE_SENTENCES:
                first.append((line, words))
        if text.startswith(self._start):
            for line, message in find_warnings(text, first, tokeniser if is_cut else None):
                builder.warn(line, message)
        return builder.build()


def read(text: str, file: str, options: ReadingOptions | None = None) -> Corpus:
    return _Reader(options or ReadingOptions())(text, file)


def with_tokenising_options(corpus: Corpus, options: ReadingOptions) -> Corpus:
    """The corpus with the tokenising options recorded in it, so that a project keeps them."""
    if options.tokenise:
        corpus = replace(corpus, tokenise=options.tokenise)
    return corpus.with_letters(options.letters) if options.letters else corpus


FORMAT = Format("text", "plain text", recognise, read, reader_for=_Reader)
