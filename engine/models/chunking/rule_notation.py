"""Read a chunk grammar in the notation of NLTK's ``RegexpParser``, keeping each rule's line."""

import re
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from engine.models.chunking.notation_version import check_version
from engine.support.errors import InputError, Problem
from engine.support.formatting import truncate

TAG_PATTERN = re.compile(r"<([^<>{}]*)>")
_COMMENT = re.compile(r"((?:\\.|[^#])*)(.*)")
_TAGSET = re.compile(r"#\s*tagset:?\s+(\S+)\s*")
_LABEL = re.compile(r"([^<>{}:]*):(.*)")
_COUNT = r"\{(?:\d+,?\d*|,\d+)\}"
_TAGS = rf"((?:[^{{}}]|{_COUNT})*)"
_OPERATORS = re.compile(rf"(?:[()|?*+^$]|(?<=\(\?)(?:[:=!])|{_COUNT})*")
_SHAPES = "{…} to chunk, }…{ to strip, …}{… to split or …{}… to merge"
_ESCAPE_ADVICE = "; \\ before a sign makes it literal"
_MOST_REPEATS = 200


class ChunkAction(Enum):
    """What a rule does. Each value is a regular expression for the syntax of such a rule.

    A chunk rule may have a context on either side.
    """

    MERGE = rf"{_TAGS}\{{\}}{_TAGS}"
    SPLIT = rf"{_TAGS}\}}\{{{_TAGS}"
    STRIP = rf"\}}{_TAGS}\{{"
    CHUNK = rf"{_TAGS}\{{{_TAGS}\}}{_TAGS}"


class ChunkRule(NamedTuple):
    action: ChunkAction
    parts: tuple[str, ...]
    line: int


class Stage(NamedTuple):
    """The rules for one label. Later stages see each chunk as one item, tagged with that label."""

    label: str
    rules: list[ChunkRule]


@dataclass(frozen=True)
class RuleGrammar:
    """A cascade of stages. ``tagset`` is the profile named in a comment "# tagset NAME", if any."""

    stages: list[Stage]
    tagset: str = ""


class _RuleSyntaxError(Exception):
    pass


def read_rules(source: str, file: str = "grammar") -> RuleGrammar:
    """Parse a chunk grammar, or raise ``InputError`` with every mistake and its line."""
    check_version(source, file)
    stages: list[Stage] = []
    problems, tagset = [], ""
    for number, line in enumerate(re.split(r"\r\n?|\n", source.removeprefix("\ufeff")), 1):
        written, comment = _COMMENT.findall(line)[0]
        if named := _TAGSET.fullmatch(comment):
            tagset = named[1]
        try:
            _read_line(written.strip(), number, stages)
        except _RuleSyntaxError as mistake:
            problems.append(Problem(file, number, str(mistake)))
    if not problems and not any(stage.rules for stage in stages):
        problems.append(Problem(file, None, "there is no rule; write one such as NP: {<DT>?<NN>}"))
    if problems:
        raise InputError(*problems)
    return RuleGrammar(stages, tagset)


def _read_line(written: str, line: int, stages: list[Stage]) -> None:
    if labelled := _LABEL.fullmatch(written):
        label, written = labelled[1].strip(), labelled[2]
        stages.append(Stage(label, []))
        if len(label.split()) != 1 or not label.isprintable() or {*"()"} & {*label}:
            raise _RuleSyntaxError("a label is one word before the colon, as in NP: {<DT>?<NN>}")
    if written := "".join(written.split()):
        rule = _parse_rule(written, line)
        if not stages:
            raise _RuleSyntaxError("the first rule needs a label before it, as in NP: {<DT>?<NN>}")
        stages[-1].rules.append(rule)


def _parse_rule(written: str, line: int) -> ChunkRule:
    for action in ChunkAction:
        if found := re.fullmatch(action.value, written):
            for part in found.groups():
                _check(part)
            if not TAG_PATTERN.search(found[2] if action is ChunkAction.CHUNK else written):
                raise _RuleSyntaxError(
                    "this rule has no tag; write tags in angle brackets, such as <NN>"
                )
            return ChunkRule(action, found.groups(), line)
    if written.count("{") != written.count("}"):
        raise _RuleSyntaxError("the braces { and } do not pair up")
    raise _RuleSyntaxError(f"“{truncate(written, 30)}” is not a rule; write one a line: {_SHAPES}")


def _check(part: str) -> None:
    for between in TAG_PATTERN.split(part)[::2]:
        if "<" in between or ">" in between:
            raise _RuleSyntaxError("the angle brackets < and > do not pair up")
        if not _OPERATORS.fullmatch(between):
            raise _RuleSyntaxError(f"“{truncate(between, 30)}” is outside < >; write a tag as <NN>")
        if any(float(count) > _MOST_REPEATS for count in re.findall(r"\d+", between)):
            raise _RuleSyntaxError(f"a count cannot be above {_MOST_REPEATS}; use + or *")
    for pattern in TAG_PATTERN.findall(part):
        if not pattern:
            raise _RuleSyntaxError("<> has no tag in it")
        _compile(pattern, f"<{truncate(pattern, 30)}> is not a tag pattern", _ESCAPE_ADVICE)
    _compile(TAG_PATTERN.sub("t", part), "this rule cannot be read")


def _compile(pattern: str, complaint: str, advice: str = "") -> None:
    try:
        re.compile(pattern)
    except (re.error, RecursionError) as error:
        cause = getattr(error, "msg", "it is nested too deeply")
        raise _RuleSyntaxError(f"{complaint} ({cause}){advice}") from error
