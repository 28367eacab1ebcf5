"""Heuristic checks that a file was misread, each giving a warning that names the likely remedy.

For speed, tokens are counted with NumPy, and patterns run only on distinct words that are not all
letters.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import MARKUP_TAGS
from engine.data.corpus.table import StringPool
from engine.support.arrays import (
    Array,
    Flags,
    Ints,
    Longs,
    count_flags_before,
    offsets_from,
    segment_ids_of,
)
from engine.support.errors import Problem
from engine.support.formatting import format_count, truncate

_CHOOSE = "If the file is in another format, choose that format (--format)"
_CHOOSE_OR_REMOVE = f"{_CHOOSE}; otherwise take them out in a text editor"
_UNUSED = (
    "much of the file is not used, starting here: it was taken for comments or other text between "
    f"sentences. {_CHOOSE}"
)
_LONGEST_WORD, _SAMPLE_WORDS = 200, 500
_LONGEST_SENTENCE, _LONGEST_MEDIAN = 1000, 200
_COUNTED_AT_ONCE = 1 << 20
_GLOSSES = (
    "SG|PL|DU|NOM|ACC|ERG|ABS|GEN|DAT|LOC|ABL|INS|PST|PRS|FUT|PFV|IPFV|NEG|POSS|DEF|CAUS|PASS|TOP"
)


class _WordShape(NamedTuple):
    """A suspicious word shape, reported if this ``share`` and at ``least`` so many tokens match.

    Every match contains one of the characters in ``needs``, which are quicker to look for.
    """

    pattern: re.Pattern[str]
    needs: str
    share: float
    least: int
    finding: str
    remedy: str = _CHOOSE_OR_REMOVE


_SHAPES = (
    _WordShape(
        re.compile(
            r"^<(?!unk>|UNK>)/?[A-Za-z][\w:.-]*(/?>|$)|</[A-Za-z][\w:.-]*>|^[\w:-]+=[\"']"
            r"|&(amp|lt|gt|quot|apos|nbsp|#\d+);|^\\[A-Za-z_]{1,20}(\{|$)|^\"\w+\":"
        ),
        *(r"<&=\\:", 0.02, 2, "look like markup"),
    ),
    _WordShape(
        re.compile(r"^[(\[{]+\.?[A-Z][A-Z$+=-]{0,11}\d?($|[(\[])|\w[)\]]{2,}$"),
        *(r"()[\]{", 0.03, 2, "hold the remains of labelled brackets"),
    ),
    _WordShape(
        re.compile(r"^[(\[{]+[^\W\d][^)\]}]*$|^[^(\[{]*[^\W\d][)\]}]+$|\w[(\[]\w+[:(\[|]"),
        *(r"()[\]{}", 0.25, 4, "hold the remains of brackets"),
    ),
    _WordShape(
        re.compile(
            r"\b[A-Z][a-z]\w*=[A-Z0-9]|\w=\w+[|,;]\w+=|\w\|[^|]*\w\|\w|\w<\w+>|\w\+[A-Z]\w*\+[A-Z]"
            r"|\w[\[{][^\]}]*[=+,:][^\]}]*[\]}]|\w##\w|\w:[A-Za-z]+:[A-Za-z]+:\w"
        ),
        *(r"=|<+[{#:", 0.05, 2, "look like bundles of features"),
    ),
    _WordShape(
        re.compile(r"\S([/_|\\^#@+:][A-Z][A-Z0-9$]+\b|\([A-Z]\w*\)$|\[[A-Z]\w*\]$)"),
        *(r"/_|\\^#@+:([", 0.15, 3, "seem to have their tags attached"),
    ),
    _WordShape(
        re.compile(r"\w[/_|\\^#@]+\w"),
        *(r"/_|\\^#@", 0.6, 4, "seem to have their annotation attached"),
    ),
    _WordShape(
        re.compile(rf"\b[123](SG|PL|DU|sg|pl|du)\b|\w[-.=]({_GLOSSES})\b"),
        *("123.=-", 0.03, 2, "look like glosses"),
        f"{_CHOOSE}; otherwise keep only the lines in the language itself",
    ),
    _WordShape(
        re.compile(r"^[A-Z#]{0,3}\d+([-_:.,]\d+)*$"),
        *("0-9", 0.5, 4, "are numbers or ids"),
        f"The words may be in another column. {_CHOOSE}",
    ),
    _WordShape(
        re.compile("\ufffd|[ÃÐ][\x80-\xbf]|â€"),
        *("\ufffdÃÐ€", 0.005, 2, "have garbled letters"),
        "Choose another encoding (--encoding), or get a copy that was not saved in the wrong one",
    ),
)
_TRACES = _WordShape(
    re.compile(r"^\*([^\s*]*[^\W\d][^\s*]*\*([-=]\w+)*|-\d+)$|^[∅Ø]$"),
    *("*∅Ø", 0.001, 1, "look like traces"),
    "If they are, list them as empty elements under Corpus > Tagset (--tagset FILE) "
    "and open the file again",
)
_INNER_TAG = re.compile(r"(?<=[^\\])[/_]([A-Z$]+)")
_FULL_STOPS = frozenset(".。।።۔։")
_COMMON_LABELS = frozenset(
    "NP VP PP AP ADJP ADVP SBAR DT NN NNS NNP JJ RB PRP VB VBD VBZ ART VVFIN APPR NOUN VERB DET "
    "ADJ ADV ADP PRON PUNCT B-NP I-NP".split()
)
_METADATA = ("METADATA", "ORTHO", "LEMMA")
_LABEL = re.compile(r"\d|\w:$")


class _Tokens(NamedTuple):
    """Runs of tokens, each with the line where it starts."""

    strings: Sequence[str]
    words: Ints
    offsets: Longs
    lines: Array

    def line_of(self, token: int) -> int:
        return int(self.lines[segment_ids_of(self.offsets, np.array(token))])


LineWarning = tuple[int, str]


def add_warnings(corpus: Corpus, start: str) -> Corpus:
    """Check the sentences of one file. ``start`` is the first part of its text."""
    if not len(corpus):
        return corpus
    file, format, _ = corpus.sources[0]
    lines = corpus.sentences.numbers["line"]
    read = _Tokens(corpus.strings, corpus.overt_column("word"), corpus.word_offsets, lines)
    # Tokenising cuts markup into pieces that look harmless.
    tokens = _split_at_spaces(start) if format == "text" else read
    shapes = (*_SHAPES, _TRACES) if corpus.has_tree.any() else _SHAPES
    signs = [
        *_check_word_shapes(tokens, shapes),
        *_check_sentence_labels(tokens),
        # The plain text reader's own warnings explain odd lengths better.
        *(() if corpus.warnings and format == "text" else _check_lengths(read, format)),
        *(() if format == "text" or corpus.has_tree.any() else _check_inner_full_stops(read)),
        *(_check_tags_inside_words(corpus, read) if format in ("tagged", "underscores") else ()),
        *_check_words_as_tags(corpus, read),
        *_check_tags_as_words(tokens),
        *_check_tags_without_words(corpus),
        *(_check_trees(corpus, read) if "bracket" in format or format == "psd" else ()),
        *_check_problem_share(corpus),
    ]
    # Each piece of a large file may have said this.
    repeats = [warning for warning in corpus.warnings if warning.message == _UNUSED][1:]
    earlier = (warning for warning in corpus.warnings if warning not in repeats)
    return replace(corpus, warnings=(*earlier, *(Problem(file, *sign) for sign in signs)))


def unused_text_warnings(
    file: str, unused: Sequence[tuple[int, str]], size: int
) -> tuple[Problem, ...]:
    """Warn if a reader skipped much of a file. A title or two above a short file is allowed.

    Args:
        unused: The line number and text of each part that was skipped.
        size: The number of characters that were read.
    """
    lines = sum(text.count("\n") + 1 for _, text in unused)
    if lines < 3 or 5 * sum(len(text) for _, text in unused) < 2 * size:
        return ()
    return (Problem(file, min(unused)[0], _UNUSED),)


def _split_at_spaces(text: str) -> _Tokens:
    strings = StringPool()
    rows = [line.split() for line in text.split("\n")]
    words = strings.column(word for row in rows for word in row)
    lengths = np.array(list(map(len, rows)))
    filled = np.flatnonzero(lengths)
    return _Tokens(strings.listed(), words, offsets_from(lengths[filled]), filled + 1)


def _counts(column: Ints, size: int) -> Longs:
    """Count values in batches, since ``bincount`` copies its input to 64 bits and holds the GIL."""
    counts = np.zeros(size, np.int64)
    for at in range(0, len(column), _COUNTED_AT_ONCE):
        counts += np.bincount(column[at : at + _COUNTED_AT_ONCE], minlength=size)
    return counts


def _is_plain(word: str) -> bool:
    """Letters alone, or one ASCII mark."""
    if word.isascii():
        return word.isalpha() or (len(word) < 2 and not word.isdigit())
    return word.isalpha() and "Ã" not in word and word != "Ø"


def _test_each(test: Callable[[str], object], words: list[str]) -> Flags:
    return np.fromiter(map(test, words), np.bool_, len(words))


def _check_word_shapes(tokens: _Tokens, shapes: Sequence[_WordShape]) -> Iterator[LineWarning]:
    """Warn of suspicious word shapes. They overlap, so only the first that is found is reported."""
    strings, counts = tokens.strings, _counts(tokens.words, len(tokens.strings))
    used = np.flatnonzero(counts)
    words = list(map(strings.__getitem__, used.tolist()))
    is_usual = _test_each(str.isalpha, words) & _test_each(str.isascii, words)
    odd = [at for at in used[~is_usual].tolist() if not _is_plain(strings[at])]
    texts, weights = [strings[at][:_LONGEST_WORD] for at in odd], counts[odd]
    letters = "".join(set("".join(texts)))
    for pattern, needs, share, least, finding, remedy in shapes:
        enough, has_mark = max(share * len(tokens.words), least), re.compile(f"[{needs}]").search
        if weights.sum() < enough or not has_mark(letters):
            continue
        rows = np.flatnonzero(_test_each(has_mark, texts)).tolist()
        if weights[rows].sum() < enough:
            continue
        found = [odd[row] for row in rows if pattern.search(texts[row])]
        if (count := int(counts[found].sum())) >= enough:
            first = int(np.isin(tokens.words, found).argmax())
            examples = _examples(strings, [tokens.words[first], *found[:3]])
            amount = f"{count:,} of {format_count(len(tokens.words), 'word')}"
            yield tokens.line_of(first), f"{amount} {finding}, such as {examples}. {remedy}"
            return


def _examples(strings: Sequence[str], numbers: Sequence[int]) -> str:
    distinct = list(dict.fromkeys(numbers))[:3]
    return ", ".join(f"“{truncate(strings[at], 30)}”" for at in distinct)


def _check_sentence_labels(tokens: _Tokens) -> Iterator[LineWarning]:
    """Warn of numbers, ids, times or speakers at the edge of nearly every sentence."""
    step = len(tokens.lines) // 1000 + 1
    for edge, rows in (("start", tokens.offsets[:-1]), ("end", tokens.offsets[1:] - 1)):
        words = tokens.words[rows[::step]].tolist()
        labels = {word for word in set(words) if _LABEL.search(tokens.strings[word])}
        found = [at for at, word in enumerate(words) if word in labels]
        if len(found) >= (2 if edge == "start" else 5) and 5 * len(found) >= 4 * len(words):
            # Some orthographies write tones as digits, or length as a colon, in any word.
            inner = np.setdiff1d(
                np.arange(min(len(tokens.words), _SAMPLE_WORDS)), rows[:_SAMPLE_WORDS]
            )
            marked = sum(bool(_LABEL.search(tokens.strings[at])) for at in tokens.words[inner])
            if 5 * marked > 2 * len(inner):
                continue
            examples = _examples(tokens.strings, [words[at] for at in found])
            yield (
                int(tokens.lines[found[0] * step]),
                f"nearly all sentences {edge} with a number, id or label that was read as a word, "
                f"such as {examples}. {_CHOOSE_OR_REMOVE}",
            )
            return


def _check_lengths(tokens: _Tokens, format: str) -> Iterator[LineWarning]:
    lengths = np.diff(tokens.offsets)
    single, usual = np.flatnonzero(lengths == 1), int(np.median(lengths))
    if len(single) >= 4 and 10 * len(single) >= 9 * len(lengths):
        yield (
            int(tokens.lines[single[0]]),
            f"{len(single):,} of {len(lengths):,} sentences have only one word. If the file has a "
            f"word on each line, put a blank line after each sentence and nowhere else. {_CHOOSE}",
        )
        return
    limit = min(100 * usual, _LONGEST_SENTENCE) if usual < _LONGEST_MEDIAN else usual
    if len(long := np.flatnonzero(lengths >= limit)):
        others = f", where most have about {usual:,}" if usual < _LONGEST_MEDIAN else ""
        remedy = (
            "Put each sentence on a line of its own"
            if format in ("text", "tagged", "underscores")
            else "Check that each ends as it should, with a blank line or its closing bracket"
        )
        yield (
            int(tokens.lines[long[0]]),
            f"this sentence has {lengths[long[0]]:,} words{others}, so several may have run "
            f"together. {remedy}",
        )


def _check_inner_full_stops(tokens: _Tokens) -> Iterator[LineWarning]:
    """Warn of many full stops inside sentences, as when blank lines separate only paragraphs."""
    end = tokens.offsets[min(len(tokens.lines), 200)]
    words = [tokens.strings[at] for at in tokens.words[: min(end, 20_000)].tolist()]
    starts = set(tokens.offsets[:201].tolist())
    inner = [
        at
        for at in range(1, len(words))
        if words[at - 1] in _FULL_STOPS and at not in starts and words[at].isalpha()
    ]
    if len(inner) >= max(len(starts), 3):
        yield (
            tokens.line_of(inner[0]),
            "full stops stand in the middle of many sentences, so several may have run together. "
            "Put a blank line after each sentence, or with word/TAG text each on its own line",
        )


def _check_tags_inside_words(corpus: Corpus, tokens: _Tokens) -> Iterator[LineWarning]:
    """Warn of words such as ``a/DTdog/NN``, which come from a missing space."""
    strings = tokens.strings
    tags = {strings[at] for at in corpus.distinct(corpus.overt_column("tag"))}
    found = [
        at
        for at in corpus.distinct(tokens.words)
        if any(len(tag) > 1 and tag in tags for tag in _INNER_TAG.findall(strings[at]))
    ]
    if found:
        yield (
            tokens.line_of(int(np.isin(tokens.words, found).argmax())),
            f"some words hold a tag, such as {_examples(strings, found)}. Put a space after "
            "each tag, and give each word only one",
        )


def _check_words_as_tags(corpus: Corpus, tokens: _Tokens) -> Iterator[LineWarning]:
    """Warn of tags as varied as the words, which are probably translations, lemmas or the text."""
    terminals = corpus.terminals
    column = terminals.texts["tag"][:_SAMPLE_WORDS][
        ~terminals.numbers["empty"][:_SAMPLE_WORDS]
    ].tolist()
    tags = [tokens.strings[at] for at in column if at]
    wordlike = [tag for tag in tags if tag.isalpha() and not tag.isupper()]
    if 2 * len(wordlike) <= len(column):
        return
    words = [tokens.strings[at] for at in tokens.words[: len(column)].tolist()]
    swapped = 2 * sum(map(str.isupper, words)) > len(words) > 3
    many = len(set(wordlike)) >= 20 and 3 * len(set(tags)) >= 2 * len(set(words))
    if swapped or many:
        yield (
            int(tokens.lines[0]),
            f"the tags look like words, such as {_examples(tokens.strings, column)}. Each word "
            f"should be followed by its tag. {_CHOOSE}",
        )


def _check_tags_as_words(tokens: _Tokens) -> Iterator[LineWarning]:
    """Warn of tags among the words. A text of only tags is a usual input, and gets no warning."""
    words = tokens.words[:_SAMPLE_WORDS].tolist()
    found = [at for at, word in enumerate(words) if tokens.strings[word] in _COMMON_LABELS]
    others = (tokens.strings[word].islower() for word in words)
    if len(found) >= 4 and 5 * len(found) >= len(words) and 10 * sum(others) >= len(words):
        examples = _examples(tokens.strings, [words[at] for at in found])
        message = f"many words look like tags or labels, such as {examples}. {_CHOOSE_OR_REMOVE}"
        yield tokens.line_of(found[0]), message


def _check_trees(corpus: Corpus, tokens: _Tokens) -> Iterator[LineWarning]:
    yield from _check_words_without_tags(corpus, tokens)
    for table, column in ((corpus.phrases, "label"), (corpus.terminals, "tag")):
        names = table.texts[column][:20_000]
        found = [at for at in corpus.distinct(names) if corpus.strings[at] in _METADATA]
        if found:
            yield (
                corpus[
                    int(segment_ids_of(table.offsets, np.flatnonzero(np.isin(names, found)))[0])
                ].line,
                f"what stands under {_examples(corpus.strings, found)} was read as words. "
                "Take those nodes out, so that each leaf is (TAG word)",
            )
            return
    if len(corpus.phrases) == len(corpus) > 1:
        comments = corpus.sentences.texts.get("comments", np.zeros(0, np.int32))
        loose = sum(corpus.strings[at][:1].isalpha() for at in comments[:1000].tolist())
        if (
            3 * len(np.unique(tokens.lines)) <= 2 * len(corpus)
            or 2 * loose >= len(comments[:1000]) > 0
        ):
            yield (
                int(tokens.lines[0]),
                "each pair of brackets was read as a whole sentence, though there is more on its "
                "line. Put one more pair around each sentence",
            )


def _check_tags_without_words(corpus: Corpus) -> Iterator[LineWarning]:
    texts, strings = corpus.terminals.texts, corpus.strings
    rows = np.flatnonzero(texts["word"] == 0)
    markup = [at for at in corpus.distinct(texts["tag"][rows]) if strings[at] in MARKUP_TAGS]
    if len(rows := rows[~np.isin(texts["tag"][rows], [0, *markup])]):
        examples = _examples(strings, texts["tag"][rows[:20]].tolist())
        yield (
            corpus[int(segment_ids_of(corpus.terminals.offsets, rows[0]))].line,
            f"{format_count(len(rows), 'tag has', 'tags have')} no word, such as {examples}, and "
            "no token was read there. Write each leaf as a tag, a space and a word",
        )


def _check_words_without_tags(corpus: Corpus, tokens: _Tokens) -> Iterator[LineWarning]:
    """Warn of untagged words in tagged trees: misplaced labels, or parts of words with spaces."""
    untagged = corpus.overt_column("tag") == 0
    if not 0 < 4 * np.count_nonzero(untagged) <= len(untagged):
        return
    rows = np.flatnonzero(untagged)
    # A sentence with no tag at all was simply not tagged.
    partly = np.diff(count_flags_before(untagged, tokens.offsets)) < np.diff(tokens.offsets)
    if len(rows := rows[partly[segment_ids_of(tokens.offsets, rows)]]):
        examples = _examples(tokens.strings, tokens.words[rows[:20]].tolist())
        yield (
            tokens.line_of(rows[0]),
            f"{format_count(len(rows), 'word has', 'words have')} no tag, such as {examples}, "
            "though the others have one. Write each leaf as (TAG word), with _ for a space in "
            "the word",
        )


def _check_problem_share(corpus: Corpus) -> Iterator[LineWarning]:
    if len(corpus.problems) >= max(len(corpus), 5):
        yield (
            corpus.problems[0].line or 1,
            f"much of the file could not be read, so what was read may be wrong too. {_CHOOSE}",
        )
