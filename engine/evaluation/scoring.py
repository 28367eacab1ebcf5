"""Score a test corpus against a gold corpus: choose the protocol, pair sentences and compare."""

from pathlib import Path

from engine.data.corpus.corpus import Corpus
from engine.evaluation.chunk_columns import choose_chunk_columns
from engine.evaluation.chunk_layer import chunks_as_trees, has_only_chunks
from engine.evaluation.comparison import Comparison, compare
from engine.evaluation.pairing import pair_by_words
from engine.evaluation.prm import protocol_from_prm
from engine.evaluation.protocols import CONLLEVAL, EvaluationProtocol, named_protocol
from engine.support.errors import SettingError


def choose_protocol(name: str | None, prm: Path | None) -> EvaluationProtocol | None:
    """The protocol for a name or an EVALB parameter file, or None if neither is given."""
    if prm is not None:
        if name not in (None, "evalb"):
            raise SettingError(f"a parameter file belongs to evalb, not to {name}")
        return protocol_from_prm(prm)
    if name is None:
        return None
    return CONLLEVAL if name == CONLLEVAL.name else named_protocol(name)


def compare_corpora(
    gold: Corpus,
    test: Corpus,
    protocol: EvaluationProtocol | None = None,
    max_length: int | None = None,
) -> Comparison:
    """Score a test corpus against gold.

    Args:
        protocol: By default induction, or conlleval if one side has chunks and no trees.
        max_length: Score only sentences of at most this many words, without punctuation.
    """
    if protocol is None:
        chunked = has_only_chunks(gold) or has_only_chunks(test)
        protocol = CONLLEVAL if chunked else named_protocol("induction")
    if protocol is CONLLEVAL:
        gold, test, _ = choose_chunk_columns(gold, test)
        gold, test = chunks_as_trees(gold), chunks_as_trees(test)
    return compare(gold, pair_by_words(gold, test, protocol), protocol, max_length)
