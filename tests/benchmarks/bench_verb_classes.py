"""Verb classes: how alike those of two halves of craft are, beside chance."""

import random
import time

from engine.models.automata.complements import find_verb_occurrences
from engine.models.automata.verb_classes import cluster_verbs
from tests.agreement import adjusted_rand_index, classes_by_verb
from tests.benchmarks.measuring import corpus, table


def stability(craft, halves, count):
    classes = [cluster_verbs(craft, uses, count) for uses in halves]
    one, other = map(classes_by_verb, classes)
    shared = sorted(one.keys() & other.keys())
    index = adjusted_rand_index([one[verb] for verb in shared], [other[verb] for verb in shared])
    return [" and ".join(str(len(each)) for each in classes), len(shared), index]


def shuffled(uses, chance):
    """Each verb keeps its number of uses, and gets the frames of any verbs."""
    verbs = chance.sample([use.verb for use in uses], len(uses))
    return [use._replace(verb=verb) for use, verb in zip(uses, verbs, strict=True)]


def run():
    craft, chance = corpus("craft"), random.Random(0)
    start = time.process_time()
    classes = cluster_verbs(craft, uses := find_verb_occurrences(craft))
    seconds = time.process_time() - start
    files = [sentence.file for sentence in craft]
    odd = set(sorted(set(files))[::2])
    halves = [[use for use in uses if (files[use.sentence] in odd) == side] for side in (0, 1)]
    mixed = [shuffled(half, chance) for half in halves]
    rows = []
    for count in (None, 5, 10, 20):
        found, _, by_chance = stability(craft, mixed, count)
        rows.append([count or "automatic", *stability(craft, halves, count), found, by_chance])
    headings = ["Classes asked for", "Classes found", "Verbs in both", "Adjusted Rand index"]
    table("Two halves of craft", [*headings, "Classes if shuffled", "Index if shuffled"], rows)
    rows = [[each.title, len(each.verbs), ", ".join(each.verbs[:6])] for each in classes]
    title = f"The {len(classes)} classes of all of craft, in {seconds:.1f} s of CPU time"
    table(title, ["Main frames", "Size", "Commonest verbs"], rows)
