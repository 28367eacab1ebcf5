"""The form for a method's options, built from their declaration."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from engine.errors import SettingError
from engine.induction.options import Option, declared
from engine.induction.registry import named_method
from gi_desktop.session import Session
from gi_desktop.widgets import Choice, caption, column, label, tip

Button = QDialogButtonBox.StandardButton
_WIDTH, _FIELD_WIDTH = 780, 150


class OptionsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        method = named_method(session.settings.method)
        self.setWindowTitle(f"Options: {method.title}")
        self._options = declared(method.options)
        self._readers: dict[str, Callable[[], str]] = {}
        self.fields: dict[str, QWidget] = {}
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(2, 1)
        values = session.settings.method_options()
        for name, option in self._options.items():
            field = self.fields[name] = self._field(option, option.as_text(getattr(values, name)))
            field.setAccessibleName(name)
            self._add(name.replace("_", " ").capitalize(), field, option.help)
        self.seed = QSpinBox(maximum=2**31 - 1, value=session.settings.seed)
        self.seed.setAccessibleName("Seed")
        self._add("Seed", self.seed, "The same seed repeats the same random choices.")
        self.word_classes = QCheckBox("Ignore the tags, and induce &word classes in their place")
        self.word_classes.setChecked(session.settings.word_classes)
        self.word_classes.setEnabled(method.needs_tags)
        self.message = label(wrap=True, bold=True)
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel | Button.RestoreDefaults)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(Button.RestoreDefaults).clicked.connect(self._restore_defaults)
        layout = column(self._grid, self.word_classes, self.message, None, self.buttons, margin=12)
        self.setLayout(layout)
        # Left to itself, Qt would stop at two thirds of the screen and cut the explanations off.
        self.setMinimumSize(_WIDTH, layout.totalHeightForWidth(_WIDTH))
        self.resize(self.minimumSize())

    def _add(self, title: str, field: QWidget, help: str) -> None:
        field.setToolTip(tip(help))
        field.setFixedWidth(_FIELD_WIDTH)
        line = self._grid.rowCount()
        for at, widget in enumerate((caption(title, field), field, label(help, wrap=True))):
            self._grid.addWidget(widget, line, at)

    def _field(self, option: Option, text: str) -> QWidget:
        if option.choices:
            choice = Choice(option.name, [(value, value, "") for value in option.choices])
            choice.show_value(text)
            self._readers[option.name] = choice.currentText
            return choice
        if option.type is bool:
            box = QCheckBox()
            box.setChecked(text == "True")
            self._readers[option.name] = lambda: str(box.isChecked())
            return box
        line = QLineEdit(text)
        self._readers[option.name] = line.text
        return line

    def _apply(self) -> None:
        options = {
            name: text
            for name, option in self._options.items()
            if (text := self._readers[name]().strip()) != option.as_text(option.default)
        }
        try:
            self._session.change(
                options=options, seed=self.seed.value(), word_classes=self.word_classes.isChecked()
            )
        except SettingError as error:
            self.message.setText(f"Not applied: {error}.")
        else:
            self.accept()

    def _restore_defaults(self) -> None:
        self._session.change(options={}, seed=0, word_classes=False)
        self.accept()
