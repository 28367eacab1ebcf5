"""Dialogs that edit the head rules, LTAG argument rules, and dependency-to-phrase rules."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from engine.data.corpus.text import Text
from engine.data.corpus.word_order import is_head_final
from engine.data.dependencies.head_rules import own_rules_path, parse_head_rules, shipped_head_rules
from engine.data.dependencies.phrase_rules import (
    own_phrase_rules_path,
    parse_phrase_rules,
    shipped_phrase_rules,
)
from engine.data.formats.staging import stage_text
from engine.models.ltag.argument_rules import (
    argument_rules_from_text,
    own_argument_rules_path,
    shipped_argument_rules,
)
from gi_desktop.dialogs.form import FormDialog
from gi_desktop.widgets import column, label

_ABOUT_HEADS = (
    "These rules pick the head child of each phrase; dependency files do not need them. A label "
    "lists searches, which are tried in turn. “left A B” takes the leftmost A, or failing that the "
    "leftmost B. “left-any A B” takes the leftmost child that is either. “right” and “right-any” "
    "start from the other end. edge:SB names a child by its edge label."
)
_ABOUT_ARGUMENTS = (
    "An argument gets a slot in its head's elementary tree; anything else is an adjunct. A "
    "function tag or edge label decides first. Then, in a phrase listed under first_after_head, "
    "the child after the head is an argument. Last, [arguments] lists the labels that are "
    "arguments under each parent. The rules apply when you next train."
)
_ABOUT_PHRASES = (
    "These rules turn dependencies into phrases. Under [heads], each kind of word lists its "
    "phrases from the inside out: a label, and then the relations that the phrase takes in. "
)
_READS_AGAIN = "Save reads the file again as a new project. Your edits stay in the old one."
_APPLIES_LATER = "The rules apply when you next open a dependency treebank."


class _RulesDialog(FormDialog):
    """Edits rules as text. They are saved in the file ``own`` if they differ from ``shipped``."""

    def _edit(
        self, title: str, help: str, own: Path, shipped: str, check: Callable[[str, str], object]
    ) -> None:
        def keep() -> None:
            check(text := self.text.toPlainText(), "")
            if text == shipped:
                own.unlink(missing_ok=True)
            else:
                own.parent.mkdir(parents=True, exist_ok=True)
                stage_text(own, text).commit()

        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName(title)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setPlainText(own.read_text("utf-8-sig", "replace") if own.is_file() else shipped)
        content = column(label(help, wrap=True), (self.text, 1))
        self.arrange(title, content, keep, lambda: self.text.setPlainText(shipped))
        self.resize(860, 560)


class HeadRulesDialog(_RulesDialog):
    def __init__(self, parent: QWidget, text: Text) -> None:
        super().__init__(parent)
        own = own_rules_path(text.tagset)
        shipped = shipped_head_rules(text.tagset, is_head_final(text)).source
        self._edit("Head rules", _ABOUT_HEADS, own, shipped, parse_head_rules)


class ArgumentRulesDialog(_RulesDialog):
    def __init__(self, parent: QWidget, text: Text) -> None:
        super().__init__(parent)
        tagset = text.tagset
        own, shipped = own_argument_rules_path(tagset), shipped_argument_rules(tagset).source
        self._edit(
            "Argument and adjunct rules", _ABOUT_ARGUMENTS, own, shipped, argument_rules_from_text
        )


class PhraseRulesDialog(_RulesDialog):
    def __init__(self, parent: QWidget, name: str, reads_again: bool) -> None:
        super().__init__(parent)
        help = _ABOUT_PHRASES + (_READS_AGAIN if reads_again else _APPLIES_LATER)
        own, shipped = own_phrase_rules_path(name), shipped_phrase_rules(name).source
        self._edit("Rules for deriving phrases", help, own, shipped, parse_phrase_rules)
