"""The options of co-training."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QGridLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from engine.induction.options import declared, from_texts
from engine.ltag.options import CotrainingOptions
from gi_desktop.dialogs.form import Form
from gi_desktop.widgets import Choice, caption, label


class CotrainingOptionsDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        options: CotrainingOptions,
        seed: int,
        chosen: Callable[[CotrainingOptions, int], object],
    ) -> None:
        super().__init__(parent)
        self.fields: dict[str, Choice | QLineEdit] = {}
        self.seed = QSpinBox(maximum=2**31 - 1)
        rows: list[tuple[str, QWidget, str]] = []
        for name, option in declared(CotrainingOptions).items():
            choices = [(value, value, "") for value in option.choices]
            self.fields[name] = Choice(name, choices) if choices else QLineEdit()
            rows.append((name.replace("_", " ").capitalize(), self.fields[name], option.help))
        rows.append(("Seed", self.seed, "The same seed repeats the same random choices."))
        grid = QGridLayout()
        for at, (title, field, help) in enumerate(rows):
            field.setAccessibleName(title)
            for place, widget in enumerate((caption(title, field), field, label(help))):
                grid.addWidget(widget, at, place)
        self._show(options, seed)
        self.arrange(
            "Options: co-training",
            grid,
            lambda: chosen(self._options(), self.seed.value()),
            lambda: self._show(CotrainingOptions(), 0),
        )

    def _show(self, options: CotrainingOptions, seed: int) -> None:
        self.seed.setValue(seed)
        for name, field in self.fields.items():
            show = field.show_value if isinstance(field, Choice) else field.setText
            show(str(getattr(options, name)))

    def _options(self) -> CotrainingOptions:
        texts = {
            name: field.value if isinstance(field, Choice) else field.text().strip()
            for name, field in self.fields.items()
        }
        return from_texts(CotrainingOptions, texts)
