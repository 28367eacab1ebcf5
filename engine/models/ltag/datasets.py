"""The data sets of a co-training experiment: their validation, and LTAG extraction from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.text import Text
from engine.models.ltag.derivations import Derivation
from engine.models.ltag.dictionaries import distinct_entries
from engine.models.ltag.extraction import Extractor
from engine.models.ltag.grammar import EncodedDerivations, LtagGrammar
from engine.support.arrays import Longs
from engine.support.errors import InputError
from engine.support.formatting import format_count
from engine.support.progress import Report

MIN_TREES = 20
_SHARE_OF_KNOWN_TAGS = 0.8


@dataclass(frozen=True, eq=False)
class Datasets:
    """The data sets of a co-training experiment.

    Attributes:
        labelled: The treebank to train on.
        unlabelled: Text without trees, from which the rounds add sentences.
        dictionary: A treebank that only says which trees each word may take.
        development: A treebank that is only used for scoring.
    """

    labelled: Corpus
    unlabelled: Text | None = None
    dictionary: Corpus | None = None
    development: Corpus | None = None

    def check(self, test: Text | None = None) -> None:
        """Raise ``InputError`` if a data set is too small, lacks trees or tags, or is mistagged.

        A data set is mistagged if too many of its tags do not occur in the labelled one.
        """
        if (trees := int(self.labelled.has_tree.sum())) < MIN_TREES:
            raise InputError(
                f"The labelled part has {format_count(trees, 'tree')}. Training needs at least "
                f"{MIN_TREES}, and a few hundred to be of use."
            )
        words = self.labelled.take(np.flatnonzero(self.labelled.has_tree)).text
        if np.array(list(map(bool, words.tag_names)))[words.tags].mean() < _SHARE_OF_KNOWN_TAGS:
            raise InputError("Many words of the labelled trees have no tag. Tag them first.")
        others = {"unlabelled": self.unlabelled, "test": test}
        for name, corpus in (("dictionary", self.dictionary), ("development", self.development)):
            if corpus is not None and not corpus.has_tree.any():
                raise InputError(f"The {name} part must be a treebank, but it has no trees.")
            others[name] = corpus.text if corpus is not None else None
        for name, text in others.items():
            if text is not None:
                _check_tags(self.labelled.text, text, name)

    def cautions(self, test: Text) -> list[str]:
        """Return a warning for each training set that overlaps the test text, inflating scores."""
        wanted, cautions = _sentence_words(test), []
        for name, corpus in (("labelled", self.labelled), ("dictionary", self.dictionary)):
            known = set(_sentence_words(corpus.text)) if corpus is not None else set()
            # A few stock sentences recur in any corpus.
            if (shared := sum(words in known for words in wanted)) > 0.05 * len(wanted):
                cautions.append(
                    f"The {name} part holds {shared:,} of the {len(wanted):,} sentences parsed, "
                    "so their score is higher than new text would get."
                )
        return cautions


def _sentence_words(text: Text) -> list[tuple[str, ...]]:
    words = [text.vocabulary[word] for word in text.words.tolist()]
    return [tuple(words[a:b]) for a, b in zip(text.offsets[:-1], text.offsets[1:], strict=True)]


def _foreign_tags(known: Sequence[str], text: Text) -> tuple[list[str], float]:
    """Return the text's unknown tags, commonest first, and their share of its tagged words."""
    counts = np.bincount(text.tags, minlength=len(text.tag_names)).tolist()
    tagged = {tag: count for tag, count in zip(text.tag_names, counts, strict=True) if tag}
    foreign = sorted(set(tagged).difference(known), key=lambda tag: (-tagged[tag], tag))
    return foreign, sum(tagged[tag] for tag in foreign) / max(sum(tagged.values()), 1)


def check_parser_tags(grammar: LtagGrammar, text: Text) -> None:
    """Raise ``InputError`` if a text uses another tagset than a saved parser was trained on."""
    foreign, share = _foreign_tags(grammar.tags, text)
    if share > 1 - _SHARE_OF_KNOWN_TAGS:
        raise InputError(
            f"The saved parser was trained with another tagset: {share:.0%} of these words have "
            f"tags that it has never seen, such as {', '.join(foreign[:5])}."
        )


def _check_tags(labelled: Text, other: Text, name: str) -> None:
    """Refuse an empty or differently tagged text. Untagged words pass: the parser tags them."""
    if not len(other):
        raise InputError(f"The {name} part has no sentences.")
    foreign, share = _foreign_tags(labelled.tag_names, other)
    if share > 1 - _SHARE_OF_KNOWN_TAGS:
        raise InputError(
            f"The labelled and {name} parts have different tagsets: {share:.0%} of the {name} "
            f"part's words have tags that the labelled trees ({labelled.tagset.title}) never use, "
            f"such as {', '.join(foreign[:5])}. Tag both parts in the same way."
        )


@dataclass(frozen=True, eq=False)
class ExtractedGrammar:
    """The grammar and derivations extracted from the data sets.

    Attributes:
        trees: The labelled sentences that have a tree.
        analyses: Their derivations.
        listed: (entries, 3). The (word, tag, tree) entries of the dictionary treebank.
        altered: How many derivations do not yield their original tree.
    """

    grammar: LtagGrammar
    trees: Corpus
    analyses: EncodedDerivations
    listed: Longs
    altered: int


def extract_grammar(parts: Datasets, extractor: Extractor, report: Report) -> ExtractedGrammar:
    """Extract and encode the derivations of the labelled and dictionary treebanks."""
    trees = parts.labelled.take(np.flatnonzero(parts.labelled.has_tree))
    labelled, altered = _extract_derivations(trees, extractor, report, check=True)
    listed = (
        _extract_derivations(parts.dictionary, extractor, report)[0] if parts.dictionary else []
    )
    steps = {step[:3] for derivation in (*labelled, *listed) for step in derivation}
    words = {word for word, _, _ in steps}
    if text := parts.unlabelled:
        words.update(text.vocabulary[word] for word in np.unique(text.words).tolist())
    grammar = LtagGrammar((tree for _, _, tree in steps), (tag for _, tag, _ in steps), words)
    entries = distinct_entries(grammar.encode(listed).steps)
    return ExtractedGrammar(grammar, trees, grammar.encode(labelled), entries, altered)


def _extract_derivations(
    corpus: Corpus, extractor: Extractor, report: Report, check: bool = False
) -> tuple[Sequence[Derivation], int]:
    derivations: list[Derivation] = []
    altered = 0
    for at in np.flatnonzero(corpus.has_tree).tolist():
        if len(derivations) % 200 == 0:
            report(f"cutting tree {at + 1:,} of {len(corpus):,} into elementary trees")
        record = corpus.record(at)
        derivations.append(extractor.derivation(record))
        altered += check and not extractor.restores(record, derivations[-1])
    return derivations, altered
