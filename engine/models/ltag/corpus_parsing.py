"""Parse a whole corpus with the LTAG parser, turning its words, tags and chunks into a treebank."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_tags, with_trees
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.evaluation.comparison import Comparison, compare
from engine.evaluation.pairing import pair_in_order
from engine.evaluation.protocols import named_protocol
from engine.models.ltag.constraints import ParseConstraints, phrases_of
from engine.models.ltag.derivations import DerivationStep, derive_tree
from engine.models.ltag.grammar import NO_TAG, TAG
from engine.models.ltag.parser import (
    MAX_PARSE_LENGTH,
    EncodedSentence,
    LtagParse,
    LtagParser,
    ParseRoute,
    encode_sentences,
)
from engine.models.ltag.trees import OPERATIONS, sites_of
from engine.support.formatting import format_count
from engine.support.progress import Report, silent

FALLBACKS = {
    ParseRoute.FRAGMENTS: "no full derivation, so the best fragments were joined",
    ParseRoute.PIECES: f"over {MAX_PARSE_LENGTH} tokens, so parsed in pieces",
}


@dataclass(frozen=True, eq=False)
class ParsedCorpus:
    """A parsed corpus.

    ``trees`` has a tree for each sentence, and ``spans`` has the same phrases with their origins.
    """

    parser: LtagParser
    trees: Corpus
    spans: Spans
    sentences: Sequence[EncodedSentence]
    parses: Sequence[LtagParse]

    def compared_with(self, gold: Corpus, max_length: int | None = None) -> Comparison | None:
        """Score the trees under the evalb protocol.

        Args:
            gold: The corpus that was parsed. If it has no trees, the result is None.
        """
        if not gold.has_tree.any():
            return None
        protocol, given = named_protocol("evalb"), self.spans.origin != Origin.INDUCED
        return compare(gold, pair_in_order(gold, self.trees, protocol), protocol, max_length, given)

    def derivation(self, sentence: int) -> list[DerivationStep]:
        shown = self.trees[sentence]
        return self.parser.grammar.decode(self.parses[sentence].steps, shown.words, shown.tags)

    def derivation_table(self) -> str:
        """Format the derivations as tab-separated text. Words count from 1; roots attach to 0."""
        lines = ["sentence\tposition\tword\ttag\ttree\toperation\tattaches_to\tat"]
        for sentence in range(len(self.trees)):
            steps = self.derivation(sentence)
            for at, step in enumerate(steps):
                site = sites_of(steps[step.parent].tree)[step.site] if step.parent >= 0 else None
                how = (OPERATIONS[site.operation], site.label) if site else ("start", "")
                cells = sentence + 1, at + 1, *step[:3], how[0], step.parent + 1, how[1]
                lines.append("\t".join(" ".join(str(cell).split()) for cell in cells))
        return "\n".join(lines) + "\n"

    @property
    def fallbacks(self) -> int:
        return sum(parse.route in FALLBACKS for parse in self.parses)

    def remarks(self) -> list[str]:
        routes = Counter(parse.route for parse in self.parses)
        return [
            f"{format_count(routes[route], 'sentence')} took a fallback: {cause}."
            for route, cause in FALLBACKS.items()
            if routes[route]
        ]


def parse_corpus(
    parser: LtagParser,
    corpus: Corpus,
    chunks: Spans | None = None,
    rejected: Spans | None = None,
    report: Report = silent,
    earlier: ParsedCorpus | None = None,
) -> ParsedCorpus:
    """Parse every sentence from its words and tags, and tag the words that have no tag.

    Args:
        chunks: Spans that must be phrases. Ignored unless ``rejected`` is also given.
        rejected: Spans that must not be phrases. Ignored unless ``chunks`` is also given.
        earlier: A previous result of the same parser. Its parses are reused for sentences with the
            same words, tags and constraints.
    """
    text, grammar = corpus.text, parser.grammar
    sentences = encode_sentences(text, grammar)
    if chunks is not None and rejected is not None:
        sentences = [
            tokens._replace(constraints=_constraints(text, chunks, rejected, at))
            for at, tokens in enumerate(sentences)
        ]
    known: dict[Hashable, LtagParse] = {}
    if earlier and earlier.parser is parser:
        known.update(zip(map(_key, earlier.sentences), earlier.parses, strict=True))
    keys = list(map(_key, sentences))
    new = {key: tokens for key, tokens in zip(keys, sentences, strict=True) if key not in known}
    fresh = parser.parse_all([*new.values()], lambda done: report(f"{done:,} of {len(new):,}"))
    known.update(zip(new, fresh, strict=True))
    parses = [known[key] for key in keys]
    names = StringPool()
    rows, new_tags = [], []
    for at, (tokens, parse) in enumerate(zip(sentences, parses, strict=True)):
        if at % 500 == 0:
            report("")
        blank = [""] * len(tokens.words)
        tree = derive_tree(grammar.decode(parse.steps, blank, blank), parser.usual_root)
        for phrase, origin in tokens.constraints.impose(phrases_of(tree), text.tagset):
            rows.append((at, phrase.start, phrase.end, names.number(phrase.label), origin))
        for word in np.flatnonzero(tokens.tags == NO_TAG).tolist():
            new_tags.append((at, word, grammar.tags[parse.steps[word, TAG]]))
    sentence, start, end, label, origins = np.array(rows, np.int32).reshape(-1, 5).T
    spans = Spans.of(len(text), sentence, start, end, label, origins, names.listed())
    return ParsedCorpus(
        parser, with_trees(with_tags(corpus, new_tags), spans), spans, sentences, parses
    )


def _key(tokens: EncodedSentence) -> Hashable:
    chunks, _, rejected, _ = tokens.constraints
    return tokens.words.tobytes(), tokens.tags.tobytes(), tuple(chunks), tuple(rejected)


def _constraints(text: Text, chunks: Spans, rejected: Spans, at: int) -> ParseConstraints:
    origins = [Origin(origin) for origin in chunks.origin[chunks.rows(at)].tolist()]
    punctuation = text.punctuation[text.offsets[at] : text.offsets[at + 1]].tolist()
    return ParseConstraints(chunks.chunks(at), origins, rejected.chunks(at), punctuation)
