"""A rule-based chunker: a cascade of regular expressions over tags, which needs no training.

>>> from engine import sample_corpus
>>> RuleChunker.from_grammar("NP: {<DT><JJ>*<NN>}").chunk(sample_corpus().text).chunks(0)[0]
Chunk(start=0, end=3, label='NP')
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import regex  # type: ignore[import-untyped]

from engine.data.corpus.profiles import known_profiles
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.text import Text
from engine.data.corpus.word_order import (
    RelativePosition,
    WordOrderSample,
    estimate_word_order,
    parts_of_speech_by_tag,
)
from engine.data.formats.staging import stage_text
from engine.models.chunking.rule_notation import (
    TAG_PATTERN,
    ChunkAction,
    ChunkRule,
    RuleGrammar,
    read_rules,
)
from engine.models.chunking.tagset_checks import require_tags, require_tagset
from engine.support.arrays import Array, segment_ids
from engine.support.errors import InputError, Problem
from engine.support.paths import resource
from engine.support.progress import Report, silent

# Each tag is encoded as one character from this code point up, so that a text becomes a string with
# a line for each sentence.
_FIRST_LETTER = 0x10000
_OPEN, _CLOSE, _END = map(ord, "{}\n")
_OUTSIDE, _INSIDE = r"(?![^{}\n]*\})", r"(?=[^{}\n]*\})"
_REWRITES = {
    ChunkAction.CHUNK: ("(?P<a>{})(?P<b>{})(?P<c>{})", _OUTSIDE, r"\g<a>{\g<b>}\g<c>"),
    ChunkAction.STRIP: ("(?P<a>{})", _INSIDE, r"}\g<a>{"),
    ChunkAction.SPLIT: ("(?P<a>{})(?={})", _INSIDE, r"\g<a>}{"),
    ChunkAction.MERGE: (r"(?P<a>{})\}}\{{(?={})", "", r"\g<a>"),
}
_SENTENCES_AT_ONCE = 500
_TIMEOUT_SECONDS = 3


def shipped_rules(text: Text) -> str | None:
    """Return the shipped grammar for the text's tagset, or None if there is none.

    Universal tags serve many languages, so for them the text's word order selects the grammar.
    """
    name = text.tagset.name
    if name == "universal":
        order = estimate_word_order(WordOrderSample.of(text), parts_of_speech_by_tag(text))
        if (
            order.verbs.side is RelativePosition.AFTER
            and order.modifiers.side is RelativePosition.BEFORE
        ):
            name += "-head-final"
        elif order.determiners.side is RelativePosition.AFTER:
            name += "-noun-first"
    path = resource("grammars", f"{name}.rules")
    shipped = path in resource("grammars").glob("*.rules")
    return path.read_text("utf-8") if shipped else None


def starter_rules(text: Text) -> str:
    """Return the shipped grammar, or else a draft made from the tagset's noun and verb tags."""

    def either(tags: tuple[str, ...]) -> str:
        return "|".join(re.escape(tag.removesuffix("*")) + ".*" * tag.endswith("*") for tag in tags)

    kinds = (("NP", text.tagset.nouns), ("VP", text.tagset.verbs))
    return shipped_rules(text) or (
        "# No grammar comes with these tags. Add determiners and adjectives to this draft,\n"
        "# as in {<DET>?<ADJ>*<NOUN>+}\n"
        + "".join(f"{kind}: {{<{either(tags)}>+}}\n" for kind, tags in kinds if tags)
    )


class _Items(NamedTuple):
    """Words, chunks of earlier stages, and sentence ends. Positions count through the text."""

    letters: Array
    start: Array
    end: Array


@dataclass(frozen=True, eq=False)
class RuleChunker:
    source: str
    grammar: RuleGrammar
    file: str

    @staticmethod
    def from_grammar(source: str, file: str = "grammar") -> "RuleChunker":
        return RuleChunker(source, read_rules(source, file), file)

    def save(self, path: Path) -> None:
        stage_text(path, self.source).commit()

    def chunk(self, text: Text, report: Report = silent) -> Spans:
        self._require_tagset(text)
        stages = self.grammar.stages
        symbols = [*text.tag_names, *(stage.label for stage in stages)]
        rewrites = [[_compile_rule(rule, symbols) for rule in stage.rules] for stage in stages]
        found = [np.zeros((3, 0), np.int64)]
        for first in range(0, len(text), _SENTENCES_AT_ONCE):
            report(f"{first / len(text):.0%}")
            items = _words(text, first, min(first + _SENTENCES_AT_ONCE, len(text)))
            for number, rules in enumerate(rewrites):
                letter = _FIRST_LETTER + len(text.tag_names) + number
                items = _group_chunks(items, self._apply_rules(items, rules), letter)
                new = items.letters == letter
                stage = np.full(new.sum(), number)
                found.append(np.stack([items.start[new], items.end[new], stage]))
        # Reversed, so that of two chunks over the same words the later is the outer.
        start, end, stage = np.concatenate(found[::-1], axis=1)
        names, labels = np.unique(symbols[len(text.tag_names) :], return_inverse=True)
        sentence = segment_ids(text.offsets)[start]
        start, end = start - text.offsets[sentence], end - text.offsets[sentence]
        return Spans.of(
            len(text), sentence, start, end, labels[stage], Origin.SUPPLIED, names.tolist()
        )

    def find_unmatched_patterns(self, text: Text) -> list[Problem]:
        """Warn of tag patterns that match no label, and no tag of the text or its tagset."""
        labels = (stage.label for stage in self.grammar.stages)
        symbols = [*text.tag_names, *text.tagset.tags, *labels]
        return [
            Problem(self.file, line, f"no tag fits <{pattern}>")
            for line, pattern in dict.fromkeys(self._patterns())
            if not _matching_symbols(pattern, symbols)
        ]

    def _patterns(self) -> Iterator[tuple[int, str]]:
        for rule in (rule for stage in self.grammar.stages for rule in stage.rules):
            yield from ((rule.line, found) for found in TAG_PATTERN.findall("".join(rule.parts)))

    def _require_tagset(self, text: Text) -> None:
        require_tags(text)
        if tagset := known_profiles()[0].get(self.grammar.tagset):
            require_tagset(text, tagset, (), "This grammar is written for", self.file)
        tags = [*text.tag_names, *text.tagset.tags]
        if not any(_matching_symbols(pattern, tags) for _, pattern in self._patterns()):
            cause = f"no rule fits any tag of the text, such as {' '.join(text.tag_names[:8])}"
            raise InputError(Problem(self.file, None, cause))

    def _apply_rules(
        self, items: _Items, rules: list[tuple[ChunkRule, "regex.Pattern[str]"]]
    ) -> Array:
        """Apply one stage's rules, and return the items' characters with braces around chunks."""
        string = items.letters.astype("<u4").tobytes().decode("utf-32-le")
        for rule, pattern in rules:
            try:
                written = _REWRITES[rule.action][2]
                string = pattern.sub(written, string, concurrent=True, timeout=_TIMEOUT_SECONDS)
            except TimeoutError as error:
                cause = "this rule takes too long; avoid a repeat inside a repeat, as in (<A>*)*"
                raise InputError(Problem(self.file, rule.line, cause)) from error
            string = string.replace("{}", "")
        return np.frombuffer(string.encode("utf-32-le"), "<u4")


def _matching_symbols(pattern: str, symbols: list[str]) -> list[int]:
    """Return the indices of the symbols that match a pattern.

    A symbol also matches its literal spelling, so <PRP$> needs no backslash.
    """
    spelled = pattern.split("|")
    return [at for at, name in enumerate(symbols) if name in spelled or re.fullmatch(pattern, name)]


def _compile_rule(rule: ChunkRule, symbols: list[str]) -> tuple[ChunkRule, "regex.Pattern[str]"]:
    def letters(found: re.Match[str]) -> str:
        # "!" matches no item, and keeps the character class from being empty.
        return (
            f"[!{''.join(chr(_FIRST_LETTER + at) for at in _matching_symbols(found[1], symbols))}]"
        )

    shape, place, _ = _REWRITES[rule.action]
    parts = (TAG_PATTERN.sub(letters, part) for part in rule.parts)
    return rule, regex.compile(shape.format(*parts) + place, regex.MULTILINE)


def _words(text: Text, first: int, last: int) -> _Items:
    offsets = text.offsets[first : last + 1]
    places, ends = np.arange(offsets[0], offsets[-1]), offsets[1:] - offsets[0]
    start = np.insert(places, ends, 0)
    return _Items(np.insert(text.tags[places] + _FIRST_LETTER, ends, _END), start, start + 1)


def _group_chunks(items: _Items, marked: Array, letter: int) -> _Items:
    """Merge each run of items in braces into one item, whose character is ``letter``."""
    before = np.cumsum((marked != _OPEN) & (marked != _CLOSE))
    first, stop = before[marked == _OPEN], before[marked == _CLOSE]
    letters, end = items.letters.copy(), items.end.copy()
    letters[first], end[first] = letter, items.end[stop - 1]
    swallowed = np.zeros(len(letters) + 1, np.int64)
    swallowed[first + 1] += 1
    swallowed[stop] -= 1
    keep = np.cumsum(swallowed)[:-1] == 0
    return _Items(letters[keep], items.start[keep], end[keep])
