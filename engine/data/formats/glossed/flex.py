"""Read the interlinear XML of FieldWorks Language Explorer (FLEx).

A tier is named as in ELAN, by level, type and language: morph-gls-en.
"""

import html
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.interlinear import BOUNDARIES
from engine.data.formats.glossed.document import GlossedDocument, format_seconds, glossed_format
from engine.data.formats.glossed.morphemes import MISSING, Morpheme
from engine.data.formats.glossed.roles import Roles, guess_by_name, names_for_role, unassigned_names
from engine.data.formats.glossed.sentence import GlossedSentence, GlossedWord
from engine.data.formats.xml_sentences import parse_sentence_elements, strip_xml_comments
from engine.support import limits

_START = re.compile(r"\A\s*<(?s:.*?)(?<=<)interlinear-text[\s>]")
_STRUCTURE = re.compile(r"<(/?)(phrases|phrase|word)(?=[\s>/])([^<>]*)>")
_TEXT = re.compile(r"<interlinear-text[\s>]")
_TITLE = re.compile(r"<item\s[^<>]*?type=.title(-abbreviation)?[\"'][^<>]*>([^<]+)<")
_LONGEST_HEADER = 4000
# The marks before and after a morpheme of each type, for files that leave them out.
_MARKS = {
    "prefix": ("", "-"),
    "suffix": ("-", ""),
    "infix": ("-", "-"),
    "proclitic": ("", "="),
    "enclitic": ("=", ""),
}

Items = dict[str, str]


class _Phrase(NamedTuple):
    line: int
    attributes: dict[str, str]
    items: Items
    words: list[tuple[Items, list[tuple[str, Items]]]]


def recognise(sample: str) -> float:
    return 0.99 if _START.match(sample) else 0


def _with_phrase_elements(text: str) -> str:
    """Rename the phrases that some versions of FLEx call ``word``, and drop empty elements."""
    depth: int | None = None

    def rename(match: re.Match[str]) -> str:
        nonlocal depth
        closes, name, rest = match.groups()
        if rest.endswith("/"):
            return match[0] if name == "phrases" else "\n" * rest.count("\n")
        if name != "word":
            depth = 0 if name == "phrases" and not closes else None
        elif depth is not None:
            depth += -1 if closes else 1
            if depth == (0 if closes else 1):
                return f"<{closes}phrase{rest}>"
        return match[0]

    return _STRUCTURE.sub(rename, text)


class FlexDocument(GlossedDocument):
    roles = ("text", "words", "morphemes", "gloss", "class", "translation", "id")

    def __init__(self, text: str, builder: CorpusBuilder) -> None:
        super().__init__(text, builder)
        text = _with_phrase_elements(strip_xml_comments(text))
        self._counts: Counter[str] = Counter()
        self._titles = list(_titles(text))
        self._phrases: list[_Phrase] = []
        for line, phrase in parse_sentence_elements(text, "phrase", "word", builder):
            if _is_too_deep(phrase):
                builder.report_problem(line, f"{limits.xml_too_deep()}; the sentence is left out")
            else:
                items = self._items(phrase, "phrase")
                self._phrases.append(_Phrase(line, phrase.attrib, items, self._words(phrase)))
        if "</interlinear-text" not in text[text.rfind("<interlinear-text") :]:
            builder.report_problem(text.count("\n") + 1, "the file is cut short")

    def _words(self, phrase: Element) -> list[tuple[Items, list[tuple[str, Items]]]]:
        return [
            (
                self._items(word, "word"),
                [
                    (morph.get("type", ""), self._items(morph, "morph"))
                    # Any further analysis is an alternative to the first.
                    for morphemes in word.findall("morphemes")[:1]
                    for morph in morphemes.findall("morph")
                ],
            )
            for word in phrase.iter("word")
        ]

    def _items(self, element: Element, level: str) -> Items:
        items: Items = {}
        for item in element.findall("item"):
            kind = item.get("type", "")
            value = "".join(item.itertext()).strip()
            if kind == "msa":
                # The category comes first, and then any inflection class and features.
                value = value.partition("  ")[0]
            if not (value := " ".join(value.split())) or value in (MISSING, "<Not Sure>"):
                continue
            if kind == "punct":
                items.setdefault(kind, value)
                continue
            name = "-".join(filter(None, (level, kind, item.get("lang"))))
            items.setdefault(name, value)
            self.tiers.setdefault(name, value)
            self._counts[name] += 1
        return items

    def guess(self, chosen: Roles) -> Roles:
        names = [name for name, _ in self._counts.most_common()]
        roles = guess_by_name(names, self.roles, chosen)
        # Words and morphemes each have a gloss and a class, and either may be missing.
        for role in {"gloss", "class"} & roles.keys() - chosen.keys():
            level, _, language = [*roles[role][0].split("-", 2), ""][:3]
            others = names_for_role(role, unassigned_names(names, roles))
            roles[role] += [n for n in others if n.endswith(language) and not n.startswith(level)][
                :1
            ]
        return roles

    def sentences(self, roles: Roles) -> Iterator[GlossedSentence]:
        def value(items: Items, role: str) -> str:
            return next(filter(None, map(items.get, roles.get(role, ()))), "")

        def morpheme(kind: str, items: Items) -> Morpheme:
            form = value(items, "morphemes")
            if form and form == form.strip(BOUNDARIES):
                form = form.join(_MARKS.get(kind, ("", "")))
            return Morpheme(form, value(items, "gloss"), value(items, "class"))

        starts = [line for line, _ in self._titles]
        for line, attributes, items, found in self._phrases:
            words: list[GlossedWord] = []
            for own, morphs in found:
                if not (form := value(own, "words")) and "punct" in own:
                    words += map(GlossedWord, own["punct"].split())
                    continue
                # A word may be written in another writing system than the rest.
                form = form or next((v for n, v in own.items() if n.startswith("word-txt")), "")
                morphemes = [morpheme(*each) for each in morphs]
                words.append(GlossedWord(form, morphemes, value(own, "gloss"), value(own, "class")))
            text, number = value(items, "text"), value(items, "id")
            title = self._titles[at - 1][1] if (at := bisect_right(starts, line)) else ""
            fields = {
                "id": f"{title}.{number}" if title and number else number,
                "translation": value(items, "translation"),
                "speaker": attributes.get("speaker", "").strip(),
                "start": _time(attributes.get("begin-time-offset", "")),
                "end": _time(attributes.get("end-time-offset", "")),
            }
            yield GlossedSentence(line, words or list(map(GlossedWord, text.split())), fields, text)


def _is_too_deep(element: Element) -> bool:
    level = [element]
    for _ in range(limits.TREE_DEPTH):
        if not (level := [child for each in level for child in each]):
            return False
    return True


def _time(offset: str) -> str:
    return format_seconds(float(offset)) if offset.isdecimal() else offset


def _titles(text: str) -> Iterator[tuple[int, str]]:
    """Yield the first line and short title of each text. Sentence numbers restart in each text."""
    starts = [match.start() for match in _TEXT.finditer(text)]
    line = 1
    for before, start, end in zip([0, *starts], starts, [*starts[1:], len(text)], strict=False):
        line += text.count("\n", before, start)
        titles = _TITLE.findall(text, start, min(end, start + _LONGEST_HEADER))
        _, title = max(titles, key=lambda each: bool(each[0]), default=("", ""))
        yield line, "_".join(html.unescape(title).split())


FORMAT = glossed_format("flex", "FLEx interlinear XML", recognise, FlexDocument)
