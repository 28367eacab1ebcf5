"""The dialog that chooses the font and size of corpus text."""

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from gi_desktop.appearance import DEFAULT_FONT_SIZE, FONT_SIZES, appearance
from gi_desktop.dialogs.form import FormDialog
from gi_desktop.widgets import ValueComboBox, column, label

_WHERE = "For words, tags and glosses in the trees, the strip and the list."


class FontDialog(FormDialog):
    """``example`` is a sentence of the corpus, which shows whether a font has its characters."""

    def __init__(self, parent: QWidget, example: str) -> None:
        super().__init__(parent)
        families = [(name, name, "") for name in QFontDatabase.families()]
        self.family = ValueComboBox("Font", [("", "The system's font", ""), *families])
        self.pixels = QSpinBox(minimum=FONT_SIZES[0], maximum=FONT_SIZES[-1], suffix=" px")
        self.pixels.setAccessibleName("Size")
        self.example = label(example, wrap=True)
        self.example.setMinimumSize(480, 130)
        fields = QFormLayout()
        fields.addRow("&Font", self.family)
        fields.addRow("&Size", self.pixels)
        self.family.currentIndexChanged.connect(self._preview)
        self.pixels.valueChanged.connect(self._preview)
        self._show(appearance().family, appearance().size)
        self.arrange(
            "Font and size",
            column(label(_WHERE), fields, (self.example, 1)),
            lambda: appearance().choose_font(self.family.value, self.pixels.value()),
            lambda: self._show("", DEFAULT_FONT_SIZE),
        )

    def _show(self, family: str, size: int) -> None:
        self.family.show_value(family)
        self.pixels.setValue(size)
        self._preview()

    def _preview(self) -> None:
        font = self.font()
        font.setFamilies([self.family.value or font.family(), font.family()])
        font.setPixelSize(self.pixels.value())
        self.example.setFont(font)
