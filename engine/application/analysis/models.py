"""Save and load induction models, seed the span parser, and fetch the encoder that it needs."""

from dataclasses import replace
from pathlib import Path

from engine.application.analysis.induction import Induction
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.data.corpus.corpus import Corpus
from engine.data.formats.staging import stage_bytes
from engine.models.encoders.download import download_encoder
from engine.models.encoders.vectors import open_encoder
from engine.models.induction.registry import get_method
from engine.models.induction.span import SpanModel
from engine.models.induction.storage import SavedModel
from engine.models.induction.word_classes import WordClassModel
from engine.support.errors import InputError, Problem, SettingError
from engine.support.progress import Report, silent


def write_model(induction: Induction, path: Path) -> None:
    """Save an induction's model, after checking that it can be read back."""
    settings, text = induction.settings, induction.tagged.text
    saved = SavedModel(
        settings.method, settings.options, induction.model, text.tagset, tuple(text.tag_names)
    )
    content = saved.as_bytes()
    SavedModel.from_bytes(content, str(path))
    stage_bytes(path, content).commit()


def read_model(path: Path) -> SavedModel:
    return SavedModel.read(path)


def settings_for_model(saved: SavedModel, settings: Settings) -> Settings:
    """The settings with the method and options that a saved model was trained with."""
    from_words = isinstance(saved.model, WordClassModel)
    if isinstance(saved.model, SpanModel):  # It tags the words, or keeps the tags that they have.
        from_words = settings.word_classes
    return replace(settings, method=saved.method, options=saved.options, word_classes=from_words)


def add_seeds(
    scope: Scope, settings: Settings, trees: Corpus | None, model: Path | None
) -> tuple[Scope, Settings]:
    """Add seed ``trees`` and a saved ``model`` to a scope, for the span parser to build on.

    The returned settings name that model's encoder, unless they name one already.
    """
    if trees is None and model is None:
        return scope, settings
    if scope.saved_model:
        raise SettingError("a saved model is only applied; to learn more, start from it instead")
    if not get_method(settings.method).learns_trees:
        raise SettingError("only the method span learns from whole trees, or starts from a model")
    if trees is not None and not trees.has_tree.any():
        file = trees.sources[0].file if trees.sources else ""
        raise InputError(
            Problem(file, None, "there is no phrase-structure tree here to learn from")
        )
    saved = read_model(model) if model else None
    if saved:
        if not (isinstance(saved.model, SpanModel) and saved.model.parser):
            cause = "to start from a model, it must be a span parser that has learned from trees"
            raise InputError(Problem(saved.file, None, cause))
        encoder = {"encoder": name} if (name := saved.model.options.encoder) else {}
        settings = replace(settings, options={**encoder, **settings.options})
    return scope.with_seeds(trees, saved), settings


def fetch_encoder(settings: Settings, report: Report = silent) -> None:
    """Download and load the encoder that the settings name, if any.

    Call this only for settings that the user has just given. Stored ones must start no download.
    """
    if name := settings.options.get("encoder"):
        download_encoder(name, report)
        open_encoder(name).load()
