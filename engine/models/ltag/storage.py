"""A trained LTAG parser, and saving and loading it.

The file holds the training derivations. Both models are counts over those, so they are estimated
again on loading.
"""

from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from engine.data.corpus.text import Text
from engine.data.formats.staging import stage_bytes
from engine.models.ltag.checkpoint import Round
from engine.models.ltag.grammar import (
    ORDER,
    PARENT,
    SHAPES,
    SITE,
    TREE,
    WORD,
    EncodedDerivations,
    LtagGrammar,
)
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.parser import LtagParser, encode_sentences
from engine.models.ltag.trees import EITHER, OPERATIONS, ElementaryTree, SpineNode
from engine.support.arrays import Array, Flags, Longs, segment_ids
from engine.support.model_format import ModelFormat
from engine.support.options import check_options

VERSION = 1
_FORMAT = ModelFormat("co-trained parser", VERSION)


@dataclass(frozen=True, eq=False)
class TrainedParser:
    """The result of co-training.

    Attributes:
        analyses: The derivations that ``parser`` was trained on.
        listed: The further dictionary entries that it was given.
        rounds: The supervised baseline, followed by each round that was run.
        labelled: How many of the derivations, from the start, are those of labelled trees.
        stopped: Whether training was stopped before the last round.
    """

    parser: LtagParser
    analyses: EncodedDerivations
    listed: Longs
    rounds: tuple[Round, ...]
    labelled: int
    remarks: list[str]
    stopped: bool = False

    @property
    def added(self) -> int:
        return self.analyses.size - self.labelled


def find_training_sentences(trained: TrainedParser, text: Text) -> Flags:
    """Flag the sentences of a text that were among the parser's labelled training trees."""
    offsets, steps = trained.analyses
    bounds = pairwise(offsets[: trained.labelled + 1])
    known = {steps[start:end, WORD].tobytes() for start, end in bounds}
    sentences = encode_sentences(text, trained.parser.grammar)
    return np.array([tokens.words.tobytes() in known for tokens in sentences], np.bool_)


def save_parser(trained: TrainedParser, path: Path) -> None:
    """Write a trained parser to a model file."""
    grammar = trained.parser.grammar
    header = {
        "options": asdict(trained.parser.options),
        "trees": grammar.trees,
        "tags": grammar.tags,
        "words": grammar.words,
        "rounds": trained.rounds,
        "labelled": trained.labelled,
        "stopped": trained.stopped,
    }
    arrays = {"listed": trained.listed, **trained.analyses._asdict()}
    stage_bytes(path, _FORMAT.pack(header, arrays)).commit()


def load_parser(path: Path) -> TrainedParser:
    """Read and validate a model file, and estimate the parser from its derivations."""
    return _FORMAT.read(path, _restore)


def _restore(header: dict[str, Any], arrays: dict[str, Array]) -> TrainedParser:
    options = CotrainingOptions(**header["options"])
    check_options(options)
    trees = [
        ElementaryTree(tuple(SpineNode(label, tuple(a), tuple(b)) for label, a, b in spine), *rest)
        for spine, *rest in header["trees"]
    ]
    if any(t.operation not in range(len(OPERATIONS)) or not 0 <= t.side <= EITHER for t in trees):
        raise ValueError("an unknown operation or side")
    grammar = LtagGrammar(trees, header["tags"], header["words"])
    if (grammar.trees, grammar.tags, grammar.words) != (trees, header["tags"], header["words"]):
        raise ValueError("the inventory is not in order")
    offsets, steps, listed = (
        arrays[name].astype(np.int64, casting="safe") for name in ("offsets", "steps", "listed")
    )
    analyses = EncodedDerivations(offsets, np.ascontiguousarray(steps))
    _check_numbers(grammar, analyses, listed)
    parser = LtagParser(grammar, analyses, listed, options)
    rounds = tuple(Round(int(added), f1 and float(f1)) for added, f1 in header["rounds"])
    labelled, stopped = int(header["labelled"]), bool(header["stopped"])
    return TrainedParser(parser, analyses, listed, rounds, labelled, [], stopped)


def _check_numbers(grammar: LtagGrammar, analyses: EncodedDerivations, listed: Longs) -> None:
    """Validate the indices in a file. Kernels do not check bounds, so a bad one could crash."""
    (offsets, steps), lengths = analyses, np.diff(analyses.offsets)
    if offsets[0] or lengths.min() < 1 or steps.shape != (offsets[-1], ORDER + 1):
        raise ValueError("the derivations do not fit their offsets")
    limits = SHAPES + len(grammar.words), len(grammar.tags), len(grammar.trees)
    for entries in (steps[:, : TREE + 1], listed):
        if entries.shape[1:] != (TREE + 1,) or ((entries < 0) | (entries >= limits)).any():
            raise ValueError("an unknown word, tag or tree")
    sentence, parent = segment_ids(offsets), steps[:, PARENT]
    if ((parent < -1) | (parent >= lengths[sentence])).any():
        raise ValueError("a word attaches outside its sentence")
    hosts = steps[(offsets[sentence] + parent)[parent >= 0], TREE]
    sites = steps[parent >= 0, SITE]
    if ((sites < 0) | (sites >= np.diff(grammar.site_offsets)[hosts])).any():
        raise ValueError("a word attaches at no site")
