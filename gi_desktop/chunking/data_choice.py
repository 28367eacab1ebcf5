"""A group of radio buttons for choosing training data, some with a button to pick files."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QGridLayout, QGroupBox, QPushButton, QRadioButton

from gi_desktop.commands.opening import title_of
from gi_desktop.file_dialogs import choose_open_paths
from gi_desktop.widgets import ElidedLabel, button, escape_mnemonics, plain_tooltip

FILES, SAVED = "files", "saved"


class DataOption(NamedTuple):
    """One radio button. Those with the keys ``FILES`` and ``SAVED`` get a file chooser."""

    key: str
    title: str
    help: str
    enabled: bool = True


class DataChoice(QGroupBox):
    changed = Signal()

    def __init__(self, title: str, options: Iterable[DataOption]) -> None:
        super().__init__(title)
        self._paths: dict[str, list[Path]] = {}
        self._names: dict[str, ElidedLabel] = {}
        self.radios: dict[str, QRadioButton] = {}
        self.browse: dict[str, QPushButton] = {}
        grid = QGridLayout(self)
        grid.setColumnStretch(1, 1)
        for line, (key, text, help, enabled) in enumerate(options):
            self.radios[key] = radio = QRadioButton(escape_mnemonics(text))
            radio.setAccessibleName(text)
            radio.setToolTip(plain_tooltip(help))
            radio.setEnabled(enabled)
            radio.toggled.connect(self.changed)
            grid.addWidget(radio, line, 0, 1, 1 if key in (FILES, SAVED) else 3)
            if key in (FILES, SAVED):
                self._names[key] = ElidedLabel()
                self.browse[key] = button("Choose…", partial(self._ask, key), help)
                self.browse[key].setAccessibleName(f"Choose: {text}")
                grid.addWidget(self._names[key], line, 1)
                grid.addWidget(self.browse[key], line, 2)
        next(radio for radio in self.radios.values() if radio.isEnabled()).setChecked(True)

    @property
    def key(self) -> str:
        return next((key for key, radio in self.radios.items() if radio.isChecked()), "")

    @property
    def paths(self) -> list[Path]:
        return self._paths.get(self.key, [])

    @property
    def is_complete(self) -> bool:
        return self.key not in (FILES, SAVED) or bool(self.paths)

    def _ask(self, key: str) -> None:
        def chosen(paths: list[Path]) -> None:
            self._paths[key] = paths
            self._names[key].show_text(title_of(paths))
            self.radios[key].setChecked(True)
            self.changed.emit()

        modes = QFileDialog.FileMode
        mode = modes.ExistingFiles if key == FILES else modes.ExistingFile
        choose_open_paths(self, self.radios[key].accessibleName(), chosen, mode)
