"""Train automata on one corpus, and evaluate them on another or parse it."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.automata.learners import Learner, Trainer
from engine.automata.measures import SCORED_LENGTH, Attachment, Fit, attachment, total_fit
from engine.automata.model import Automata
from engine.automata.parser import LONGEST
from engine.automata.samples import Material, material_of
from engine.automata.tuning import Folds
from engine.corpus.builder import corpus_of
from engine.corpus.corpus import Corpus
from engine.corpus.layers import words_only
from engine.corpus.record import Record
from engine.dependencies.shapes import extended
from engine.dependencies.treebank import DependencyTree


class Scores(NamedTuple):
    """Test results. ``fit`` covers all usable sentences, and ``attachment`` only the short ones."""

    fit: Fit
    attachment: Attachment
    excluded: dict[str, int]


class Parsed(NamedTuple):
    """A parsed corpus, with how many sentences needed smoothing and how many were too long."""

    corpus: Corpus
    smoothed: int
    too_long: int


def learn_automata(
    corpus: Corpus,
    learner: str = "mdi",
    *,
    alpha: float | None = None,
    order: int = 2,
    pooled: bool = False,
    smooth: bool = False,
    coordination: bool = False,
    phrases: bool = False,
) -> Automata:
    """Learn automata for the dependents of each tag.

    Args:
        corpus: A phrase-structure or dependency treebank.
        learner: "mdi", "alergia" or "ngram".
        alpha: The merging threshold of MDI or ALERGIA. With None, it is tuned by cross-validation.
        order: How many tags an n-gram state remembers.
        pooled: Learn one automaton a side for all tags.
        smooth: Smooth the automata, so that every sentence gets a parse.
        coordination: Keep the sentences that have a conjunction.
        phrases: Learn the children of each phrase label instead.
    """
    settings = Learner(learner, alpha, order, pooled, smooth)
    return learned(material_of(corpus, None, coordination, phrases), settings)[0]


def learned(material: Material, learner: Learner) -> tuple[Automata, Learner]:
    """Tune the learner if it needs it, train, and return the automata with the tuned learner."""
    learner = Folds(material, learner.pooled).tuned(learner)
    return Trainer(material, learner.pooled).learn(learner), learner


def scores_on(model: Automata, test: Material, max_length: int | None = SCORED_LENGTH) -> Scores:
    """Measure perplexity on the test data, and attachment on sentences up to ``max_length``."""
    fit = total_fit(model, test.samples(model.pooled))
    if test.phrases:
        return Scores(fit, Attachment(), test.excluded)
    short = [tree for tree in test.trees if not max_length or len(tree.tags) <= max_length]
    excluded = dict(test.excluded)
    if len(short) < len(test):
        excluded[f"more than {max_length} words"] = len(test) - len(short)
    return Scores(fit, attachment(model, short), excluded)


def parse_corpus(model: Automata, corpus: Corpus, trees: Sequence[DependencyTree]) -> Parsed:
    """Give every word of a corpus a head.

    A sentence that the automata reject is parsed by their smoothed copies, and a comment says so.

    Args:
        trees: For each sentence, the positions and tags of the words to parse. Heads are ignored.
    """
    records, smoothed, too_long = [], 0, 0
    parses = model.parse_all([tree.tags for tree in trees])
    for record, tree, parse in zip(words_only(corpus).records(), trees, parses, strict=True):
        if len(tree.tags) > LONGEST:
            too_long += 1
            _remark(record, "none: too long, so each word hangs on the one before")
        elif tree.tags and not parse:
            parse, smoothed = model.smoothed.parse(model.known(tree.tags)), smoothed + 1
            _remark(record, "smoothed: the automata as learned reject this sentence")
        chain = range(-1, len(tree.tags) - 1)
        heads = extended(parse.heads if parse else chain, tree.positions, len(record.words))
        relations = ["punct"] * len(heads)
        for position in tree.positions:
            relations[position] = "dep"
        relations[heads.index(-1)] = "root"
        record.word_fields |= {"head": [str(head + 1) for head in heads], "relation": relations}
        records.append(record)
    return Parsed(corpus_of(records).with_tagset(corpus.tagset), smoothed, too_long)


def _remark(record: Record, text: str) -> None:
    lines = record.fields.get("comments", "").splitlines()
    kept = [line for line in lines if not line.startswith("# parse = ")]
    record.fields["comments"] = "\n".join([*kept, f"# parse = {text}"])
