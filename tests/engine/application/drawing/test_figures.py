import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.application.analysis.tree_pair import gold_only_pair
from engine.application.drawing.figure import TreeFigure, paint_figure
from engine.application.drawing.latex_forest import as_forest
from engine.application.drawing.layout import BranchStyle
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.outline import DisplayOptions, build_visible_tree
from engine.application.drawing.pdf_png import render_pdf_or_png
from engine.application.drawing.svg import as_svg
from engine.data.corpus.record import Link, Record
from tests.engine.application.drawing.overlaps import overlaps
from tests.generated import trees
from tests.layouts import lay_out

AWKWARD = ["PRP$", "5%", "&", "<", "_", "{", "}", "\\", "[", "]", "a,b=c", "#", "ילד", "小猫"]
ANY_TREE = st.booleans().flatmap(lambda gaps: trees(AWKWARD, AWKWARD, discontinuous=gaps))
TREE = "(S (NP-SBJ (-NONE- *)) (VP (VB Feed) (NP-OBJ (DT the) (JJ old) (NN cat))) (. .))"


def figure_of(record, **options):
    return TreeFigure([("", build_visible_tree(MarkedTree(record), DisplayOptions()))], **options)


@given(ANY_TREE, st.sampled_from(BranchStyle), st.data())
def test_nothing_overlaps_however_a_tree_is_collapsed(record, branches, data):
    collapsed = data.draw(st.sets(st.integers(0, len(record.labels) - 1), max_size=2))
    outline = build_visible_tree(MarkedTree(record), DisplayOptions(), collapsed)
    assert not overlaps(outline.lay_out(branches))
    assert [at for run in outline.terminals for at in run] == list(range(len(record.words)))


def test_the_check_for_overlaps_finds_one(read):
    layout = lay_out(read(TREE).record(0))
    layout.words[2].x = layout.words[3].x
    assert overlaps(layout)


@pytest.mark.parametrize("name", ["wsj-sample", "squoia-de"])
def test_no_labels_overlap_in_real_trees(public, name):
    """The benchmark checks every tree in every style."""
    corpus = public(name)
    for index in range(0, len(corpus), 10):
        for branches in BranchStyle:
            assert not overlaps(lay_out(corpus.record(index), branches=branches))


@pytest.mark.parametrize(
    ("detail", "collapsed", "texts"),
    [
        (DisplayOptions(traces=True), [], "S NP-SBJ VP NP-OBJ|*|Feed|the|old|cat|."),
        (DisplayOptions(function_tags=False, punctuation=False), [], "S VP NP|Feed|the|old|cat"),
        (DisplayOptions(), [3], "S VP NP-OBJ|Feed|the old cat|."),
        (DisplayOptions(), [2, 3], "S VP|Feed the old cat|."),
    ],
)
def test_what_is_hidden_and_collapsed(read, detail, collapsed, texts):
    record = build_visible_tree(
        gold_only_pair(read(TREE, tagset="penn"), 0).gold, detail, collapsed
    ).record
    assert "|".join([" ".join(record.labels), *record.words]) == texts


@given(ANY_TREE, st.booleans())
def test_svg_and_latex_keep_awkward_text(record, compact):
    record.labels = [AWKWARD[at % len(AWKWARD)] for at in range(len(record.labels))]
    figure, texts = figure_of(record, compact=compact), record.labels + record.tags + record.words
    svg = ElementTree.fromstring(as_svg(figure))
    assert sorted(text.text for text in svg.iterfind(".//{*}text")) == sorted(texts)
    body = as_forest(figure).split(r"\begin{forest}")[1].split(r"\end{forest}")[0]
    bare = re.sub(r"\\[^a-zA-Z]", "", body)
    assert not set(bare) & set("$%&_#<")
    while "{" in bare:
        bare, count = re.subn(r"\{[^{}]*\}", "", bare)
        assert count
    assert "}" not in bare and bare.count("[") == bare.count("]") == len(texts)


def test_latex_for_other_scripts_names_its_engine_and_starts_at_the_right(read):
    latex = as_forest(figure_of(read("(S (N ילד) (V רץ))").record(0)))
    assert latex.startswith("% !TEX program = xelatex") and latex.index("רץ") < latex.index("ילד")


def test_pdf_and_png_say_which_letters_no_font_has(read):
    figure = figure_of(read("(S (PRP$ $x^$) (N ילד) (N \U0010fff0))").record(0))
    for format, start in (("pdf", b"%PDF"), ("png", b"\x89PNG")):
        content, losses = render_pdf_or_png(figure, format)
        assert content.startswith(start) and "has \U0010fff0:" in losses[0]


def test_rows_stand_under_their_words_and_secondary_edges_are_drawn():
    record = Record(["a", "b"], ["N", "V"], [1, 0], labels=["S", "NP"], phrase_parents=[-1, 0])
    record.word_fields, record.links = {"lemma": ["a-very-long<gloss>", "go"]}, [Link(~1, 1, "SB")]
    figure = TreeFigure(
        [("", build_visible_tree(MarkedTree(record), DisplayOptions(edges=True, rows=("lemma",))))]
    )
    boxes = {text.box.text: text.box for text in paint_figure(figure).texts}
    first, second = boxes["a-very-long<gloss>"], boxes["go"]
    assert (first.x, second.x) == (boxes["a"].x, boxes["b"].x) and first.y > boxes["a"].y
    assert first.x + first.width / 2 < second.x - second.width / 2
    assert "SB" in boxes and "long&lt;gloss&gt;" in as_svg(figure)
    assert "{go}, girow" in as_forest(figure) and "{SB} (gip1)" in as_forest(figure)
