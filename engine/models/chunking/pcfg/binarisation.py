"""Head-outward binarisation of a PCFG into the integer arrays that the parser's kernels read."""

from typing import NamedTuple

import numpy as np

from engine.data.corpus.table import StringPool
from engine.models.chunking.pcfg.grammar import Pcfg, PcfgRule
from engine.models.chunking.pcfg.robustness import generate_top_rules
from engine.models.chunking.pcfg.validation import sort_unary_symbols
from engine.support.arrays import offsets_from


class _BinaryStep(NamedTuple):
    left: int
    right: int
    mother: int
    rule: int
    head_is_right: int
    attachment: int


class BinarisedGrammar:
    """A binarised grammar. Each *step* is a unary or binary rule.

    Long rules are built outwards from the head, so each binary step attaches one daughter to the
    head. The steps are sorted by ``left``. The daughter of a unary rule has a lower symbol number
    than its mother.

    Attributes:
        rules: The grammar's own rules, followed by the generated ones.
        by_left: (symbols + 1,). The first step that has each symbol as its left daughter.
        right: (steps,). The right daughter, or -1 for a unary step.
        rule: (steps,). The rule that the step completes, or -1.
        attachment: (steps,). A number for the attached daughter's category and the rule's mother.
    """

    def __init__(self, grammar: Pcfg) -> None:
        self.grammar = grammar
        self.rules = (*grammar.rules, *generate_top_rules(grammar))
        self._symbols, self._attachments = StringPool(sort_unary_symbols(self.rules)), StringPool()
        steps = {step for at, rule in enumerate(self.rules) for step in self._binarise(rule, at)}
        columns = np.array(sorted(steps), np.int32).T.copy()
        self.left, self.right, self.mother, self.rule, self.head_is_right, self.attachment = columns
        self.symbols = self._symbols.listed()
        self.numbers = {name: number for number, name in enumerate(self.symbols)}
        self.by_left = offsets_from(np.bincount(self.left, minlength=len(self.symbols)))
        self.rule_mothers = np.array([self.numbers[rule.mother] for rule in self.rules], np.int64)
        own = grammar.categories | grammar.tags
        self.chunk_labels = np.array(
            [grammar.chunk_label(name) if name in own else -1 for name in self.symbols], np.int32
        )

    def __len__(self) -> int:
        return len(self.left)

    def _binarise(self, rule: PcfgRule, index: int) -> list[_BinaryStep]:
        number, daughters = self._symbols.number, rule.daughters
        grown = number(daughters[rule.head])
        if len(daughters) == 1:
            return [_BinaryStep(grown, -1, number(rule.mother), index, 0, -1)]
        steps = []
        order = [*range(rule.head + 1, len(daughters)), *reversed(range(rule.head))]
        for at in order:
            leftwards, last = at < rule.head, at == order[-1]
            pair = (number(daughters[at]), grown) if leftwards else (grown, number(daughters[at]))
            # Rules of one mother that start alike share their first steps.
            grown = number(rule.mother if last else f"<{rule.mother} {pair} {leftwards}>")
            attachment = self._attachments.number(f"{daughters[at]} {rule.mother}")
            steps.append(_BinaryStep(*pair, grown, index if last else -1, leftwards, attachment))
        return steps
