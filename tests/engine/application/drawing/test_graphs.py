import random
from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import networkx
import pygraphviz
import pytest

from engine.application.drawing import graphviz
from engine.application.drawing.graph_files import save_graph
from engine.application.drawing.graph_geometry import RADIUS, TIP
from engine.application.drawing.graph_labels import label_lines, label_size
from engine.application.drawing.graph_layout import READABLE, lay_out_graph, lay_out_to_fit
from engine.models.automata.automaton import Automaton, Transition
from engine.models.automata.excerpt import AutomatonExcerpt, rank_arrows
from engine.models.automata.ngrams import ngram_automaton

AWKWARD = ["$a$", '<b>"', "&amp;\\N"]


def excerpt_of(automaton, count=10_000):
    return AutomatonExcerpt(automaton, rank_arrows(automaton), count)


def generated(symbols, order):
    chance, tags = random.Random(0), [f"T{n}" for n in range(symbols)]
    weights = [1 / (n + 1) for n in range(symbols)]
    bodies = (tuple(chance.choices(tags, weights, k=chance.randint(0, 4))) for _ in range(3000))
    return ngram_automaton(Counter(bodies), order)


def check_routes(layout):
    for (source, target), route in layout.routes.items():
        assert abs(route.points[0] - layout.places[source]) == pytest.approx(RADIUS, abs=4)
        assert abs(route.points[-1] - layout.places[target]) == pytest.approx(RADIUS + TIP, abs=5)


@pytest.mark.parametrize(("symbols", "order"), [(4, 1), (7, 2), (40, 2)])
def test_a_first_view_fits_and_nothing_in_it_overlaps(symbols, order):
    layout = lay_out_to_fit(excerpt_of(generated(symbols, order)), 940, 400)
    assert layout.zoom_to_fit(940, 400) >= READABLE and len(layout.routes) >= 10
    check_routes(layout)
    boxes = [(place, (2 * RADIUS, 2 * RADIUS)) for place in layout.places.values()]
    boxes += [(r.label, label_size(label_lines(r.arrow.steps))) for r in layout.routes.values()]
    for (one, (w1, h1)), (other, (w2, h2)) in combinations(boxes, 2):
        assert abs((one - other).real) >= (w1 + w2) / 2 or abs((one - other).imag) >= (h1 + h2) / 2
    check_routes(layout.with_state_at(1, -300 + 40j))


@pytest.mark.parametrize("seconds", [60, 0])
def test_a_large_graph_is_laid_out_in_a_process_or_else_in_columns(monkeypatch, seconds):
    monkeypatch.setattr(graphviz, "_SECONDS", seconds)
    excerpt = excerpt_of(generated(7, 2), 45)
    layout = lay_out_graph(excerpt)
    assert len(set(layout.places.values())) == len(excerpt.states) and len(layout.routes) == 45
    assert any(len(route.points) > 4 for route in layout.routes.values()) == bool(seconds)
    check_routes(layout)


def test_every_format_keeps_awkward_tags_as_text(tmp_path):
    automaton = Automaton(
        [dict.fromkeys(AWKWARD, Transition(1, 1)), {"x": Transition(1, 1)}], [1, 3]
    )
    layout = lay_out_graph(excerpt_of(automaton))
    for extension in ("svg", "pdf", "png", "dot", "graphml"):
        save_graph(layout, tmp_path / f"a.{extension}")
    by_dot = pygraphviz.AGraph(str(tmp_path / "a.dot")).draw(format="svg", prog="dot")
    for svg in ((tmp_path / "a.svg").read_bytes(), by_dot):
        text = "".join(ElementTree.fromstring(svg).itertext())
        assert all(tag in text for tag in AWKWARD)
    graph = networkx.read_graphml(tmp_path / "a.graphml")
    edges = {data["symbol"]: data["probability"] for *_, data in graph.edges(data=True)}
    assert edges == dict.fromkeys([*AWKWARD, "x"], 0.25) and graph.nodes["1"]["stop"] == 0.75
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
