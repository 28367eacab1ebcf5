"""Searching for a smallest grammar: alternate repeat replacement and minimal parsing.

The search stops when neither step makes the grammar smaller.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.models.induction.base import Evidence
from engine.models.induction.smallest_grammar.model import SmallestGrammar, terminal_stream
from engine.models.induction.smallest_grammar.parsing import (
    MinimalParser,
    String,
    expand_rules,
    split_stream,
)
from engine.models.induction.smallest_grammar.repeats import replace_best_repeats, saving
from engine.models.induction.symbol_stream import BOUNDARY, RESERVED, SymbolAlphabet
from engine.support.arrays import Ints
from engine.support.formatting import format_count
from engine.support.options import option
from engine.support.progress import Progress


@dataclass(frozen=True)
class SmallestGrammarOptions:
    over: Literal["tags", "words"] = option(
        "tags", "Look for repeated sequences of tags, or of the words themselves."
    )
    minimal_parsing: bool = option(
        True, "Parse again with the chosen repeats as briefly as possible, and drop idle rules."
    )


def learn(evidence: Evidence, options: SmallestGrammarOptions) -> SmallestGrammar:
    content, over_words = evidence.text.content, options.over == "words"
    if over_words:
        words = sorted({content.vocabulary[word] for word in np.unique(content.words).tolist()})
        alphabet = SymbolAlphabet((*RESERVED, *words), {})
    else:
        alphabet = SymbolAlphabet.of_tags(content, "A smallest grammar over tags")
    corpus, first_rule = terminal_stream(content, alphabet, over_words), len(alphabet.names)
    # The grammar is one stream: the sentences, then the right side of each rule.
    grammar, rules, sizes = corpus, 0, [len(corpus) - 1]

    def report() -> None:
        message = f"{format_count(rules, 'rule')}, grammar size {sizes[-1]:,}"
        evidence.report(Progress(message, {"Grammar size": sizes}))

    def parts() -> tuple[Ints, Ints]:
        border = np.flatnonzero(grammar == BOUNDARY)[len(content)]
        return grammar[: border + 1], grammar[border:]

    is_minimal = True
    while True:
        report()
        grammar, added = replace_best_repeats(grammar, first_rule + rules)
        if added:
            rules, is_minimal = rules + added, False
        elif is_minimal or not options.minimal_parsing:
            break
        else:
            repeats = expand_rules(split_stream(parts()[1]), first_rule)
            grammar, rules = _minimise_grammar(corpus, repeats, first_rule)
            is_minimal = True
        sizes.append(len(grammar) - 1)
    return SmallestGrammar(alphabet, over_words, *parts())


def _minimise_grammar(corpus: Ints, repeats: list[String], first_rule: int) -> tuple[Ints, int]:
    """Parse minimally with these repeats, dropping those that cost more than they save.

    Returns:
        The grammar as a stream, and its number of rules.
    """
    repeats = sorted(dict.fromkeys(repeats), key=len)
    while True:
        parser = MinimalParser(repeats, first_rule)
        sides = parser.right_sides()
        grammar = np.concatenate([parser.parse(corpus), sides[1:]])
        uses = np.bincount(grammar, minlength=first_rule + len(repeats)).tolist()
        paying = []
        # Longest first: dropping a rule changes how often its parts are used.
        for rule, side in reversed(list(enumerate(split_stream(sides)))):
            if saving(len(side), uses[first_rule + rule]) >= 0:
                paying.append(repeats[rule])
            else:
                for symbol in side:
                    uses[symbol] += uses[first_rule + rule] - 1
        if len(paying) == len(repeats):
            return grammar, len(repeats)
        repeats = paying[::-1]
