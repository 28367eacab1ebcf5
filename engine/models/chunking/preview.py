"""Preview a chunk grammar on a few sentences, while the user is writing it."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.data.corpus.corpus import Corpus, Sentence
from engine.data.corpus.record import Chunk
from engine.models.chunking.factory import ChunkerConfig, build_chunker
from engine.models.chunking.rules import RuleChunker
from engine.models.chunking.scoring import score_chunks
from engine.support.errors import Problem
from engine.support.formatting import format_count, format_score
from engine.support.progress import Report, silent


class GrammarPreview(NamedTuple):
    """Bracketed sentences, a summary, and ``doubts``: warnings of likely typing mistakes."""

    sentences: list[str]
    summary: str
    doubts: list[Problem]


def preview(chunker: str, grammar: str, sample: Corpus, report: Report = silent) -> GrammarPreview:
    """Chunk a sample with a grammar, and score the result if the sample has gold annotation.

    Args:
        chunker: "rules" or "pcfg".
        grammar: The text of the grammar.
    """
    made = build_chunker(ChunkerConfig(chunker, grammar=grammar), sample.text, report)
    chunks = made.chunk(sample.text, report)
    summary = (
        f"{format_count(len(chunks.start), 'chunk')} in {format_count(len(sample), 'sentence')}"
    )
    if scores := score_chunks(sample, chunks):
        summary += f"; F1 {format_score(scores.overall.f1, 1)} against {scores.against}"
    doubts = made.find_unmatched_patterns(sample.text) if isinstance(made, RuleChunker) else []
    return GrammarPreview(
        [_format_brackets(s, chunks.chunks(s.index)) for s in sample], f"{summary}.", doubts
    )


def _format_brackets(sentence: Sentence, chunks: Sequence[Chunk]) -> str:
    tags = map(sentence.corpus.tagset.reduced, sentence.tags)
    words = [
        f"{word}/{tag}" if tag else word for word, tag in zip(sentence.words, tags, strict=True)
    ]
    for start, end, label in reversed(chunks):
        words[start] = f"[{label} {words[start]}"
        words[end - 1] += "]"
    return " ".join(words)
