from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from engine.application.drawing.layout import estimate_width
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.outline import DisplayOptions, build_visible_tree
from engine.application.drawing.wrapping import wrap_trees
from tests.engine.application.drawing.overlaps import overlaps
from tests.generated import trees


@st.composite
def pairs(draw):
    gold = draw(trees(max_words=25, discontinuous=draw(st.booleans())))
    return gold, replace(draw(trees(length=len(gold.words))), words=gold.words)


@given(pairs(), st.integers(150, 600))
def test_wrapped_trees_keep_every_word_and_branch_and_fit_the_room(records, room):
    outlines = [build_visible_tree(MarkedTree(record), DisplayOptions()) for record in records]
    layouts = wrap_trees(outlines, room, estimate_width)
    read = sorted(layouts[1].words, key=lambda box: (box.y, box.x))
    assert [box.text for box in read] == list(records[0].words)
    assert not overlaps(*layouts)
    for outline, layout in zip(outlines, layouts, strict=True):
        record = outline.record
        drawn = {(branch.parent, branch.child) for branch in layout.branches}
        wanted = {(parent, ~at) for at, parent in enumerate(record.parents)}
        wanted |= {(parent, at) for at, parent in enumerate(record.phrase_parents) if parent >= 0}
        assert drawn == wanted
        assert all(0 <= x <= room for branch in layout.branches for x, _ in branch.points)
