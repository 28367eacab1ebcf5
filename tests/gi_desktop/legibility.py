"""What keeps the trees on screen from being read."""

from itertools import combinations

from engine.application.drawing.picture import paint_tree
from gi_desktop.views.differences import list_differences
from gi_desktop.views.tree_painter import TreeFonts, look_of

SMALLEST_PIXELS = 12


def views_of(trees):
    return [pane.view for pane in (trees.left, trees.right) if pane.view.isVisible()]


def faults_of(trees):
    faults, fonts = set(), TreeFonts(trees.font())
    for view in views_of(trees):
        painters = [each for each in (view.painter, view.companion) if each]
        look = look_of(view.palette())
        texts = [t for p in painters for t in paint_tree(p.outline, p.layout, look).texts]
        texts = [each for each in texts if each.box.text]
        sizes = [fonts.faces[each.role].font.pixelSize() for each in texts]
        if painters and min(sizes) * view.transform().m11() < SMALLEST_PIXELS:
            faults.add("small text")
        frames = [_frame(each, size, fonts) for each, size in zip(texts, sizes, strict=True)]
        width = max((each.layout.width for each in painters), default=0)
        is_cut_off = any(left < -8 or right > width + 8 for left, right, _, _ in frames)
        if (
            view.horizontalScrollBar().maximum() > view.horizontalScrollBar().minimum()
            or is_cut_off
        ):
            faults.add("sideways")
        if any(_overlap(*pair) for pair in combinations(frames, 2)):
            faults.add("overlap")
        if painters:
            record, drawn = view.painter.tree.record, " ".join(each.box.text for each in texts)
            if not all(record.words[at] in drawn for at in record.overt_terminals()):
                faults.add("hidden word")
    painters = [pane.view.painter for pane in (trees.left, trees.right)]
    for side, phrase, _, _ in list_differences(*(each and each.tree for each in painters)):
        if painters[side].box_of(phrase) is None:
            faults.add("hidden difference")
    return faults


def _frame(text, size, fonts):
    half = fonts.measure(text.box.text, text.role) / 2
    return text.box.x - half, text.box.x + half, text.box.y - size / 2, text.box.y + size / 2


def _overlap(one, other):
    return one[0] < other[1] and other[0] < one[1] and one[2] < other[3] and other[2] < one[3]
