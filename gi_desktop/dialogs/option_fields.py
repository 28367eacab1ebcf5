"""Builds form fields from an options dataclass: one with help for each option, and the seed."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QSpinBox, QWidget

from engine.support.options import Option, declared_options
from gi_desktop.widgets import ValueComboBox, caption, label, plain_tooltip

_FIELD_WIDTH = 150


class OptionFields(QGridLayout):
    def __init__(self, values: Any, seed: int, wrap: bool = True) -> None:
        super().__init__()
        self.setHorizontalSpacing(12)
        self.setColumnStretch(2, 1)
        self._options = declared_options(type(values))
        self.fields = {name: _field_for(option) for name, option in self._options.items()}
        self.seed = QSpinBox(maximum=2**31 - 1)
        rows = [(name, self.fields[name], option.help) for name, option in self._options.items()]
        rows.append(("seed", self.seed, "The same seed repeats the same random choices."))
        for line, (name, field, help) in enumerate(rows):
            title = name.replace("_", " ").capitalize()
            field.setAccessibleName(title)
            field.setToolTip(plain_tooltip(help))
            field.setFixedWidth(_FIELD_WIDTH)
            for at, widget in enumerate((caption(title, field), field, label(help, wrap=wrap))):
                self.addWidget(widget, line, at)
        self.show_values(values, seed)

    def show_values(self, values: Any, seed: int) -> None:
        self.seed.setValue(seed)
        for name, field in self.fields.items():
            text = self._options[name].as_text(getattr(values, name))
            if isinstance(field, ValueComboBox):
                field.show_value(text)
            elif isinstance(field, QCheckBox):
                field.setChecked(text == "True")
            elif isinstance(field, QLineEdit):
                field.setText(text)

    def changed_texts(self) -> dict[str, str]:
        """The options that differ from their defaults, as ``--set`` would give them."""
        texts = {name: _text_of(field) for name, field in self.fields.items()}
        defaults = {name: each.as_text(each.default) for name, each in self._options.items()}
        return {name: text for name, text in texts.items() if text != defaults[name]}


def _field_for(option: Option) -> QWidget:
    if option.choices:
        return ValueComboBox(option.name, [(value, value, "") for value in option.choices])
    return QCheckBox() if option.type is bool else QLineEdit()


def _text_of(field: QWidget) -> str:
    if isinstance(field, QLineEdit):
        return field.text().strip()
    return str(field.value if isinstance(field, ValueComboBox) else field.property("checked"))
