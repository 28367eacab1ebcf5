"""The base class of the readers of glossed text, and the code that builds a corpus from one."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import ClassVar

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.formats.base import Format
from engine.data.formats.glossed.roles import Roles, unassigned_names
from engine.data.formats.glossed.sentence import (
    UNALIGNED,
    AlignmentProblem,
    GlossedSentence,
    make_record,
)
from engine.data.formats.options import ROLES, ReadingOptions
from engine.support.errors import InputError, Problem
from engine.support.formatting import format_count, truncate

_TIME = re.compile(r"(?:(?:(\d{1,4}):)?(\d{1,4}):)?(\d{1,12}(?:[.,]\d*)?)")
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|millis\w*)\b", re.IGNORECASE)
_MOST_NAMES = 30
_REMEDY = "(--tier ROLE=NAME)"


class GlossedDocument:
    """A parsed file. ``tiers`` has the name and a first value of each tier that holds anything."""

    noun: ClassVar[str] = "tier"
    prefix: ClassVar[str] = ""
    # Where a role's values come from when it has no tier.
    defaults: ClassVar[Mapping[str, str]] = {}
    roles: ClassVar[tuple[str, ...]] = tuple(role for role in ROLES if role != "words")

    def __init__(self, text: str, builder: CorpusBuilder) -> None:
        self.builder = builder
        self.tiers: dict[str, str] = {}

    def guess(self, chosen: Roles) -> Roles:
        """Return the roles that the user chose, with a guess for each of the others."""
        raise NotImplementedError

    def sentences(self, roles: Roles) -> Iterator[GlossedSentence]:
        raise NotImplementedError

    def find(self, name: str) -> str | None:
        """Find the tier that a user means by a name, ignoring case and the marker prefix."""
        name = name.removeprefix(self.prefix)
        alike = (each for each in self.tiers if each.casefold() == name.casefold())
        return name if name in self.tiers else next(alike, None)

    def choose(self, options: ReadingOptions) -> tuple[Roles, list[str]]:
        """Return the user's choices that fit this file, and the tier names that the file lacks."""
        chosen: Roles = {}
        missing = []
        for role, names in options.names_by_role.items():
            role = "text" if role == "words" and role not in self.roles else role
            found = [tier for name in names if (tier := self.find(name))]
            if found or not names:
                chosen[role] = found
            else:
                missing += names
        return chosen, missing

    def format_names(self, names: list[str]) -> str:
        shown = ", ".join(self.prefix + truncate(name, 40) for name in names[:_MOST_NAMES])
        return shown + f" and {len(names) - _MOST_NAMES:,} more" * (len(names) > _MOST_NAMES)

    def describe(self, roles: Roles) -> str:
        taken = (f"{ROLES[r]} from {self.format_names(roles[r])}" for r in ROLES if roles.get(r))
        unused = unassigned_names(self.tiers, roles)
        return "; ".join(taken) + f". Not used: {self.format_names(unused)}" * bool(unused)


def _read(kind: type[GlossedDocument], options: ReadingOptions, text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    document = kind(text, builder)
    if not document.tiers:
        return builder.build()
    chosen, missing = document.choose(options)
    roles, names = document.guess(chosen), document.format_names(list(document.tiers))
    if not any(map(roles.get, ("text", "words", "morphemes"))):
        cause = f"no {kind.noun} seems to hold the text. Choose one of {names} (--tier text=NAME)"
        raise InputError(*builder.build().problems, Problem(file, 1, cause))
    builder.note(None, document.describe(roles))
    if missing:
        builder.warn(
            1,
            f"nothing is in a {kind.noun} called {document.format_names(missing)}, so another was "
            f"guessed. Choose one of {names} {_REMEDY}",
        )
    count, unaligned, wordless = 0, [], []
    for sentence in document.sentences(roles):
        _convert_times(sentence, roles)
        record = make_record(sentence, options)
        if not record.words:
            wordless.append(sentence)
            continue
        count += any(name in record.word_fields for name in ("morphemes", "gloss"))
        for flaw in sentence.flaws:
            where = f". That line is kept in the field {UNALIGNED}{flaw.role}" * bool(flaw.kept)
            builder.note(flaw.line, flaw.message + where)
        if lost := [f for f in sentence.flaws if f.kept and f.role in ("morphemes", "gloss")]:
            unaligned.append(lost[0].line)
            count += not record.word_fields
        builder.add(record)
    _report_wordless(wordless, builder)
    if len(unaligned) > 1 and 3 * len(unaligned) > count:
        builder.warn(
            unaligned[0],
            f"the glosses of {len(unaligned):,} of {format_count(count, 'glossed sentence')} "
            f"cannot be aligned with the words. Check what each {kind.noun} is taken for {_REMEDY}",
        )
    return builder.build()


def _report_wordless(sentences: list[GlossedSentence], builder: CorpusBuilder) -> None:
    """Report records with no words: as a problem if they have glosses, and otherwise in a note."""
    blank = []
    for sentence in sentences:
        if kept := next((flaw.kept for flaw in sentence.flaws if flaw.kept), ""):
            builder.report_problem(
                sentence.line, f"“{truncate(kept)}” has no words, and is left out"
            )
        else:
            blank.append(sentence.line)
    if blank:
        what = format_count(len(blank), "record has", "records have")
        builder.note(blank[0], f"passed over: {what} no text, first this one")


def _convert_times(sentence: GlossedSentence, roles: Roles) -> None:
    for role in ("start", "end"):
        if not (value := sentence.fields.pop(role, "")):
            continue
        if match := _TIME.fullmatch(value):
            hours, minutes, seconds = (float(n.replace(",", ".")) for n in match.groups("0"))
            unit = 1000 if any(map(_MILLISECONDS.search, roles.get(role, ()))) else 1
            sentence.fields[role] = f"{3600 * hours + 60 * minutes + seconds / unit:.3f}"
        else:
            message = f"“{truncate(value)}” is no time in seconds or as h:mm:ss"
            sentence.flaws.append(AlignmentProblem(sentence.line, message, role, value))


def format_seconds(milliseconds: float | None) -> str:
    return "" if milliseconds is None else f"{milliseconds / 1000:.3f}"


def glossed_format(
    name: str, title: str, recognise: Callable[[str], float], kind: type[GlossedDocument]
) -> Format:
    """Build the ``Format`` of a reader of glossed text, whose files ``kind`` parses."""
    return Format(
        name,
        title,
        recognise,
        partial(_read, kind, ReadingOptions()),
        reader_for=lambda options: partial(_read, kind, options),
        is_read_whole=True,
    )
