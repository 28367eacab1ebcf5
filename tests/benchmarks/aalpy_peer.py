"""ALERGIA by AALpy, with its result as one of our automata.

A stochastic Mealy machine with one input is a probabilistic automaton over its outputs.
"""

from aalpy.learning_algs import run_Alergia
from aalpy.learning_algs.stochastic_passive.Alergia import Alergia

from engine.models.automata.automaton import build_automaton

INPUT, END = "next", ""


def traces(sequences):
    return [[(INPUT, symbol) for symbol in (*symbols, END)] for symbols in sequences]


def learn(data, alpha):
    return run_Alergia(data, "smm", eps=alpha)


def learn_our_way(data, alpha):
    """AALpy's own test and fold, with the two choices in which we differ: the test reads the
    counts as merged so far, and the busiest undecided state goes first."""
    learner = Alergia(data, "smm", eps=alpha)
    nodes = [learner.fpta]
    for node in nodes:
        node.original_children, node.original_input_frequency = node.children, node.input_frequency
        nodes += node.children.values()
    kept = [learner.fpta]
    while undecided := [
        (state, step)
        for state in kept
        for step, child in state.children.items()
        if not any(child is other for other in kept)
    ]:
        parent, step = max(undecided, key=lambda edge: edge[0].input_frequency[edge[1]])
        blue = parent.children[step]
        red = next((red for red in kept if learner.compatibility_test(red, blue)), None)
        if red is None:
            kept.append(blue)
        else:
            parent.children[step] = red
            learner.fold(red, blue)
    learner.normalize(kept)
    for number, state in enumerate(kept):
        state.state_id = f"q{number}"
    return learner.to_automaton(kept)


def as_automaton(machine):
    moves, stops = {}, {}
    for state in machine.states:
        steps = {out: (target.state_id, p) for target, out, p in state.transitions[INPUT]}
        stops[state.state_id], moves[state.state_id] = steps.pop(END, (None, 0))[1], steps
    return build_automaton(moves, stops, machine.initial_state.state_id)
