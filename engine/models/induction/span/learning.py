"""The span parser's training entry point: decide whether to reuse, update or retrain the model.

An update takes a few steps on the new examples and a sample of the earlier ones. The model
therefore depends on the order in which sentences were annotated, and cannot be rebuilt from the
annotation alone.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.data.corpus.text import Text
from engine.models.encoders.locations import EncoderError
from engine.models.encoders.vectors import open_encoder
from engine.models.induction.adaptive.learner import AdaptiveLearner, learn_adaptive
from engine.models.induction.base import Evidence
from engine.models.induction.examples import Example
from engine.models.induction.span.fitting import (
    TrainingPlan,
    fit_parser,
    has_complete_kind,
    training_steps,
)
from engine.models.induction.span.long_sentences import MAX_LENGTH
from engine.models.induction.span.model import SeenExample, SpanModel, SpanOptions
from engine.models.induction.span.word_vectors import MOST_TOKENS, sample_text
from engine.models.induction.word_classes import WordClasses
from engine.support.errors import InputError
from engine.support.worker_processes import run_in_worker

# Unless a sentence is fully tagged, fewer tags than this are ignored: a tagger trained on them
# would give them to every word.
_FEWEST_TAGS = 20
_MOST_PARTIAL, _COMMON_SHARE, _NEGLIGIBLE_SHARE = 200, 0.2, 0.12
# The prior gets a smaller share than the parser once the whole trees have so many phrases.
_HALVED_AT = 80
# So many sentences can be withdrawn, as by undo, before the model is retrained without them.
_MOST_WITHDRAWN = 3


def learn(evidence: Evidence, options: SpanOptions, worker: str = "training") -> SpanModel:
    """Train or update a span model.

    If the encoder cannot be used, the model does without it, and says so in its ``notes``.

    Args:
        worker: The name of the worker process to train in.
    """
    try:
        if options.encoder:
            open_encoder(options.encoder)
        model = _learn(evidence, options, worker)
        return replace(model, notes=()) if model.notes else model
    except EncoderError as error:
        notes = (f"{str(error).rstrip('.')}. For now the parser works without an encoder.",)
    model = _learn(replace(evidence, start=None), replace(options, encoder=""), worker)
    return model if model.notes == notes else replace(model, notes=notes)


def _learn(evidence: Evidence, options: SpanOptions, worker: str) -> SpanModel:
    start = evidence.start if isinstance(evidence.start, SpanModel) else None
    if start and start.parser is None:
        start = None
    text, examples = evidence.text, _select_usable(evidence.examples)
    fields = _fields_of(text)
    origin = repr((options, evidence.seed, fields, start and sorted(start.seen)[:5]))
    seen = {
        each.digest: SeenExample(each.words_digest, each.is_own, each.is_whole) for each in examples
    }
    last = evidence.previous if isinstance(evidence.previous, SpanModel) else None
    usable = last if last and last.origin == origin and _can_update(last, seen) else None
    if usable and usable.seen.keys() == seen.keys():
        return usable
    whole = [each for each in examples if each.is_whole]
    trees = len(whole) + (start.trees if start else 0)
    share = 0.0 if start and not start.share else _prior_share(examples)
    prior = _learn_prior(evidence, last) if share else None
    has_tags_to_learn = "tag" not in fields and any(each.known.tags for each in examples)
    if share == 1 and not (start or has_tags_to_learn):
        return SpanModel(options, None, prior, seen=seen, origin=origin)
    base = usable or start
    size = len(whole) + min(len(examples) - len(whole), _MOST_PARTIAL)
    plan = TrainingPlan(
        examples,
        [usable is None or each.digest not in usable.seen for each in examples],
        base.parser if base else None,
        start.parser.grammar if start and start.parser else None,
        _text_for_vectors(text, base, usable is None),
        fields,
        options.encoder,
        options.networks,
        options.steps or training_steps(size, options.encoder),
        evidence.seed,
        is_update=usable is not None,
        tagset=text.tagset,
    )
    if start and start.parser and _encoder_of(start) != options.encoder:
        wanted = f"the encoder {_encoder_of(start)}" if _encoder_of(start) else "no encoder"
        raise InputError(f"The model to start from has {wanted}, so this one must have the same.")
    parser = run_in_worker(worker, fit_parser, plan, evidence.report)
    wrappers = Counter([each.wrapper for each in whole] or [start.wrapper if start else None])
    wrapper = wrappers.most_common(1)[0][0]
    return SpanModel(options, parser, prior, share, seen, trees, wrapper, origin)


def _encoder_of(model: SpanModel) -> str:
    encoder = model.parser and model.parser.inputs.encoder
    return encoder.name if encoder else ""


def _has_its_encoder(model: SpanModel) -> bool:
    encoder = model.parser and model.parser.inputs.encoder
    try:
        return not encoder or open_encoder(encoder.name).fingerprint == encoder.fingerprint
    except EncoderError:
        return False


def _select_usable(examples: Sequence[Example]) -> list[Example]:
    short = [each for each in examples if len(each.sentence.words) <= MAX_LENGTH]
    tagged = [len(each.known.tags) for each in short]
    is_enough = any(n == len(e.sentence.words) for n, e in zip(tagged, short, strict=True))
    if not is_enough and sum(tagged) < _FEWEST_TAGS:
        short = [replace(e, known=replace(e.known, tags={})) if e.known.tags else e for e in short]
    return [each for each in short if each.is_whole or not each.known.is_blank]


def _fields_of(text: Text) -> tuple[str, ...]:
    common = (name for name, values in text.fields.items() if (values > 0).mean() > _COMMON_SHARE)
    return (*["tag"] * text.is_tagged, *sorted(common))


def _prior_share(examples: Sequence[Example]) -> float:
    """The prior's share of each span's probability.

    It is 1 until some sentence is complete, then one half, and falls to 0 as whole trees are added.
    """
    whole = sum(len(each.known.phrases) for each in examples if each.is_whole)
    complete = sum(len(each.known.phrases) for each in examples if has_complete_kind(each))
    if not whole:
        return 0.5 if complete else 1.0
    share = min(1 / (1 + whole / _HALVED_AT), 0.5)
    return share if share > _NEGLIGIBLE_SHARE else 0.0


def _learn_prior(evidence: Evidence, last: SpanModel | None) -> AdaptiveLearner:
    classes = None
    if not evidence.text.is_tagged:
        classes = last.prior.classes if last and last.prior else None
        classes = classes or WordClasses.learn(evidence.text, evidence.seed, evidence.report)
    return learn_adaptive(replace(evidence, report=lambda _: evidence.report("")), classes)


def _can_update(last: SpanModel, seen: dict[int, SeenExample]) -> bool:
    """Whether the last model can be updated to these examples, and need not be retrained.

    An update cannot unlearn an example, so withdrawn gold data would go on raising the scores.
    """
    if last.parser is None or not _has_its_encoder(last):
        return False
    gone = [last.seen[digest] for digest in last.seen.keys() - seen.keys()]
    present = {each.words for each in seen.values()}
    withdrawn = [each for each in gone if each.words not in present]
    own = {each.words for each in seen.values() if each.is_own}
    if len(withdrawn) > _MOST_WITHDRAWN or any(not e.is_own and e.words not in own for e in gone):
        return False
    return len(seen.keys() - last.seen.keys()) <= max(len(seen) // 2, 10)


def _text_for_vectors(text: Text, base: SpanModel | None, is_new: bool) -> Text | None:
    """The text to learn word vectors from: for a new model, or once the text has doubled."""
    has = base.parser.inputs.words.tokens if base and base.parser else 0
    return sample_text(text) if is_new or min(len(text.words), MOST_TOKENS) > 2 * has else None
