"""A dialog with Save, Cancel and a way back to the defaults."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout

from engine.errors import InputError, SettingError
from gi_desktop.widgets import button, column, label, row


class Form(QDialog):
    """``apply`` may raise, which keeps the dialog open with the cause on show."""

    def arrange(
        self,
        title: str,
        content: QLayout,
        apply: Callable[[], object],
        restore: Callable[[], object],
    ) -> None:
        def accepted() -> None:
            try:
                apply()
            except (InputError, SettingError, OSError) as error:
                self.problem.setText(f"Not saved: {error}")
            else:
                self.accept()

        self.setWindowTitle(title)
        self.problem = label(wrap=True, bold=True)
        self.save = button("Save", accepted)
        self.restore = button("Restore the defaults", restore)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.save, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        self.setLayout(column((content, 1), self.problem, row(self.restore, buttons), margin=12))
        self.save.setDefault(True)
