import pytest

from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin
from tests.gi_desktop.driver import cells

NOUNS = "cat dog bird fox hen cow pig owl rat bee ant elk".split()
TEXT = "".join(
    f"the/DT {noun}/NN sat/VBD on/IN a/DT {other}/NN near/IN it/PRP ./.\n"
    for noun in NOUNS
    for other in NOUNS[:2]
)
# The second PP belongs to the verb, which is not what the separators say.
CHUNKS = [
    Chunk(*each)
    for each in [(0, 2, "NP"), (2, 8, "VP"), (3, 6, "PP"), (4, 6, "NP"), (6, 8, "PP"), (7, 8, "NP")]
]


def finish(user, sentences):
    for at in sentences:
        user.session.project.edit(at).set_chunks(CHUNKS)
        user.session.project.edit(at).set_status("done")
    user.settle()


def strip_of(user):
    return user.window.trees_tab.panel.strip


@pytest.fixture
def teacher(user, saved):
    user.open(saved(TEXT, "text.pos"))
    user.annotate("Chunks")
    user.session.use_method("adaptive")
    user.settle()
    finish(user, range(12))
    user.session.select(20)
    user.window.go_to_strip()
    return user


def test_it_says_how_many_sentences_changed_and_lists_them(teacher):
    assert "12 other sentences changed" in teacher.notice("learned")
    teacher.answer_notice("learned", "Show them")
    assert teacher.window.sentences.listed().tolist() == list(range(12, 24))


def test_done_keeps_the_suggestions_and_the_tree_that_were_shown(teacher):
    shown = teacher.session.pair.test.record
    teacher.keys("Return", "PgUp")
    assert strip_of(teacher).content.marked == CHUNKS
    teacher.choose(teacher.window.controls.method, "Left-branching")
    assert teacher.session.pair.test.record == shown
    assert teacher.session.result.induction.trees.record(20).labels == shown.labels


def test_suggestions_are_answered_with_one_key_each(teacher):
    strip = strip_of(teacher)
    assert strip.content.suggested == CHUNKS and not strip.content.marked
    teacher.keys("Y", "Y", "U")
    assert strip.content.chunks[:2] == ((CHUNKS[0], Origin.MANUAL), (CHUNKS[1], Origin.MANUAL))
    assert teacher.session.editor.rejected == ((3, 6),)
    assert (3, 6) not in [chunk[:2] for chunk in teacher.session.preview.spans.chunks(0)]
    teacher.keys("End", "Left", "U")
    assert CHUNKS[-1] not in strip.content.suggested
    rest = strip.content.suggested
    teacher.keys("Shift+Y")
    assert rest and set(strip.content.marked) == {*CHUNKS[:2], *rest}
    teacher.keys("Ctrl+Z")
    assert strip.content.marked == CHUNKS[:2]


def test_the_tab_leads_to_contradictions_doubts_and_the_queue(teacher):
    teacher.session.select(5)
    strip_of(teacher).select(4, 6)
    teacher.keys("V")
    assert "contradicts itself in 1 place" in teacher.notice("contradictions")
    teacher.answer_notice("contradictions", "Look")
    tab = teacher.window.learning_tab
    assert cells(tab.contradictions.table, 2) == ["VP in 6", "NP in 2"]
    assert cells(tab.doubts.table, 1) == ["marked VP, but looks like NP"]
    assert tab.curve.figure and "Cross-validated" in tab.basis.text()
    teacher.click(tab.doubts.open)
    assert (teacher.session.current, strip_of(teacher).selection) == (5, (4, 6))
    teacher.click_tab("Learning")
    queue = [int(number) - 1 for number in cells(tab.queue.table, 0)]
    assert sorted(queue) == list(range(12, 24))
    teacher.click(tab.queue.start)
    teacher.keys("Shift+Y", "Return")
    assert teacher.session.current == queue[1]


def test_the_grammar_page_counts_phrases(teacher):
    teacher.click_tab("Grammar")
    table = teacher.window.grammar_tab.contents.page.table
    rows = set(zip(*(cells(table, column) for column in range(4)), strict=True))
    assert {("NP", "DT NN", "24", "24"), ("VP", "VBD PP PP", "12", "12")} <= rows


def test_another_method_offers_this_one_once(user, saved):
    user.open(saved(TEXT, "text.pos"))
    user.choose(user.window.controls.method, "Separators")
    finish(user, range(2))
    assert not user.notice("adaptive")
    finish(user, [2])
    user.answer_notice("adaptive", "Use Adaptive")
    assert user.session.result.settings.method == "adaptive"
    user.session.use_method("separators")
    finish(user, [3])
    assert not user.notice("adaptive")


def test_the_column_of_likely_errors_appears_as_wide_as_its_heading(user):
    user.open_sample()
    user.choose(user.window.controls.method, "Adaptive")
    user.click_tab("Learning")
    table = user.window.tabs.currentWidget().queue.table
    assert table.isColumnHidden(2)
    user.click_tab("Trees")
    user.choose(user.window.controls.source, "Rules")
    user.menu("Done, and go to the next")
    user.click_tab("Learning")
    user.qtbot.waitUntil(lambda: not table.isColumnHidden(2), timeout=60_000)
    assert table.columnWidth(2) >= table.fontMetrics().horizontalAdvance("Likely errors")
