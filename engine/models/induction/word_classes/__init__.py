"""Word classes from raw text by graph clustering (Biemann 2006), to stand in for tags."""

from engine.models.induction.word_classes.classes import WordClass, WordClasses
from engine.models.induction.word_classes.wrapper import (
    WordClassModel,
    learn_on_word_classes,
    restore_word_class_model,
)

__all__ = [
    "WordClass",
    "WordClassModel",
    "WordClasses",
    "learn_on_word_classes",
    "restore_word_class_model",
]
