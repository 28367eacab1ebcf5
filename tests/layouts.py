"""Lay out a bare record, as the window does a tree that it has prepared for display."""

from engine.application.drawing.layout import BranchStyle, MeasuredTree, estimate_width, place_nodes


def lay_out(record, branches=BranchStyle.SLANTED):
    measured = MeasuredTree(record, estimate_width, branches is not BranchStyle.SLANTED)
    return place_nodes(measured, measured.columns, (), branches)
