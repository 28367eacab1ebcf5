"""Build, load or train the chunker that a configuration describes."""

from dataclasses import dataclass, replace
from pathlib import Path

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.data.formats.decoding import decode
from engine.models.chunking.crf import CrfChunker
from engine.models.chunking.german.chunker import GermanChunker
from engine.models.chunking.german.tokens import stts_tags
from engine.models.chunking.pcfg.decoding import Decoder
from engine.models.chunking.pcfg.training import PcfgTrainingOptions, TrainingStrategy
from engine.models.chunking.rules import RuleChunker, shipped_rules
from engine.models.chunking.sources import Chunker, train_crf_chunker
from engine.models.chunking.tagset_checks import require_tags, require_tagset, tags_title
from engine.support.errors import InputError, Problem
from engine.support.progress import Report, silent

_LARGEST_GRAMMAR = 1 << 22


@dataclass(frozen=True)
class ChunkerConfig:
    """The configuration of a chunker.

    Attributes:
        chunker: "rules", "crf" or "pcfg".
        examples: The training corpus. The PCFG chunker reads only its words and tags.
        model: The file of a saved CRF or PCFG chunker.
        grammar: The text of a grammar, or None for the shipped one.
        grammar_name: The grammar's name in error messages.
        strategy: The PCFG chunker's training strategy, or None for the default.
        iterations: The PCFG chunker's number of EM iterations, or None for the default.
        viterbi: Whether the PCFG chunker decodes by Viterbi instead of by the best chunk set.
    """

    chunker: str
    examples: Corpus | None = None
    model: Path | None = None
    grammar: str | None = None
    grammar_name: str = "grammar"
    strategy: int | None = None
    iterations: int | None = None
    viterbi: bool = False
    seed: int = 0


@dataclass(frozen=True)
class _WithDecoder:
    chunker: GermanChunker
    decoder: Decoder

    def chunk(self, text: Text, report: Report = silent) -> Spans:
        return self.chunker.chunk(text, report, self.decoder)

    def save(self, path: Path) -> None:
        self.chunker.save(path)


def read_grammar_file(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            data = stream.read(_LARGEST_GRAMMAR + 1)
    except OSError as error:
        raise InputError(
            Problem(str(path), None, f"it cannot be read: {error.strerror}")
        ) from error
    if len(data) > _LARGEST_GRAMMAR:
        raise InputError(Problem(str(path), None, "this is too large to be a grammar"))
    return decode(data, str(path), None)[0]


def build_chunker(order: ChunkerConfig, text: Text, report: Report = silent) -> Chunker:
    """Build a chunker that is ready to run.

    Args:
        text: The text that will be chunked. Its tags are checked first, so that no time is spent on
            training a chunker that cannot be used.
    """
    if order.chunker == "rules":
        return _build_rule_chunker(order, text)
    return (
        _build_crf_chunker(order, text, report)
        if order.chunker == "crf"
        else _build_pcfg_chunker(order, text, report)
    )


def _build_rule_chunker(order: ChunkerConfig, text: Text) -> RuleChunker:
    require_tags(text)
    source = shipped_rules(text) if order.grammar is None else order.grammar
    if source is None:
        raise InputError(
            f"Grammars come with Penn, STTS, EAGLES and Universal tags, and this text has "
            f"{tags_title(text.tagset)}. Write one for it (--grammar FILE)."
        )
    return RuleChunker.from_grammar(source, order.grammar_name)


def _build_crf_chunker(order: ChunkerConfig, text: Text, report: Report) -> CrfChunker:
    if order.model:
        return CrfChunker.load(order.model)
    if order.examples is None:
        raise InputError("The CRF chunker needs examples to learn from, or a saved model.")
    known = order.examples.text
    if known.tagged_share:
        require_tagset(text, known.tagset, known.tag_names, "The training data has", "")
    return train_crf_chunker(order.examples, report, order.seed)


def _build_pcfg_chunker(order: ChunkerConfig, text: Text, report: Report) -> _WithDecoder:
    stts_tags(text)
    if order.model:
        chunker = GermanChunker.load(order.model)
    else:
        chunker = GermanChunker.from_grammar(order.grammar, order.grammar_name)
    if order.examples:
        training = PcfgTrainingOptions()
        strategy = TrainingStrategy(order.strategy or training.strategy)
        iterations = order.iterations or training.iterations
        training = replace(training, strategy=strategy, iterations=iterations)
        chunker = chunker.train(order.examples.text, training, report)
    return _WithDecoder(chunker, Decoder.VITERBI if order.viterbi else Decoder.CHUNK_SET)
