"""The options of the supertagger, the LTAG parser and the co-training loop.

They are declared once, for both ``--set`` and the window.
"""

from dataclasses import dataclass
from typing import Literal

from engine.support.options import option


@dataclass(frozen=True)
class CotrainingOptions:
    training: Literal["co-training", "self-training"] = option(
        "co-training", "In self-training the parser alone picks the sentences to add."
    )
    rounds: int = option(12, "After so many rounds, all remaining text is added.", low=0, high=1000)
    cache: int = option(3000, "How many sentences a round chooses from.", low=1)
    first_n: int = option(10, "How many sentences each model adds in the first round.", low=1)
    growth: int = option(0, "How many more it adds in each round. 0 doubles the number.", low=0)
    first_length: int = option(
        15, "The longest sentence of the first round. Each round allows 5 more tokens.", low=1
    )
    n_best: int = option(10, "How many of the supertagger's sequences are tried.", low=1, high=1000)
    lexicon: Literal["open", "closed"] = option(
        "open", "Closed, as in the paper: a known word first tries only its own trees."
    )
    cutoff: int = option(2, "A tree seen fewer times counts as the unknown tree.", low=1)
    alpha: float = option(1e-5, "The count that is added to every tree.", low=1e-12, high=10)
    diversity_weight: float = option(
        4.0, "How readily a rare context gives way to a broader one.", low=0.01, high=100
    )
    lattice: float = option(
        1e-3, "The supertagger drops trees this much less likely than its best.", low=0, high=1
    )
    tagger_weight: float = option(
        0.0, "The supertagger's say in the final parse. With 0 it only prunes.", low=0, high=10
    )
    beam: float = option(
        1e-4, "The parser drops analyses this much less likely than its best.", low=0, high=1
    )
    loop_beam: float = option(1e-3, "The same, for the cache in each round.", low=0, high=1)
