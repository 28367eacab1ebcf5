"""The dialog that chooses a pretrained encoder for the span parser, or tests whether it helps."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QRadioButton,
    QWidget,
)

from engine.models.encoders.locations import RECOMMENDED_ENCODERS, find_encoder
from gi_desktop.file_dialogs import choose_open_paths
from gi_desktop.widgets import button, column, label, row

_ABOUT = (
    "An encoder is a model that others have trained on much text. If it has seen your language, or "
    "a close one, the parser needs far fewer trees. It runs on this computer, and your text is "
    "sent nowhere."
)


class EncoderDialog(QDialog):
    """``use`` and ``test`` get an encoder's name or folder. For ``use``, "" means none."""

    def __init__(
        self,
        parent: QWidget,
        current: str,
        use: Callable[[str], object],
        test: Callable[[str], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Encoder")
        self.radios = {"": QRadioButton("None")}
        notes = {"": "Works for any language, with no download."}
        for offer in RECOMMENDED_ENCODERS:
            self.radios[offer.name] = QRadioButton(offer.name)
            state = "It is on this computer." if find_encoder(offer.name) else ""
            notes[offer.name] = (
                f"{offer.remark} {offer.size / 1e6:,.0f} MB, {offer.licence} licence. {state}"
            )
        self.other, self.name = QRadioButton("Another"), QLineEdit()
        self.name.setAccessibleName("Another encoder")
        self.name.setPlaceholderText("A Hugging Face name, or a folder")
        self.name.textEdited.connect(lambda: self.other.setChecked(True))
        self.name.textChanged.connect(self._enable)
        group, layout = QButtonGroup(self), column(label(_ABOUT, wrap=True), margin=12)
        for name, radio in self.radios.items():
            note = label(notes[name])
            note.setContentsMargins(24, 0, 0, 4)
            layout.addSpacing(4)
            layout.addLayout(column(radio, note))
        for radio in (*self.radios.values(), self.other):
            group.addButton(radio)
        layout.addLayout(row(self.other, (self.name, 1), button("Folder…", self._browse)))
        help = "Parse your finished trees with and without it. This takes about a minute."
        self.test = button("Does it help my language?", partial(self._close_and, test), help)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = button("Use", partial(self._close_and, use))
        buttons.addButton(self.use, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        layout.addSpacing(10)
        layout.addLayout(row(self.test, (buttons, 1)))
        self.setLayout(layout)
        self.use.setDefault(True)
        self.setMinimumWidth(620)
        self.name.setText("" if current in self.radios else current)
        self.radios.get(current, self.other).setChecked(True)
        group.buttonToggled.connect(self._enable)
        self._enable()

    @property
    def chosen(self) -> str:
        named = (name for name, radio in self.radios.items() if radio.isChecked())
        return next(named, self.name.text().strip())

    def _enable(self) -> None:
        self.test.setEnabled(bool(self.chosen))
        self.use.setEnabled(bool(self.chosen) or not self.other.isChecked())

    def _close_and(self, act: Callable[[str], object]) -> None:
        chosen = self.chosen
        self.accept()
        act(chosen)

    def _browse(self) -> None:
        def chosen(paths: list[Path]) -> None:
            self.name.setText(str(paths[0]))
            self.other.setChecked(True)

        choose_open_paths(self, "The encoder's folder", chosen, QFileDialog.FileMode.Directory)
