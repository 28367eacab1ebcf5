"""Read Toolbox, Shoebox and other text whose lines each start with a backslash and a marker."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from engine.data.corpus.builder import CorpusBuilder
from engine.data.formats.columns import is_final_mark
from engine.data.formats.glossed.alignment import (
    InterlinearLine,
    align_lines,
    find_rulers,
    split_line,
)
from engine.data.formats.glossed.document import GlossedDocument, glossed_format
from engine.data.formats.glossed.roles import Roles, guess_by_content, guess_by_name
from engine.data.formats.glossed.sentence import GlossedSentence
from engine.data.formats.glossed.similarity import spelling_similarity
from engine.support.errors import InputError, Problem
from engine.support.formatting import truncate

_MARKER = re.compile(r"[^\S\n]*\\([^\s\\{]+)(?:\s|$)")
_OTHER_LANGUAGES = re.compile(
    r"^\s*\\(v \d|(Tree|documentclass|usepackage|begin|gll+|glt|item|pex)\b|gla\b.*//)",
    re.MULTILINE,
)
_INTERLINEAR = ("text", "morphemes", "gloss", "class")
_SAMPLE = 300


class _Field(NamedTuple):
    marker: str
    line: int
    value: str

    def as_line(self) -> InterlinearLine:
        return split_line(self.line, self.value, len(self.marker))


def recognise(sample: str) -> float:
    if "\\" not in sample:
        return 0
    lines = list(islice(filter(str.strip, sample.split("\n")), _SAMPLE))
    marked = sum(bool(_MARKER.match(line)) for line in lines)
    if sample.lstrip().startswith("\\_sh "):
        return 0.97
    if marked < 2 or _OTHER_LANGUAGES.search(sample):
        return 0
    return 0.9 if marked >= (0.2 if _MARKER.match(lines[0]) else 0.4) * len(lines) else 0


class ToolboxDocument(GlossedDocument):
    noun, prefix = "marker", "\\"

    def __init__(self, text: str, builder: CorpusBuilder) -> None:
        super().__init__(text, builder)
        found: list[tuple[str, int, list[str]]] = []
        for number, line in enumerate(text.split("\n"), 1):
            if match := _MARKER.match(line):
                found.append((match[1], number, [line[match.end() :].rstrip()]))
            elif found and line.strip():
                found[-1][2].append(line.strip())
            elif line.strip():
                builder.note(number, f"“{truncate(line)}” has no marker, and is passed over")
        self._fields = [_Field(m, n, " ".join(rows)) for m, n, rows in found if m[0] != "_"]
        for marker, _, value in self._fields:
            if value and marker not in self.tiers:
                self.tiers[marker] = " ".join(value.split())
        self._counts = Counter(each.marker for each in self._fields)

    def guess(self, chosen: Roles) -> Roles:
        # A reference separates sentences even when it is empty.
        names = [name for name in self._counts if name in self.tiers or name == "ref"]
        if "lx" in names and "tx" not in names and not chosen.get("text"):
            return self._dictionary_roles(chosen)
        roles = guess_by_name([name for name in names if name != "id"], self.roles, chosen)
        roles = guess_by_content(list(islice(self._samples(), _SAMPLE)), names, roles)
        # \id names a whole text, unless each sentence has one.
        ends = [self._counts[name] for r in ("translation", "text") for name in roles.get(r, ())]
        if "id" not in chosen and roles.get("id", ["id"]) == ["id"]:
            is_reference = ends and 2 * self._counts["id"] > ends[0]
            roles["id"] = ["id"] if is_reference else []
        return roles

    def _dictionary_roles(self, chosen: Roles) -> Roles:
        """Choose roles in an MDF dictionary, whose glosses belong to headwords, not examples."""
        if "xv" not in self.tiers:
            cause = (
                "this is a Toolbox dictionary with no example sentences (\\xv). Open a file of "
                "texts, or name the marker that holds them (--tier text=NAME)"
            )
            raise InputError(Problem(self.builder.file, self._fields[0].line, cause))
        translations: list[str] = [name for name in ("xe", "xn", "xr") if name in self.tiers]
        return {"text": ["xv"], "translation": translations[:1], **chosen}

    def _samples(self) -> Iterator[dict[str, str]]:
        """Runs of fields in which no marker comes twice."""
        usual = max(self._counts.values()) / 4
        sample: dict[str, str] = {}
        for marker, _, value in self._fields:
            if marker in sample and self._counts[marker] >= usual:
                yield sample
                sample = {}
            sample[marker] = value.strip()
        yield sample

    def sentences(self, roles: Roles) -> Iterator[GlossedSentence]:
        role_of = {names[0]: role for role, names in reversed(roles.items()) if names}
        first = next(roles[role][0] for role in ("text", "morphemes") if roles.get(role))
        records = [
            (each, _split_bundles(each, role_of, first)) for each in self._records(role_of, first)
        ]
        bundles = (lines for _, each in records for lines, _ in each)
        stacks = (filter(None, map(lines.get, _INTERLINEAR)) for lines in bundles)
        pairs = chain.from_iterable(map(pairwise, stacks))
        rulers = find_rulers(islice(pairs, _SAMPLE))
        for fields, found in records:
            sentence = GlossedSentence(fields[0].line, [])
            for lines, guides in found:
                words, flaws = align_lines(lines, rulers, guides)
                sentence.words += words
                sentence.flaws += flaws
            values: dict[str, list[str]] = {}
            for marker, _, value in fields:
                if (role := role_of.get(marker)) and role not in _INTERLINEAR and value:
                    values.setdefault(role, []).append(" ".join(value.split()))
            for role, each in values.items():
                is_joined = role == "translation"
                sentence.fields[role] = " ".join(each) if is_joined else each[-(role == "end")]
            yield sentence

    def _records(self, role_of: dict[str, str], first: str) -> Iterator[list[_Field]]:
        """Each sentence's fields. ``first`` is the marker of its top line."""
        counts = {role: self._counts[marker] for marker, role in role_of.items()}
        is_wrapped = 0 < 5 * counts.get("translation", 0) < 4 * self._counts[first]
        sections: list[list[_Field]] = [[]]
        for each in self._fields:
            if role_of.get(each.marker) == "id" or each.marker in ("id", "lx"):
                sections.append([])
            sections[-1].append(each)
        for section in sections:
            used = [each for each in section if each.marker in role_of]
            if not used:
                continue
            has_reference = role_of.get(section[0].marker) == "id"
            ends = sum(role_of[each.marker] == "translation" for each in used)
            if has_reference and ends < 2:
                yield section
            else:
                yield from _split_sentences(section, role_of, first, has_reference, is_wrapped)


def _split_sentences(
    fields: list[_Field], role_of: dict[str, str], first: str, has_reference: bool, is_wrapped: bool
) -> Iterator[list[_Field]]:
    """Split fields into sentences at translations or final punctuation, for want of references."""
    opener = next(f.marker for f in fields if role_of.get(f.marker, "id") != "id")
    opener = first if role_of[opener] in _INTERLINEAR else opener
    record: list[_Field] = []
    seen: dict[str, str] = {}
    for each in fields:
        role = role_of.get(each.marker, "")
        if role not in seen:
            is_new = False
        elif role_of[opener] not in _INTERLINEAR:
            is_new = each.marker == opener and not seen.keys().isdisjoint(_INTERLINEAR)
        elif "translation" in seen:
            is_new = role in _INTERLINEAR
        else:
            runs_on = has_reference or (is_wrapped and not is_final_mark(seen[role][-1:]))
            is_new = each.marker == first and not runs_on
        # A sentence that has lost its top line must not take the next one's.
        if is_new or (each.marker == first == opener and "translation" in seen):
            yield record
            record, seen = [], {}
        if record or role:
            record.append(each)
        if role:
            seen[role] = each.value
    if record:
        yield record


def _split_bundles(
    fields: Sequence[_Field], role_of: dict[str, str], first: str
) -> list[tuple[dict[str, InterlinearLine], list[InterlinearLine]]]:
    """Split a wrapped sentence into its bundles of lines, each with its guides for alignment."""
    bundles: list[tuple[dict[str, list[_Field]], list[_Field]]] = []
    for each in fields:
        role = role_of.get(each.marker, "")
        if role in _INTERLINEAR:
            if not bundles or (each.marker == first and role in bundles[-1][0]):
                bundles.append(({}, []))
            bundles[-1][0].setdefault(role, []).append(each)
        elif bundles and not role and list(bundles[-1][0]) == ["text"]:
            lines, guides = bundles[-1]
            guides += [each] * (spelling_similarity(each.value, lines["text"][0].value) > 0.5)
    # All lines of the text may come first, and then all lines of each other kind.
    repeats = max(map(len, bundles[-1][0].values())) if bundles else 0
    if repeats == len(bundles) > 1 and all(len(lines) == 1 for lines, _ in bundles[:-1]):
        top = role_of[first]
        bundles = [({**bundles[-1][0], top: [lines[top][0] for lines, _ in bundles]}, [])]
    return [
        ({role: _as_line(each) for role, each in lines.items()}, [g.as_line() for g in guides])
        for lines, guides in bundles
    ]


def _as_line(fields: Sequence[_Field]) -> InterlinearLine:
    if len(fields) == 1:
        return fields[0].as_line()
    return InterlinearLine(fields[0].line, [cell for each in fields for cell in each.value.split()])


FORMAT = glossed_format(
    "toolbox", "Toolbox or other backslash-coded text", recognise, ToolboxDocument
)
