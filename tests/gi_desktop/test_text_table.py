import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gi_desktop.views.text_table import FormattedFloat, TextTable
from tests.gi_desktop.driver import CTRL, cells

LONG = "a sentence that is too long for its <b>column</b>"


@pytest.fixture
def table(qtbot):
    table = TextTable("Rows", ("Two\nlines", "Count", "Alpha"))
    qtbot.addWidget(table)
    table.show_rows(
        [(LONG, 1200, FormattedFloat(0.2, ".2g")), ("=1+1", 3, FormattedFloat(4e-5, ".2g"))]
    )
    table.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    return table


def test_formatted_figures_sort_as_numbers(table):
    assert cells(table, 2) == ["4e-05", "0.2"]


def test_a_long_cell_is_whole_in_its_tooltip(table):
    tips = [table.model().index(row, 0).data(Qt.ItemDataRole.ToolTipRole) for row in (0, 1)]
    assert not tips[0] and "&lt;b&gt;column" in tips[1]


def test_the_table_is_copied_as_it_is_sorted_and_with_no_formula(table):
    QTest.keyClick(table, Qt.Key.Key_C, CTRL)
    copied = QApplication.clipboard().text()
    QApplication.clipboard().clear()
    assert copied == f"Two lines\tCount\tAlpha\n'=1+1\t3\t4e-05\n{LONG}\t1200\t0.2\n"
