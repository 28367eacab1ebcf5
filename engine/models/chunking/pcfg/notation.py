"""Read a PCFG from text. docs/reference/rule-files.md describes the notation."""

import re
from collections.abc import Collection

from engine.models.chunking.notation_version import check_version
from engine.models.chunking.pcfg.grammar import Pcfg, PcfgRule, Robustness
from engine.models.chunking.pcfg.templates import NotationError, expand_variables
from engine.models.chunking.pcfg.validation import find_errors
from engine.support.errors import InputError, Problem
from engine.support.formatting import truncate

_COMMENT = re.compile(r"(^|\s)#.*")
_ARROW = re.compile("->|→")
_TOKEN = re.compile(r"\[[^\[\]]*\]?|[^\s\[]+")
# Angle brackets are kept for the symbols that the engine adds.
_SYMBOL = re.compile(r"[^\s\[\]'<>|@]+")
_LIGHTEST, _HEAVIEST = 1e-100, 1e100


def read_grammar(
    text: str,
    file: str = "grammar",
    tags: Collection[str] | None = None,
    robustness: Robustness = Robustness.NONE,
) -> Pcfg:
    """Parse and validate the text of a grammar.

    Args:
        file: The grammar's name in error messages.
        tags: The tags that input can have, or None to accept any tag.
        robustness: Applies unless the grammar has a ``@robust`` line.

    Raises:
        InputError: With every mistake and its line.

    >>> read_grammar("NP -> ART NN' [3] | PPER").rules[0]
    PcfgRule(mother='NP', daughters=('ART', 'NN'), head=1, weight=3.0, line=1)
    """
    check_version(text, file)
    draft, problems = _GrammarBuilder(robustness), []
    for number, line in enumerate(re.split(r"\r\n?|\n", text.removeprefix("\ufeff")), 1):
        try:
            draft.read(_COMMENT.sub("", line).strip(), number)
        except NotationError as mistake:
            problems.append(Problem(file, number, str(mistake)))
    if not problems and not draft.rules:
        problems.append(Problem(file, None, "there is no rule; write one such as NP -> ART NN'"))
    if problems:
        raise InputError(*problems)
    grammar = draft.build()
    # Keep one error per line. A line with variables would otherwise repeat it for each value.
    found = dict(reversed(list(find_errors(grammar, draft.lines, tags))))
    if found:
        raise InputError(*(Problem(file, line, found[line]) for line in sorted(found)))
    return grammar


class _GrammarBuilder:
    def __init__(self, robustness: Robustness) -> None:
        self.variables: dict[str, list[str]] = {}
        self.rules: dict[tuple[str, tuple[str, ...], int], PcfgRule] = {}
        self.start = ""
        self.chunks: list[str] = []
        self.robustness = robustness
        self.pieces: dict[str, float] = {}
        self.lines: dict[tuple[str, str], int] = {}

    def read(self, line: str, number: int) -> None:
        if line.startswith("@"):
            keyword, *rest = line.split(None, 1)
            self._declare(keyword, "".join(rest), number)
        elif line:
            self._add_rules(line, number)

    def build(self) -> Pcfg:
        rules = tuple(self.rules.values())
        chunks = tuple(dict.fromkeys(self.chunks))
        return Pcfg(rules, self.start or rules[0].mother, chunks, self.robustness, self.pieces)

    def _declare(self, keyword: str, rest: str, number: int) -> None:
        if keyword == "@values":
            found = re.fullmatch(r"(\w+)\s*=\s*(\S.*)", rest)
            if not found:
                raise NotationError("values are declared like this: @values c = Nom Acc Dat Gen")
            self.variables[found[1]] = [_validate_symbol(value) for value in found[2].split()]
        elif keyword == "@robust":
            if rest not in tuple(Robustness):
                raise NotationError(f"@robust takes one of: {', '.join(Robustness)}")
            self.robustness = Robustness(rest)
            self.lines[keyword, ""] = number
        elif keyword == "@start":
            if self.start or len(rest.split()) != 1:
                raise NotationError("a grammar has one @start line, which names one category")
            self.start = _validate_symbol(rest)
            self.lines[keyword, rest] = number
        elif keyword == "@chunks":
            for written in rest.split():
                for name in expand_variables(written, self.variables):
                    self.chunks.append(_validate_symbol(name))
                    self.lines[keyword, name] = number
        elif keyword == "@pieces":
            for alternative in rest.split("|"):
                for written in expand_variables(alternative, self.variables):
                    names, weight = _split_weight(written)
                    for name in names:
                        self.pieces[_validate_symbol(name)] = weight
                        self.lines[keyword, name] = number
        else:
            known = "@values, @start, @chunks, @robust or @pieces"
            raise NotationError(f"“{truncate(keyword)}” is not a declaration; use {known}")

    def _add_rules(self, line: str, number: int) -> None:
        sides = _ARROW.split(line)
        if len(sides) != 2 or len(sides[0].split()) != 1:
            raise NotationError(
                "a rule is one category, one arrow and its daughters: NP -> ART NN'"
            )
        for alternative in sides[1].split("|"):
            for written in expand_variables(f"{sides[0]} {alternative}", self.variables):
                rule = _parse_rule(written, number)
                earlier = self.rules.get(rule[:3])
                if earlier:
                    rule = earlier._replace(weight=earlier.weight + rule.weight)
                self.rules[rule[:3]] = rule


def _parse_rule(written: str, line: int) -> PcfgRule:
    names, weight = _split_weight(written)
    if len(names) < 2:
        raise NotationError("a rule needs at least one daughter")
    mother, *daughters = names
    heads = [at for at, name in enumerate(daughters) if name.endswith("'")]
    if len(heads) > 1 or (not heads and len(daughters) > 1):
        raise NotationError(
            "mark exactly one daughter as the head, with an apostrophe: NP -> ART NN'"
        )
    symbols = tuple(_validate_symbol(name.removesuffix("'")) for name in daughters)
    return PcfgRule(_validate_symbol(mother), symbols, heads[0] if heads else 0, weight, line)


def _split_weight(written: str) -> tuple[list[str], float]:
    tokens = _TOKEN.findall(written)
    if not tokens or not tokens[-1].startswith("["):
        return tokens, 1.0
    try:
        weight = float(tokens[-1][1:-1]) if tokens[-1].endswith("]") else 0
    except ValueError:
        weight = 0
    if not _LIGHTEST <= weight <= _HEAVIEST:
        raise NotationError(
            f"“{truncate(tokens[-1])}” is not a weight; write a number above 0: [0.5]"
        )
    return tokens[:-1], weight


def _validate_symbol(name: str) -> str:
    if name.startswith("["):
        raise NotationError("a weight comes last; put | between alternatives")
    if not _SYMBOL.fullmatch(name):
        raise NotationError(f"“{truncate(name)}” cannot be a name: [ ] ' < > | and @ are reserved")
    return name
