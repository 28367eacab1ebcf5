"""Expand the variables in a PCFG's text, by which one line gives a rule for each case or gender."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod

_VARIABLE = re.compile(r"\{(\w+)(?::([^{}\s]*))?\}")
MAX_EXPANSIONS = 10_000


class NotationError(Exception):
    """A syntax error in one line of a grammar."""


def expand_variables(line: str, variables: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Yield the line for each combination of values. ``{c:Nom,Acc}`` allows only those listed.

    >>> list(expand_variables("NP.{c:Nom,Acc} -> N.{c}", {"c": ["Nom", "Acc", "Dat"]}))
    ['NP.Nom -> N.Nom', 'NP.Acc -> N.Acc']
    """
    if re.search("[{}]", _VARIABLE.sub("", line)):
        raise NotationError("a variable is written as {name} or {name:Value,Value}, with no spaces")
    allowed: dict[str, Sequence[str]] = {}
    for name, listed in _VARIABLE.findall(line):
        if name not in variables:
            raise NotationError(
                f"{{{name}}} has no values; put “@values {name} = …” above this line"
            )
        wanted = listed.split(",") if listed else variables[name]
        for value in wanted:
            if value not in variables[name]:
                known = " ".join(variables[name])
                raise NotationError(f"“{value}” is not a value of {{{name}}}, which has: {known}")
        allowed[name] = [value for value in allowed.get(name, wanted) if value in wanted]
        if not allowed[name]:
            raise NotationError(f"the lists given for {{{name}}} have no value in common")
    if prod(map(len, allowed.values())) > MAX_EXPANSIONS:
        raise NotationError(f"this line stands for more than {MAX_EXPANSIONS:,} rules")
    for values in product(*allowed.values()):
        yield _substitute(line, dict(zip(allowed, values, strict=True)))


def _substitute(line: str, chosen: Mapping[str, str]) -> str:
    return _VARIABLE.sub(lambda found: chosen[found[1]], line)
