"""Preview a chunk grammar on a few sentences, while the user is writing it."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.chunking.making import Order, made_chunker
from engine.chunking.rules import RuleChunker
from engine.chunking.scoring import score_chunks
from engine.corpus.corpus import Corpus, Sentence
from engine.corpus.record import Chunk
from engine.errors import Problem
from engine.progress import Report, silent
from engine.wording import counted, figure


class Preview(NamedTuple):
    """Bracketed sentences, a summary, and ``doubts``: warnings of likely typing mistakes."""

    sentences: list[str]
    summary: str
    doubts: list[Problem]


def preview(chunker: str, grammar: str, sample: Corpus, report: Report = silent) -> Preview:
    """Chunk a sample with a grammar, and score the result if the sample has gold annotation.

    Args:
        chunker: "rules" or "pcfg".
        grammar: The text of the grammar.
    """
    made = made_chunker(Order(chunker, grammar=grammar), sample.text, report)
    chunks = made.chunk(sample.text, report)
    summary = f"{counted(len(chunks.start), 'chunk')} in {counted(len(sample), 'sentence')}"
    if scores := score_chunks(sample, chunks):
        summary += f"; F1 {figure(scores.overall.f1, 1)} against {scores.against}"
    doubts = made.idle_patterns(sample.text) if isinstance(made, RuleChunker) else []
    return Preview([_bracketed(s, chunks.chunks(s.index)) for s in sample], f"{summary}.", doubts)


def _bracketed(sentence: Sentence, chunks: Sequence[Chunk]) -> str:
    tags = map(sentence.corpus.tagset.reduced, sentence.tags)
    words = [
        f"{word}/{tag}" if tag else word for word, tag in zip(sentence.words, tags, strict=True)
    ]
    for start, end, label in reversed(chunks):
        words[start] = f"[{label} {words[start]}"
        words[end - 1] += "]"
    return " ".join(words)
