import math
from dataclasses import replace

import numpy as np
import pytest

from engine.application.analysis.tree_pair import compared_pair
from engine.application.drawing.layout import BranchStyle, estimate_width
from engine.application.drawing.move_arrows import trace_moves
from engine.application.drawing.outline import DisplayOptions, build_visible_tree
from engine.application.drawing.wrapping import wrap_trees
from engine.application.search.layers import error_hits
from engine.evaluation.error_tables import ErrorAnalysis
from engine.evaluation.scoring import compare_corpora

PARTS = "(NP (DT the) (NN man))", "(PP (IN on) (NP (DT the) (NN hill)))"
HIGH = "(S (NP (PRP We)) (, ,) (VP (VBD saw) {} {}) (. .))".format(*PARTS)
LOW = "(S (NP (PRP We)) (, ,) (VP (VBD saw) (NP {} {})) (. .))".format(*PARTS)


def find_hits(read, gold, test):
    errors = ErrorAnalysis(compare_corpora(read(gold), read(test)))
    hits = error_hits(errors, errors.by_kind()[0], np.arange(1))
    return compared_pair(errors.comparison, 0), hits


@pytest.mark.parametrize("flipped", [False, True])
@pytest.mark.parametrize(("gold", "test", "target"), [(HIGH, LOW, 2), (LOW, HIGH, 3)])
def test_an_arrow_leads_from_the_pp_to_its_place(read, gold, test, target, flipped):
    pair, hits = find_hits(read, gold, test)
    pair = pair.with_hits(hits, 0)
    outlines = [build_visible_tree(tree, DisplayOptions()) for tree in (pair.gold, pair.test)]
    layout = outlines[1].lay_out(BranchStyle.SLANTED)
    if flipped:
        layout = wrap_trees(outlines, 2000, estimate_width)[1]
    *underlines, shaft, head = trace_moves(outlines[1], layout)

    def nearest(point):
        return min(layout.phrases, key=lambda at: math.dist(point, place(layout.phrases[at])))

    def place(box):
        return box.x, box.y

    assert [(a[0] + b[0]) / 2 for a, b in underlines] == pytest.approx(
        [box.x for box in layout.words[5:8]]
    )
    assert pair.test.record.labels[nearest(shaft[0])] == "PP"
    assert nearest(shaft[-1]) == target and head[1] == shaft[-1]


def test_a_tree_that_has_changed_since_it_was_scored_has_no_moves(read):
    pair, hits = find_hits(read, HIGH, LOW)
    assert pair.with_hits(hits, 0).test.moves
    assert not replace(pair, test=pair.gold).with_hits(hits, 0).test.moves
