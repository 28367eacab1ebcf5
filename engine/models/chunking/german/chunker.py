"""The German PCFG chunker, which finds noun chunks and their case.

>>> from engine import sample_corpus
>>> GermanChunker.from_grammar().chunk(sample_corpus("german").text).chunks(0)[:2]
[Chunk(start=0, end=3, label='NC.Nom'), Chunk(start=4, end=6, label='NC.Acc')]
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.text import Text
from engine.models.chunking.german.morphology import TAGS
from engine.models.chunking.german.tokens import analyse_sentences, clauses_of, split_sentence
from engine.models.chunking.pcfg.decoding import Decoder
from engine.models.chunking.pcfg.forest import TooAmbiguous
from engine.models.chunking.pcfg.grammar import Pcfg, Robustness
from engine.models.chunking.pcfg.lattice import Token
from engine.models.chunking.pcfg.model import PcfgModel
from engine.models.chunking.pcfg.notation import read_grammar
from engine.models.chunking.pcfg.storage import load_model, save_model
from engine.models.chunking.pcfg.training import PcfgTrainingOptions, train_in_stages
from engine.support.errors import InputError, Problem
from engine.support.paths import resource
from engine.support.progress import Report, silent

_REPORT_EVERY = 20


def shipped_grammar() -> str:
    return resource("grammars", "german.pcfg").read_text(encoding="utf-8")


def _read_chunk_grammar(source: str, file: str) -> Pcfg:
    grammar = read_grammar(source, file, TAGS, Robustness.UNIGRAM)
    if not grammar.chunks:
        advice = "no category is a chunk; name them in a line such as “@chunks NC.Nom NC.Acc”"
        raise InputError(Problem(file, None, advice))
    return grammar


@dataclass(frozen=True, eq=False)
class GermanChunker:
    """An immutable German noun chunker. ``source`` is the text of its grammar.

    Any ``report`` callback may raise to cancel the work.
    """

    source: str
    model: PcfgModel

    @staticmethod
    def from_grammar(source: str | None = None, file: str = "grammar") -> "GermanChunker":
        """Build an untrained chunker.

        Args:
            source: The text of a grammar, or None for the shipped grammar.
            file: The grammar's name in error messages.

        Raises:
            InputError: With the line of each mistake in the grammar.
        """
        source = shipped_grammar() if source is None else source
        return GermanChunker(source, PcfgModel.of(_read_chunk_grammar(source, file)))

    @staticmethod
    def load(path: str | Path) -> "GermanChunker":
        return GermanChunker(*load_model(Path(path), _read_chunk_grammar))

    def save(self, path: str | Path) -> None:
        save_model(Path(path), self.source, self.model)

    def train(
        self,
        text: Text | Sequence[Text],
        training: PcfgTrainingOptions | None = None,
        report: Report = silent,
    ) -> "GermanChunker":
        """Return a new chunker, trained by EM on the words and any tags of unlabelled text.

        Training starts from the grammar's weights, and ignores any earlier training.
        """
        for _, latest in self.stages(text, training, report):
            chunker = latest
        return chunker

    def stages(
        self,
        text: Text | Sequence[Text],
        training: PcfgTrainingOptions | None = None,
        report: Report = silent,
    ) -> Iterator[tuple[str, "GermanChunker"]]:
        """Train, yielding the paper's name for each iteration and the chunker after it."""
        sentences = [
            part
            for one in ([text] if isinstance(text, Text) else text)
            for tokens in _sentences_with_progress("Reading", one, report)
            for _, part in split_sentence(tokens)
        ]
        if not sentences:
            raise InputError("There is no sentence to train on.")
        clauses = [clause for tokens in sentences for clause in clauses_of(tokens)]
        for name, model in train_in_stages(
            self.model, sentences, clauses, training or PcfgTrainingOptions(), report
        ):
            yield name, replace(self, model=model)

    def chunk(
        self, text: Text, report: Report = silent, decoder: Decoder = Decoder.CHUNK_SET
    ) -> Spans:
        """Return the chunks of a text, in word positions. A recursive chunk contains others.

        Only a grammar that says ``@robust none`` can leave a sentence unparsed, and so unchunked.
        """
        rows: list[tuple[int, Chunk]] = []
        for sentence, tokens in enumerate(_sentences_with_progress("Chunking", text, report)):
            for start, part in split_sentence(tokens):
                if start:  # A very long sentence can be cancelled too.
                    report(f"Chunking: {sentence / len(text):.0%}")
                rows += ((sentence, chunk) for chunk in self._chunks(part, start, decoder))
        return Spans.from_chunks(len(text), rows, Origin.SUPPLIED)

    def _chunks(self, tokens: Sequence[Token], start: int, decoder: Decoder) -> Iterator[Chunk]:
        try:
            decoded = self.model.decode(tokens, decoder)
        except TooAmbiguous:
            if len(tokens) == 1:
                raise
            for offset, part in split_sentence(tokens, (len(tokens) + 1) // 2):
                yield from self._chunks(part, start + offset, decoder)
            return
        for chunk in decoded.chunks if decoded else ():
            yield Chunk(start + chunk.start, start + chunk.end, chunk.label)


def _sentences_with_progress(work: str, text: Text, report: Report) -> Iterator[list[Token]]:
    for done, tokens in enumerate(analyse_sentences(text)):
        if done % _REPORT_EVERY == 0:
            report(f"{work}: {done / len(text):.0%}")
        yield tokens
