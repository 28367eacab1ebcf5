"""Assemble the training input (``Evidence``) for a method, and train it, with models cached."""

import hashlib
from dataclasses import replace
from functools import partial

import numpy as np

from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.layers import with_tags
from engine.data.corpus.spans import Origin
from engine.models.induction.base import EVERY_LEVEL, Evidence, Model
from engine.models.induction.registry import get_method
from engine.models.induction.word_classes import WordClasses, learn_on_word_classes
from engine.models.supervision.annotation import Status
from engine.models.supervision.corrections import Corrections
from engine.models.supervision.examples import build_examples, examples_from_treebank
from engine.models.supervision.strategies import STRATEGIES
from engine.support.arrays import Flags, Ints
from engine.support.errors import InputError
from engine.support.formatting import format_count
from engine.support.progress import Report


def apply_tag_corrections(scope: Scope, corrections: Corrections) -> Corpus:
    """The scope's sentences with corrected tags. ``corrections`` are numbered as in the scope."""
    return scope.retagged.get(corrections.tags, lambda: with_tags(scope.corpus, corrections.tags))


def gather_evidence(
    scope: Scope, settings: Settings, corrections: Corrections, report: Report
) -> Evidence:
    """Gather what a method may learn from. ``corrections`` are numbered as in the scope."""
    _validate(scope, settings)
    text = apply_tag_corrections(scope, corrections).text
    supplied = scope.supplied(settings, scope.indices)
    chunks = corrections.apply_to(supplied, text)
    standing = np.diff(chunks.where(chunks.origin != Origin.MANUAL).offsets)
    overridden = standing < np.diff(supplied.offsets)
    covered = scope.candidates.covered[scope.indices] if settings.chunks else overridden
    complete = complete_levels(settings, corrections, covered & ~overridden)
    rejected = corrections.rejected(len(text))
    evidence = Evidence(text, chunks, rejected, complete, settings.seed, report)
    if not get_method(settings.method).learns_trees or scope.saved_model:
        return evidence
    return _with_examples(evidence, scope, settings, corrections)


def _with_examples(
    evidence: Evidence, scope: Scope, settings: Settings, corrections: Corrections
) -> Evidence:
    text, state, report = evidence.text, scope.learner, evidence.report
    in_tree = replace(
        evidence, chunks=STRATEGIES[settings.strategy].constituents(text, evidence.chunks)
    )
    tags = known_tags(apply_tag_corrections(scope, corrections), settings, corrections)
    examples = build_examples(in_tree, tags, corrections, state.examples)
    examples = [e for e in examples if e.is_whole or e.words_digest != state.working_on]
    if seed := scope.seed_trees:
        examples += state.seed_examples.get(seed, lambda: examples_from_treebank(seed, report))
    if settings.word_classes or not scope.corpus.text.is_tagged:
        # The user's tags are targets. However many there are, they must not become input features.
        blank = np.zeros(len(text.tags), np.int32)
        fields = {} if settings.word_classes else text.fields
        text = replace(text, tags=blank, tag_names=[""], fields=fields)
    start = scope.seed_model.model if scope.seed_model else None
    # A model that had seen the trees which now serve as gold would be scored on its own examples.
    previous = None if scope.corrected else state.model
    return replace(evidence, text=text, examples=examples, previous=previous, start=start)


def known_tags(tagged: Corpus, settings: Settings, corrections: Corrections) -> Ints:
    """Each word's full tag, or 0. If the settings ignore the corpus's tags, only the user's."""
    if not settings.word_classes:
        return tagged.overt_tags
    tags = np.zeros_like(tagged.overt_tags)
    rows = [tagged.text.offsets[at] + word for at, word, _ in corrections.tags]
    tags[rows] = tagged.overt_tags[rows]
    return tags


def _validate(scope: Scope, settings: Settings) -> None:
    if not len(scope.indices):
        shortest = int(scope.whole.text.content_lengths.min(initial=1 << 30))
        raise InputError(
            f"No sentence has at most {format_count(scope.max_length or 0, 'word')}; "
            f"the shortest has {shortest}."
        )
    if settings.chunks and not scope.candidates.covered.any():
        raise InputError(
            "The input has no gold trees or chunks; take them from a file (--chunks-from) that a "
            "chunker has made."
            if scope.chunk_source is None
            else "No annotated sentence of the chunk file has the same words as one of the input."
        )


def complete_levels(settings: Settings, corrections: Corrections, covered: Flags) -> Ints:
    """Compute ``Evidence.complete``: down to which level each kind of chunk is fully marked.

    Args:
        covered: The sentences whose source supplies all their chunks. Leave out any where a
            correction has overridden a supplied chunk, since its words are then undecided.
    """
    complete = np.zeros((len(covered), len(PHRASE_KINDS)), np.int32)
    # Base chunks say nothing of the phrases above them.
    for kind in settings.chunks if settings.strategy != "units" else ():
        complete[covered, PHRASE_KINDS.index(kind)] = settings.complete_level or EVERY_LEVEL
    for at, said in corrections.annotations.items():
        if said.status is Status.DONE or said.tree or said.stops_at_base_chunks:
            complete[at] = EVERY_LEVEL * said.is_complete
    return complete


def train_model(scope: Scope, settings: Settings, evidence: Evidence) -> Model:
    """Train the settings' method, or return the scope's saved model or a cached one."""
    method, text = get_method(settings.method), evidence.text
    if scope.saved_model:
        scope.saved_model.check_fits(text)
        return scope.saved_model.model
    if method.learns_from_chunks:
        in_tree = STRATEGIES[settings.strategy].constituents(text, evidence.chunks)
        evidence = replace(evidence, chunks=in_tree)
    else:
        evidence = Evidence.of_text(text, evidence.seed, evidence.report)
    digest = hashlib.blake2b(repr((list(text.tag_names), list(evidence.chunks.names))).encode())
    chunks = evidence.chunks
    for column in (text.tags, chunks.keys(), chunks.label, chunks.origin, evidence.rejected.keys()):
        digest.update(np.ascontiguousarray(column).data)
        digest.update(b"|")
    digest.update(evidence.complete.data)
    digest.update(np.array([each.digest for each in evidence.examples], np.int64).data)
    options = settings.method_options()
    over_classes = method.needs_tags and (settings.word_classes or not text.is_tagged)

    def learn() -> Model:
        if not over_classes:
            # The learner gets a copy of the text, so that what it caches there is freed afterwards.
            return method.learn(replace(evidence, text=replace(text)), options)
        # Classes need all the text that there is, whatever the length filter.
        learn_classes = partial(WordClasses.learn, scope.whole.text, settings.seed, evidence.report)
        classes = scope.word_classes.get(settings.seed, learn_classes)
        return learn_on_word_classes(method, evidence, options, classes)

    key = (method.name, options, settings.seed, over_classes, scope.seed_model, digest.digest())
    return scope.models.get(key, learn)
