"""The colour theme (light, dark or system), and the font in which corpus text is shown."""

from functools import cache

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from gi_desktop.preferences import Preferences

THEMES = ("system", "light", "dark")
DEFAULT_FONT_SIZE, FONT_SIZES = 14, range(12, 33)
_Role = QPalette.ColorRole
# Each role's colour in the light theme and in the dark one.
_COLOURS = {
    _Role.Window: ("#f0f1f3", "#3a3d44"),
    _Role.Button: ("#f0f1f3", "#4b4f58"),
    _Role.Base: ("#ffffff", "#1e1f22"),
    _Role.AlternateBase: ("#f6f7f9", "#26282c"),
    _Role.ToolTipBase: ("#ffffff", "#383b41"),
    _Role.Highlight: ("#1f6fb5", "#3d7ebd"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Link: ("#1f6fb5", "#7ab8f0"),
    _Role.PlaceholderText: ("#6b7280", "#adb3bd"),
}
_TEXT_ROLES = (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText)


class Appearance(QObject):
    """The current theme and the font for corpus text.

    A view that shows corpus text uses ``data_font`` and ``scale``, and redraws on ``font_changed``.
    """

    font_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._system_style, self._system_palette = (
            QApplication.style().name(),
            QApplication.palette(),
        )
        self.theme, self.family, self.size = THEMES[0], "", DEFAULT_FONT_SIZE

    def restore(self) -> None:
        """Apply the theme and font that are stored in the preferences."""
        preferences = Preferences()
        theme, size = preferences.text("theme"), preferences.numbers("font/size", 1, FONT_SIZES)
        self._use_theme(theme if theme in THEMES else THEMES[0])
        self.family, self.size = (
            preferences.text("font/family"),
            size[0] if size else DEFAULT_FONT_SIZE,
        )
        self.font_changed.emit()

    @property
    def scale(self) -> float:
        return self.size / DEFAULT_FONT_SIZE

    def data_font(self, base: QFont) -> QFont:
        """Return the chosen font family at the size of ``base``.

        Characters that the chosen family lacks fall back to the families of ``base``.
        """
        font = QFont(base)
        if self.family:
            font.setFamilies([self.family, *base.families()])
        return font

    def sized_font(self) -> QFont:
        """Return the chosen font at the chosen size, for views that do not apply ``scale``."""
        font = self.data_font(QApplication.font())
        font.setPointSizeF(max(font.pointSizeF(), 9) * self.scale)
        return font

    def choose_font(self, family: str, size: int) -> None:
        preferences = Preferences()
        preferences.set("font/family", family)
        preferences.set("font/size", [size])
        self.family, self.size = family, size
        self.font_changed.emit()

    def choose_theme(self, theme: str) -> None:
        Preferences().set("theme", theme)
        self._use_theme(theme)

    def _use_theme(self, theme: str) -> None:
        if theme == self.theme:
            return
        self.theme = theme
        # The native styles of Windows and macOS mostly ignore a custom palette.
        style = self._system_style if theme == "system" else "fusion"
        if QApplication.style().name() != style:
            QApplication.setStyle(style)
        QApplication.setPalette(
            self._system_palette if theme == "system" else _build_palette(theme == "dark")
        )


def _build_palette(dark: bool) -> QPalette:
    colours = {role: QColor(pair[dark]) for role, pair in _COLOURS.items()}
    palette = QPalette(colours[_Role.Button], colours[_Role.Window])
    for role, colour in colours.items():
        palette.setColor(role, colour)
    for role in _TEXT_ROLES:
        palette.setColor(role, QColor("#e6e7ea" if dark else "#16181d"))
        palette.setColor(
            QPalette.ColorGroup.Disabled, role, QColor("#8f949e" if dark else "#9aa0aa")
        )
    return palette


@cache
def appearance() -> Appearance:
    """Return the one ``Appearance`` that the whole application shares."""
    return Appearance()
