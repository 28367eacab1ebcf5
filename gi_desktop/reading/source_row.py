"""The reading dialog's choice of format and encoding, for when either was detected wrongly."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from engine.formats.options import ENCODINGS, ReadingOptions
from engine.formats.registry import FORMATS
from gi_desktop.widgets import Choice, caption, row

_AUTOMATIC = "detect"


class SourceRow(QWidget):
    """``found`` is the name of the format that the files were read in."""

    changed = Signal()

    def __init__(self, options: ReadingOptions, found: str) -> None:
        super().__init__()
        detected = _AUTOMATIC if options.format else f"{FORMATS[found].title} (detected)"
        formats = [(None, detected, ""), *((f.name, f.title, "") for f in FORMATS.values())]
        names = dict.fromkeys(filter(None, [*ENCODINGS, options.encoding]))
        encodings = [(None, _AUTOMATIC, ""), *((name, name, "") for name in names)]
        self.format = Choice("Format", formats, lambda _: self.changed.emit())
        self.format.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.format.setMinimumContentsLength(20)
        self.format.show_value(options.format)
        self.encoding = Choice("Encoding", encodings, lambda _: self.changed.emit())
        self.encoding.show_value(options.encoding)
        format, encoding = caption("&Format", self.format), caption("&Encoding", self.encoding)
        self.setLayout(row(format, (self.format, 1), encoding, self.encoding))

    def apply(self, options: ReadingOptions) -> ReadingOptions:
        return replace(options, format=self.format.value, encoding=self.encoding.value)
