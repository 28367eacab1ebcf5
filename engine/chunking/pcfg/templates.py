"""Expand the variables in a PCFG's text, by which one line gives a rule for each case or gender."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod

_VARIABLE = re.compile(r"\{(\w+)(?::([^{}\s]*))?\}")
MOST_EXPANSIONS = 10_000


class Mistake(Exception):
    """A syntax error in one line of a grammar."""


def expanded(line: str, variables: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Yield the line for each combination of values. ``{c:Nom,Acc}`` allows only those listed.

    >>> list(expanded("NP.{c:Nom,Acc} -> N.{c}", {"c": ["Nom", "Acc", "Dat"]}))
    ['NP.Nom -> N.Nom', 'NP.Acc -> N.Acc']
    """
    if re.search("[{}]", _VARIABLE.sub("", line)):
        raise Mistake("a variable is written as {name} or {name:Value,Value}, with no spaces")
    allowed: dict[str, Sequence[str]] = {}
    for name, listed in _VARIABLE.findall(line):
        if name not in variables:
            raise Mistake(f"{{{name}}} has no values; put “@values {name} = …” above this line")
        wanted = listed.split(",") if listed else variables[name]
        for value in wanted:
            if value not in variables[name]:
                known = " ".join(variables[name])
                raise Mistake(f"“{value}” is not a value of {{{name}}}, which has: {known}")
        allowed[name] = [value for value in allowed.get(name, wanted) if value in wanted]
        if not allowed[name]:
            raise Mistake(f"the lists given for {{{name}}} have no value in common")
    if prod(map(len, allowed.values())) > MOST_EXPANSIONS:
        raise Mistake(f"this line stands for more than {MOST_EXPANSIONS:,} rules")
    for values in product(*allowed.values()):
        yield _filled(line, dict(zip(allowed, values, strict=True)))


def _filled(line: str, chosen: Mapping[str, str]) -> str:
    return _VARIABLE.sub(lambda found: chosen[found[1]], line)
