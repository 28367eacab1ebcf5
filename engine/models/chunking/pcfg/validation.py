"""Validate a PCFG as a whole: undefined symbols, unary cycles and unproductive categories."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from engine.models.chunking.pcfg.grammar import Pcfg, PcfgRule, Robustness
from engine.models.chunking.pcfg.robustness import MAX_RULES, rule_count

LineError = tuple[int, str]


def sort_unary_symbols(rules: Iterable[PcfgRule]) -> list[str]:
    """Sort the symbols of unary rules topologically, daughters first. Raises ``CycleError``."""
    order: TopologicalSorter[str] = TopologicalSorter()
    for rule in rules:
        if len(rule.daughters) == 1:
            order.add(rule.mother, rule.daughters[0])
    return list(order.static_order())


def find_errors(
    grammar: Pcfg, declared: Mapping[tuple[str, str], int], tags: Collection[str] | None
) -> Iterator[LineError]:
    """Yield the line and message of each error in a grammar.

    Args:
        declared: The line of each declaration, by its keyword and name.
        tags: The tags that input can have, or None to accept any tag.
    """
    symbols = grammar.categories | grammar.tags
    for (keyword, name), line in declared.items():
        if keyword == "@start" and name not in grammar.categories:
            yield line, f"no rule builds the start category {name}"
        elif keyword == "@chunks" and not any(f"{s}.".startswith(f"{name}.") for s in symbols):
            yield line, f"no rule builds the chunk category {name}"
        elif keyword == "@pieces" and tags is not None and name not in grammar.categories:
            yield from _unknown(name, line, grammar, tags)
        elif keyword == "@robust" and rule_count(grammar) > MAX_RULES:
            yield line, f"this makes more than {MAX_RULES:,} rules; list fewer @pieces"
        if keyword == "@pieces" and grammar.robustness is Robustness.NONE:
            yield line, f"@pieces needs a line such as “@robust {Robustness.BIGRAM}”"
    if tags is not None:
        yield from _misused_tags(grammar, tags)
    yield from _find_unary_cycles(grammar)
    yield from _find_unproductive(grammar)


def _misused_tags(grammar: Pcfg, tags: Collection[str]) -> Iterator[LineError]:
    told = set()
    for rule in grammar.rules:
        line = rule.line or 0
        if rule.mother in tags:
            yield line, f"{rule.mother} is a tag, so no rule can build it; choose another name"
        for name in rule.daughters:
            if name in grammar.tags and name not in tags and line not in told:
                told.add(line)
                yield from _unknown(name, line, grammar, tags)


def _unknown(name: str, line: int, grammar: Pcfg, tags: Collection[str]) -> Iterator[LineError]:
    if name not in tags:
        near = get_close_matches(name, sorted({*tags, *grammar.categories}), 1)
        hint = f"; did you mean {near[0]}?" if near else ""
        yield line, f"{name} is not a tag, and no rule builds it{hint}"


def _find_unary_cycles(grammar: Pcfg) -> Iterator[LineError]:
    try:
        sort_unary_symbols(grammar.rules)
    except CycleError as error:
        circle = error.args[1][::-1]
        links = {(circle[at], (circle[at + 1],)) for at in range(len(circle) - 1)}
        line = max(rule.line or 0 for rule in grammar.rules if rule[:2] in links)
        yield line, f"these rules go round in a circle: {' -> '.join(circle)}"


def _find_unproductive(grammar: Pcfg) -> Iterator[LineError]:
    finished, waiting = set(grammar.tags), list(grammar.rules)
    while ready := {rule.mother for rule in waiting if finished.issuperset(rule.daughters)}:
        finished |= ready
        waiting = [rule for rule in waiting if rule.mother not in finished]
    # Prefer the self-recursive rules. Reporting every rule that uses them would hide the cause.
    for rule in [rule for rule in waiting if rule.mother in rule.daughters] or waiting:
        yield rule.line or 0, f"{rule.mother} never ends: none of its rules leads to tags alone"
