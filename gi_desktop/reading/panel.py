"""The base class for a format's panel of options in the reading dialog."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.data.formats.excerpts import FileExcerpt
from engine.data.formats.options import ReadingOptions
from gi_desktop.jobs import Jobs


class ReadingPanel(QWidget):
    """Starts from ``options``, and emits ``changed`` whenever the user changes one.

    Any analysis of the excerpts should run in ``jobs``, which are stopped when the dialog closes.
    """

    changed = Signal()

    def __init__(
        self, excerpts: Sequence[FileExcerpt], options: ReadingOptions, jobs: Jobs
    ) -> None:
        super().__init__()

    def apply(self, options: ReadingOptions) -> ReadingOptions:
        """The options with this panel's choices in them."""
        raise NotImplementedError
