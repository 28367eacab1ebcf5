"""The dialog for the co-training options."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.ltag.options import CotrainingOptions
from engine.options import from_texts
from gi_desktop.dialogs.form import Form
from gi_desktop.dialogs.option_fields import OptionFields


class CotrainingOptionsDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        options: CotrainingOptions,
        seed: int,
        chosen: Callable[[CotrainingOptions, int], object],
    ) -> None:
        super().__init__(parent)
        grid = OptionFields(options, seed, wrap=False)
        self.fields, self.seed = grid.fields, grid.seed
        self.arrange(
            "Options: co-training",
            grid,
            lambda: chosen(from_texts(CotrainingOptions, grid.changed_texts()), grid.seed.value()),
            lambda: grid.show_values(CotrainingOptions(), 0),
        )
