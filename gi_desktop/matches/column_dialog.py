"""The dialog that defines a coding column, whose value is set by the first pattern that fits."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from engine.application.search.query import Query
from engine.application.search.table import Coding, parse_coding, write_case
from engine.support.errors import SettingError
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, row

_HELP = (
    "Each match gets the first value whose test it passes. For example, the value “pronoun” "
    "if “subject” has the head PRP. Separate alternatives with spaces: NN NNS."
)
_TESTS = [
    ("<<#", "has the head", "Its head word, or the tag of that word, is one of these."),
    ("<<", "contains", "A word, tag or phrase of these is somewhere in it."),
    ("==", "is", "Its label or tag is one of these."),
    ("function", "has the function", "Such as SBJ"),
    ("..", "comes before", "Give the name of another node."),
    ("", "fits the pattern", "Any tree pattern. One that starts with =name is about that node."),
]
_MOST_CASES = 12


class _CaseRow:
    def __init__(self, number: int, names: list[str]) -> None:
        self.value, self.text = QLineEdit(placeholderText="value"), QLineEdit()
        self.value.setAccessibleName(f"Value {number}")
        self.text.setAccessibleName(f"Words or labels for value {number}")
        self.text.setMinimumWidth(220)
        nodes = [(name, name or "the match", "") for name in (*names[1:], "")]
        self.node = ValueComboBox(f"Node for value {number}", nodes)
        self.test = ValueComboBox(f"Test for value {number}", _TESTS, lambda _: self._enable())
        self.widgets: list[QWidget] = [self.value, label("if"), self.node, self.test, self.text]

    def _enable(self) -> None:
        self.node.setEnabled(bool(self.test.value))

    def show_case(self, value: str, pattern: str) -> None:
        self.value.setText(value)
        self.text.setText(pattern)
        self.test.show_value("")
        self._enable()

    def read(self) -> tuple[str, str]:
        """Return the row's (value, pattern). If no value is typed, the test's text is the value."""
        text, test = self.text.text().strip(), self.test.value
        pattern = write_case(self.node.value, test, text) if test else text
        return self.value.text().strip() or text, pattern


class ColumnDialog(QDialog):
    """``chosen`` gets the new column, or None if the one that was ``given`` is to be removed."""

    def __init__(
        self,
        parent: QWidget,
        query: Query,
        given: Coding | None,
        chosen: Callable[[Coding | None], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Column of patterns")
        self._query, self._chosen = query, chosen
        coding = given or Coding("kind", ())
        self.name, self.otherwise = QLineEdit(coding.name), QLineEdit(coding.otherwise)
        self.name.setAccessibleName("Name of the column")
        self.otherwise.setAccessibleName("Value for all other matches")
        self.cases: list[_CaseRow] = []
        self._grid = QGridLayout()
        self._grid.setColumnStretch(4, 1)
        self.more = button("&Another value", self._add_case)
        for case in coding.cases:
            self._add_case().show_case(*case)
        while len(self.cases) < 2:
            self._add_case()
        self.problem = label(wrap=True, bold=True)
        self.save = button("Save", self._save)
        self.save.setDefault(True)
        self.remove = button("&Remove the column", lambda: self._finish(None))
        buttons = row(self.remove, None, button("Cancel", self.reject), self.save)
        self.setLayout(
            column(
                row(caption("&Name", self.name), self.name, None),
                label(_HELP, wrap=True),
                self._grid,
                row(self.more, None, caption("All &other matches", self.otherwise), self.otherwise),
                None,
                self.problem,
                buttons,
                margin=12,
            )
        )
        self.remove.setVisible(given is not None)
        self.name.selectAll()

    def _add_case(self) -> _CaseRow:
        self.cases.append(case := _CaseRow(len(self.cases) + 1, self._query.names))
        for place, widget in enumerate(case.widgets):
            self._grid.addWidget(widget, len(self.cases), place)
        self.more.setEnabled(len(self.cases) < _MOST_CASES)
        return case

    def _save(self) -> None:
        try:
            cases = tuple(case.read() for case in self.cases if case.text.text().strip())
            if not cases:
                raise SettingError("Give a test for at least one value.")
            coding = Coding(self.name.text().strip(), cases, self.otherwise.text().strip())
            parse_coding(coding, self._query)
        except SettingError as error:
            self.problem.setText(str(error))
        else:
            self._finish(coding)

    def _finish(self, coding: Coding | None) -> None:
        self.accept()
        self._chosen(coding)
