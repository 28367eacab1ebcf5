"""The dialog for the current method's options, built from its options dataclass."""

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QWidget

from engine.models.induction.registry import get_method
from engine.support.errors import SettingError
from gi_desktop.dialogs.option_fields import OptionFields
from gi_desktop.session import Session
from gi_desktop.widgets import column, label

Button = QDialogButtonBox.StandardButton
_WIDTH = 780


class OptionsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        method = get_method(session.settings.method)
        self.setWindowTitle(f"Options: {method.title}")
        self._grid = OptionFields(session.settings.method_options(), session.settings.seed)
        self.fields, self.seed = self._grid.fields, self._grid.seed
        self.word_classes = QCheckBox("Ignore the tags, and induce &word classes in their place")
        self.word_classes.setChecked(session.settings.word_classes)
        self.word_classes.setEnabled(method.needs_tags or method.learns_trees)
        if method.learns_trees:
            self.word_classes.setText("Ignore the corpus's tags, and learn to tag the &words")
        self.message = label(wrap=True, bold=True)
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel | Button.RestoreDefaults)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(Button.RestoreDefaults).clicked.connect(self._restore_defaults)
        layout = column(self._grid, self.word_classes, self.message, None, self.buttons, margin=12)
        self.setLayout(layout)
        # By default Qt would limit the dialog to two thirds of the screen, and cut off the help.
        self.setMinimumSize(_WIDTH, layout.totalHeightForWidth(_WIDTH))
        self.resize(self.minimumSize())

    def _apply(self) -> None:
        options = self._grid.changed_texts()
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
