"""Export automata as a PCW grammar (probabilistic constrained W-grammar) or an equivalent PCFG."""

import re
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from string import digits
from typing import NamedTuple

import numpy as np

from engine.models.automata.automaton import CHILDREN, LEFT, POOLED, SIDES, AutomatonKey
from engine.models.automata.model import Automata
from engine.support.errors import InputError, SettingError

START, _SENTENCE = "START", "⟨sentence⟩"
PSEUDO, META = "pseudo", "meta"
GRAMMAR_FORMATS = {".pcw": "PCW grammar", ".pcfg": "PCFG for NLTK"}
State = tuple[AutomatonKey, int]


class PcwRule(NamedTuple):
    """A pseudo-rule or meta-rule of a PCW grammar. Terminals in the body are in quotes."""

    kind: str
    head: str
    body: tuple[str, ...]
    probability: float


def _state_name(state: State, spelled: Callable[[str], str] = str) -> str:
    (head, side), number = state
    return f"{spelled(head)}/{side[0].upper()}{number}"


def _reachable(model: Automata, starts: list[State]) -> list[State]:
    """The states reachable from ``starts``. A pooled automaton's state 0 may not be among them."""
    queue = list(dict.fromkeys(starts))
    seen = set(queue)
    for key, state in queue:
        fresh = {(key, move.target) for move in model[key].transitions[state].values()} - seen
        seen |= fresh
        queue += fresh
    return sorted(seen)


def _starts(model: Automata) -> dict[str, list[State]]:
    sides = [CHILDREN] if any(side == CHILDREN for _, side in model) else SIDES
    found = {tag: [model.start(tag, side) for side in sides] for tag in sorted(model.alphabet)}
    return {tag: list(filter(None, starts)) for tag, starts in found.items() if all(starts)}


def _roots(model: Automata) -> Iterator[tuple[str, float]]:
    total = sum(model.roots.values())
    for tag, weight in sorted(model.roots.items(), key=lambda root: -root[1]):
        yield tag, weight / total


def pcw_rules(model: Automata) -> list[PcwRule]:
    """List the rules of the PCW grammar.

    Pseudo-rules put a head between two variables, and meta-rules spell the variables out.

    The variable ``NN/L2`` is state 2 of the left automaton of NN.
    """
    model = model.in_use
    starts = _starts(model)
    rules = [PcwRule(PSEUDO, _SENTENCE, (tag,), share) for tag, share in _roots(model)]
    for tag, states in starts.items():
        left, *right = map(_state_name, states)
        rules.append(PcwRule(PSEUDO, tag, (left, f'"{tag}"', *right) if right else (left,), 1.0))
    for key, state in _reachable(model, [state for pair in starts.values() for state in pair]):
        name = _state_name((key, state))
        for step in model[key].steps(state):
            body = (step.symbol, _state_name((key, step.target)))
            rules.append(
                PcwRule(META, name, body[::-1] if key[1] == LEFT else body, step.probability)
            )
        if stop := model[key].stop(state):
            rules.append(PcwRule(META, name, (), stop))
    return rules


def rules_of(rules: list[PcwRule], model: Automata, key: AutomatonKey) -> list[PcwRule]:
    """Select the rules that come from the automaton of one tag and side."""
    variable = _state_name(((POOLED if model.pooled else key[0], key[1]), 0)).removesuffix("0")
    return [
        rule
        for rule in rules
        if (rule.head == key[0] if rule.kind == PSEUDO else rule.head.rstrip(digits) == variable)
    ]


def pcw_text(model: Automata) -> str:
    lines = ["# PCW grammar, version 1. -s-> marks a pseudo-rule and -m-> a meta-rule."]
    for kind, head, body, probability in pcw_rules(model):
        lines.append(
            f"{head} -{'s' if kind == PSEUDO else 'm'}-> {' '.join(body) or 'ε'} [{probability!r}]"
        )
    return "\n".join(lines) + "\n"


def _escape_tag(tag: str) -> str:
    """Escape a tag so that it is a valid NLTK nonterminal.

    >>> _escape_tag("PRP$")
    'PRP_24_'
    """
    return re.sub(r"\W|_|^(?=START$)", lambda sign: f"_{ord(sign[0] or '_'):x}_", tag)


def _quote_terminal(tag: str) -> str:
    if "'" in tag and '"' in tag:
        raise InputError(f"NLTK's grammars cannot hold the tag {tag}, with both kinds of quote.")
    return f'"{tag}"' if "'" in tag else f"'{tag}'"


def pcfg_text(model: Automata) -> str:
    """Write the equivalent PCFG, for ``nltk.PCFG.fromstring``.

    NLTK's parsers take no empty rule. So a state stands for one dependent or more, and the
    probability of none moves up to the rule that names the state.
    """
    if not model.roots:
        raise SettingError("only automata for dependents make a PCFG; write a .pcw file instead")
    model = model.in_use
    starts = _starts(model)

    def options(state: State) -> list[tuple[list[str], float]]:
        stop = model[state[0]].stop(state[1])
        both = [([_state_name(state, _escape_tag)], 1 - stop), ([], stop)]
        return [option for option in both if option[1] > 0]

    rules = [(START, [_escape_tag(tag)], share) for tag, share in _roots(model)]
    for tag, (left, right) in starts.items():
        for (before, one), (after, other) in product(options(left), options(right)):
            rules.append((_escape_tag(tag), [*before, _quote_terminal(tag), *after], one * other))
    for key, state in _reachable(model, [state for pair in starts.values() for state in pair]):
        name, going_on = _state_name((key, state), _escape_tag), 1 - model[key].stop(state)
        for step in model[key].steps(state):
            for rest, share in options((key, step.target)):
                body = [_escape_tag(step.symbol), *rest][:: -1 if key[1] == LEFT else 1]
                rules.append((name, body, min(step.probability * share / going_on, 1.0)))
    return "".join(
        f"{head} -> {' '.join(body)} [{np.format_float_positional(share, trim='0')}]\n"
        for head, body, share in rules
    )


def grammar_writer(path: Path) -> Callable[[Automata], str]:
    """Choose the function that writes a grammar, by the file's ending."""
    if path.suffix.lower() not in GRAMMAR_FORMATS:
        raise SettingError(f"a grammar's file must end in {' or '.join(GRAMMAR_FORMATS)}: {path}")
    return pcfg_text if path.suffix.lower() == ".pcfg" else pcw_text
