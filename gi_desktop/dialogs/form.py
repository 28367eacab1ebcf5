"""A base class for dialogs with Save, Cancel and Restore the defaults."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout

from engine.support.errors import InputError, SettingError
from gi_desktop.widgets import button, column, label, row


class FormDialog(QDialog):
    """A dialog that stays open and shows the error if saving fails."""

    def arrange(
        self,
        title: str,
        content: QLayout,
        apply: Callable[[], object],
        restore: Callable[[], object],
    ) -> None:
        """Lay out the dialog around ``content``.

        Args:
            apply: Called on Save. It may raise ``InputError``, ``SettingError`` or ``OSError``.
            restore: Resets the fields to their defaults.
        """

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
