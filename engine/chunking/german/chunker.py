"""The German PCFG chunker, which finds noun chunks and their case.

>>> from engine import sample_corpus
>>> GermanChunker.from_grammar().chunk(sample_corpus("german").text).chunks(0)[:2]
[Chunk(start=0, end=3, label='NC.Nom'), Chunk(start=4, end=6, label='NC.Acc')]
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.chunking.german.morphology import TAGS
from engine.chunking.german.tokens import clauses_of, parts, sentences_of
from engine.chunking.pcfg.decoding import Decoder
from engine.chunking.pcfg.forest import TooAmbiguous
from engine.chunking.pcfg.grammar import Grammar, Robustness
from engine.chunking.pcfg.lattice import Token
from engine.chunking.pcfg.model import Model
from engine.chunking.pcfg.notation import read_grammar
from engine.chunking.pcfg.storage import load_model, save_model
from engine.chunking.pcfg.training import Training, stages
from engine.corpus.record import Chunk
from engine.corpus.spans import Origin, Spans
from engine.corpus.text import Text
from engine.errors import InputError, Problem
from engine.places import resource
from engine.progress import Report, silent

_REPORT_EVERY = 20


def shipped_grammar() -> str:
    return resource("grammars", "german.pcfg").read_text(encoding="utf-8")


def _checked(source: str, file: str) -> Grammar:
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
    model: Model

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
        return GermanChunker(source, Model.of(_checked(source, file)))

    @staticmethod
    def load(path: str | Path) -> "GermanChunker":
        return GermanChunker(*load_model(Path(path), _checked))

    def save(self, path: str | Path) -> None:
        save_model(Path(path), self.source, self.model)

    def trained(
        self,
        text: Text | Sequence[Text],
        training: Training | None = None,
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
        training: Training | None = None,
        report: Report = silent,
    ) -> Iterator[tuple[str, "GermanChunker"]]:
        """Train, yielding the paper's name for each iteration and the chunker after it."""
        sentences = [
            part
            for one in ([text] if isinstance(text, Text) else text)
            for tokens in _reported("Reading", one, report)
            for _, part in parts(tokens)
        ]
        if not sentences:
            raise InputError("There is no sentence to train on.")
        clauses = [clause for tokens in sentences for clause in clauses_of(tokens)]
        for name, model in stages(self.model, sentences, clauses, training or Training(), report):
            yield name, replace(self, model=model)

    def chunk(
        self, text: Text, report: Report = silent, decoder: Decoder = Decoder.CHUNK_SET
    ) -> Spans:
        """Return the chunks of a text, in word positions. A recursive chunk contains others.

        Only a grammar that says ``@robust none`` can leave a sentence unparsed, and so unchunked.
        """
        rows: list[tuple[int, Chunk]] = []
        for sentence, tokens in enumerate(_reported("Chunking", text, report)):
            for start, part in parts(tokens):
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
            for offset, part in parts(tokens, (len(tokens) + 1) // 2):
                yield from self._chunks(part, start + offset, decoder)
            return
        for chunk in decoded.chunks if decoded else ():
            yield Chunk(start + chunk.start, start + chunk.end, chunk.label)


def _reported(work: str, text: Text, report: Report) -> Iterator[list[Token]]:
    for done, tokens in enumerate(sentences_of(text)):
        if done % _REPORT_EVERY == 0:
            report(f"{work}: {done / len(text):.0%}")
        yield tokens
