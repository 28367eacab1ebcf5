"""Find a maximum-weight independent set of a graph, by integer programming with HiGHS."""

import math
import time
from typing import Any, NamedTuple

import numpy as np

from engine.evaluation.unts.conflicts import ConflictGraph, connected_components
from engine.support.arrays import Flags, Longs
from engine.support.progress import Report


class IndependentSet(NamedTuple):
    """An independent set, with its ``weight`` and an upper bound ``at_most`` on the optimum."""

    chosen: Flags
    weight: int
    at_most: int

    @property
    def optimal(self) -> bool:
        return self.weight == self.at_most


def find_heaviest_set(
    graph: ConflictGraph, weights: Longs, deadline: float, report: Report
) -> IndependentSet:
    """Find the heaviest independent set by the ``deadline``, a value of ``time.monotonic``."""
    chosen, graph = _reduce_graph(graph.among(weights > 0), weights)
    at_most = int(weights[chosen].sum())
    for part in reversed(connected_components(graph.edges)):
        report("")
        nodes = np.unique(part)
        edges, own = np.searchsorted(nodes, part), weights[nodes]
        solution = _solve_greedily(edges, own)
        if not solution.optimal and time.monotonic() < deadline:
            solution = _solve_with_highs(edges, own, solution, deadline, report)
        chosen[nodes] = solution.chosen
        at_most += solution.at_most
    return IndependentSet(chosen, int(weights[chosen].sum()), at_most)


def _reduce_graph(graph: ConflictGraph, weights: Longs) -> tuple[Flags, ConflictGraph]:
    """Choose each node that outweighs all its neighbours together, since every optimum has it.

    Returns:
        The chosen nodes, and the graph of those still undecided.
    """
    chosen = np.zeros(len(weights), np.bool_)
    while True:
        ends, others = graph.edges.ravel(), graph.edges[:, ::-1].ravel()
        sure = graph.nodes & (weights > np.bincount(ends, weights[others], len(weights)))
        if not sure.any():
            return chosen, graph
        chosen |= sure
        undecided = ~sure
        undecided[others[sure[ends]]] = False
        graph = graph.among(undecided)


def _solve_greedily(edges: Longs, weights: Longs) -> IndependentSet:
    """Find a greedy solution. Its upper bound holds since one end of each edge is left out."""
    left, lost = weights.tolist(), 0
    neighbours: list[list[int]] = [[] for _ in left]
    for one, other in edges.tolist():
        neighbours[one].append(other)
        neighbours[other].append(one)
        share = min(left[one], left[other])
        left[one], left[other], lost = left[one] - share, left[other] - share, lost + share
    chosen = np.zeros(len(weights), np.bool_)
    for node in np.argsort(-weights / (1 + np.bincount(edges.ravel())), kind="stable").tolist():
        chosen[node] = not chosen[neighbours[node]].any()
    return IndependentSet(chosen, int(weights[chosen].sum()), int(weights.sum()) - lost)


def _build_program(edges: Longs, weights: Longs) -> Any:
    """Build the integer program: maximise the weight of 0-1 variables, at most 1 on each edge."""
    import highspy

    program, nodes = highspy.HighsLp(), len(weights)
    program.num_col_, program.num_row_ = nodes, len(edges)
    program.sense_, program.col_cost_ = highspy.ObjSense.kMaximize, weights.astype(float)
    program.col_lower_, program.col_upper_ = np.zeros(nodes), np.ones(nodes)
    program.row_lower_, program.row_upper_ = np.full(len(edges), -np.inf), np.ones(len(edges))
    program.integrality_ = [highspy.HighsVarType.kInteger] * nodes
    matrix = program.a_matrix_
    matrix.format_, matrix.start_ = highspy.MatrixFormat.kRowwise, np.arange(0, edges.size + 1, 2)
    matrix.index_, matrix.value_ = edges.ravel(), np.ones(edges.size)
    return program


def _solve_with_highs(
    edges: Longs, weights: Longs, known: IndependentSet, deadline: float, report: Report
) -> IndependentSet:
    import highspy

    solver, raised = highspy.Highs(), []

    def check(event: Any) -> None:
        try:
            report("")
        except BaseException as error:  # It must not unwind through the solver.
            raised.append(error)
            event.interrupt()

    seconds = max(deadline - time.monotonic(), 1e-3)
    # Weights are whole numbers, so a gap under 1 is closed. The default gap is relative.
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.5}
    for name, value in {**options, "time_limit": seconds}.items():
        solver.setOptionValue(name, value)
    solver.cbMipInterrupt.subscribe(check)
    solver.passModel(_build_program(edges, weights))
    solver.run()
    if raised:
        raise raised[0]
    chosen, answer = known.chosen, solver.getSolution()
    if answer.value_valid:
        found = np.array(answer.col_value) > 0.5
        if weights[found].sum() > known.weight and not found[edges].all(axis=1).any():
            chosen = found
    weight, limit = int(weights[chosen].sum()), solver.getInfo().mip_dual_bound
    statuses = highspy.HighsModelStatus
    if solver.getModelStatus() == statuses.kOptimal:
        return IndependentSet(chosen, weight, weight)
    if solver.getModelStatus() == statuses.kTimeLimit and weight <= limit < known.at_most:
        return IndependentSet(chosen, weight, math.ceil(limit))
    return IndependentSet(chosen, weight, known.at_most)
