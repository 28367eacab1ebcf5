"""Train automata on one corpus, and evaluate them on another or parse it."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import strip_structure
from engine.data.corpus.record import Record
from engine.data.dependencies.tree_algorithms import extend_tree
from engine.data.dependencies.treebank import DependencyTree
from engine.models.automata.learners import AutomataOptions, AutomataTrainer
from engine.models.automata.metrics import (
    SCORED_LENGTH,
    AttachmentCounts,
    SampleFit,
    score_attachment,
    total_fit,
)
from engine.models.automata.model import Automata
from engine.models.automata.parser import MAX_PARSE_WORDS
from engine.models.automata.rule_bodies import BodyDataset, extract_dataset
from engine.models.automata.tuning import CrossValidation


class AutomataScores(NamedTuple):
    """Test results. ``fit`` covers all usable sentences, and ``attachment`` only the short ones."""

    fit: SampleFit
    attachment: AttachmentCounts
    excluded: dict[str, int]


class DependencyParses(NamedTuple):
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
    settings = AutomataOptions(learner, alpha, order, pooled, smooth)
    return tune_and_train(extract_dataset(corpus, None, coordination, phrases), settings)[0]


def tune_and_train(
    material: BodyDataset, learner: AutomataOptions
) -> tuple[Automata, AutomataOptions]:
    """Tune the learner if it needs it, train, and return the automata with the tuned learner."""
    learner = CrossValidation(material, learner.pooled).tune(learner)
    return AutomataTrainer(material, learner.pooled).learn(learner), learner


def evaluate_automata(
    model: Automata, test: BodyDataset, max_length: int | None = SCORED_LENGTH
) -> AutomataScores:
    """Measure perplexity on the test data, and attachment on sentences up to ``max_length``."""
    fit = total_fit(model, test.samples(model.pooled))
    if test.phrases:
        return AutomataScores(fit, AttachmentCounts(), test.excluded)
    short = [tree for tree in test.trees if not max_length or len(tree.tags) <= max_length]
    excluded = dict(test.excluded)
    if len(short) < len(test):
        excluded[f"more than {max_length} words"] = len(test) - len(short)
    return AutomataScores(fit, score_attachment(model, short), excluded)


def parse_corpus(
    model: Automata, corpus: Corpus, trees: Sequence[DependencyTree]
) -> DependencyParses:
    """Give every word of a corpus a head.

    A sentence that the automata reject is parsed by their smoothed copies, and a comment says so.

    Args:
        trees: For each sentence, the positions and tags of the words to parse. Heads are ignored.
    """
    records, smoothed, too_long = [], 0, 0
    parses = model.parse_all([tree.tags for tree in trees])
    for record, tree, parse in zip(strip_structure(corpus).records(), trees, parses, strict=True):
        if len(tree.tags) > MAX_PARSE_WORDS:
            too_long += 1
            _set_parse_comment(record, "none: too long, so each word hangs on the one before")
        elif tree.tags and not parse:
            parse, smoothed = model.smoothed.parse(model.map_unknown_tags(tree.tags)), smoothed + 1
            _set_parse_comment(record, "smoothed: the automata as learned reject this sentence")
        chain = range(-1, len(tree.tags) - 1)
        heads = extend_tree(parse.heads if parse else chain, tree.positions, len(record.words))
        relations = ["punct"] * len(heads)
        for position in tree.positions:
            relations[position] = "dep"
        relations[heads.index(-1)] = "root"
        record.word_fields |= {"head": [str(head + 1) for head in heads], "relation": relations}
        records.append(record)
    return DependencyParses(build_corpus(records).with_tagset(corpus.tagset), smoothed, too_long)


def _set_parse_comment(record: Record, text: str) -> None:
    lines = record.fields.get("comments", "").splitlines()
    kept = [line for line in lines if not line.startswith("# parse = ")]
    record.fields["comments"] = "\n".join([*kept, f"# parse = {text}"])
