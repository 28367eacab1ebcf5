"""The Grammar page that lists induced word classes, each with its commonest words."""

from PySide6.QtWidgets import QWidget

from engine.models.induction.word_classes import WordClassModel
from engine.support.formatting import format_count
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import column, label

_HEADINGS = ("Class", "Guessed as", "Count", "Different words", "Commonest words")
_EXPLANATION = (
    "Words that stand among the same neighbours form a class, which the method uses in place of a "
    "tag. Rare and unseen words are placed by their neighbours and endings. More text gives "
    "better classes. Which are nouns and verbs is a guess."
)


class WordClassesPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.summary = label(bold=True)
        self.table = TextTable("Word classes", _HEADINGS)
        parts = (self.summary, label(_EXPLANATION, wrap=True), (self.table, 1), self.table.detail)
        self.setLayout(column(*parts, margin=10))

    def show_model(self, model: WordClassModel) -> None:
        listing = model.classes.listing
        classes = format_count(len(listing), "word class", "word classes")
        self.summary.setText(
            f"{classes} from {format_count(sum(c.tokens for c in listing), 'word')}"
        )
        self.table.show_rows(
            [(*each[:-1], ", ".join(each.commonest)) for each in listing],
            [f"{each.name}: {', '.join(each.commonest)}" for each in listing],
        )
