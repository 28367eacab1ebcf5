"""Span features of the adaptive method, hashed into the rows of one table of weights."""

import numpy as np

from engine.models.induction.adaptive.encoding import ATTRIBUTES, CLASS, GAP, VERB
from engine.support.arrays import Array, Floats, Ints, Longs
from engine.support.jit import kernel

WEIGHT_ROWS = 1 << 18
# The first rows hold the chart's link weights. From GUESS_ROW on there is a row for a span that the
# separators did not propose, and one for each kind that they do.
GUESS_ROW, _RESERVED = 16, 32

# A span runs from "first" to "last". The punctuation around it is gap@first and gap@after.
_PLACES = ("earlier", "before", "first", "second", "penult", "last", "after", "later")
_INNER = ("length", "verbs", "marks", "shape", "guess", "tags")
_ATOMS = ["", *_INNER, *(f"{name}@{place}" for place in _PLACES for name in ATTRIBUTES)]
_AT_START = """tag@first, class@first, word@first, suffix@first, tag@before gap@first, word@before,
    class@before gap@first class@first, tag@before tag@first, gap@first class@first, gap@first,
    tag@first tag@second, class@before word@first, word@before class@first,
    class@earlier class@before class@first, class@before class@first class@second"""
_AT_END = """tag@last, class@last, word@last, suffix@last, tag@after gap@after, word@after,
    class@last gap@after class@after, tag@last tag@after, gap@after class@after, gap@after,
    tag@penult tag@last, class@last word@after, class@last class@after class@later,
    gap@after class@after class@later"""
_OF_BOTH = """length class@first, class@first class@last, class@first verbs marks, shape, tags,
    class@first tag@after gap@after, class@before class@after gap@first gap@after,
    class@before class@first class@last class@after, class@first class@after verbs,
    class@before verbs class@after, guess class@first, shape role@before role@after,
    class@first word@after, class@before class@first verbs"""
_START, _END, _BOTH = 0, 1, 2
_INNER_ATOMS = 1 + len(_INNER)
# One row per template: which of the span's edges it looks at, and up to four indices of _ATOMS.
TEMPLATES = np.array(
    [
        [edges, *map(_ATOMS.index, [*template.split(), "", "", ""][:4])]
        for edges, templates in enumerate((_AT_START, _AT_END, _OF_BOTH))
        for template in templates.split(",")
    ],
    np.int32,
)


@kernel
def extract_features(words: Longs, guesses: Ints, templates: Ints) -> Ints:
    """Extract the features of every span of a sentence.

    A *site* is the flat index of a chart cell. A feature of only one edge of a span is listed once,
    in cell (start, start) or in cell (end, 0), and is shared by all longer spans with that edge.

    Args:
        words: (words, attributes) from ``encode_words``.
        guesses: (spans, 3) the start, end and kind of the separators' spans.
        templates: (templates, 5), which is ``TEMPLATES``.

    Returns:
        (pairs, 2) a site and a row of weights for each active feature.
    """
    n, width = words.shape
    guessed = np.zeros((n + 1, n + 1), np.int32)
    for at in range(len(guesses)):
        guessed[guesses[at, 0], guesses[at, 1]] = 1 + guesses[at, 2]
    found = np.empty(((n + 1) * (n + 4) // 2 * (len(templates) + 1), 2), np.int32)
    atoms, count = np.zeros(_INNER_ATOMS + 8 * width, np.int64), 0
    for i in range(n):
        verbs = marks = shape = tags = 0
        for j in range(i + 1, n + 1):
            kind, is_word = words[j - 1, CLASS], j - i == 1
            is_marked = not is_word and words[j - 1, GAP] != 0
            verbs, marks, tags = verbs + (kind == VERB), marks + is_marked, tags * 31 + kind
            if is_word or is_marked or words[j - 1, width - 1] != words[j - 2, width - 1]:
                shape = shape * 31 + words[j - 1, width - 1] + is_marked
            atoms[1] = min(j - i, 4 + (j - i) // 5, 8)
            atoms[2], atoms[3] = min(verbs, 3), min(marks, 3)
            atoms[4], atoms[5] = shape if j - i < 12 else 0, guessed[i, j]
            atoms[6] = tags if j - i < 7 else 0
            for place in range(0 if is_word else 4, 8):
                at = i - 2 + place if place < 4 else j - 6 + place
                for name in range(width):
                    atoms[_INNER_ATOMS + place * width + name] = (
                        words[at, name] if 0 <= at < n else 0
                    )
            found[count, 0], found[count, 1] = i * (n + 1) + j, GUESS_ROW + guessed[i, j]
            count += not is_word
            for t in range(len(templates)):
                if is_word or templates[t, 0] == _BOTH:
                    site = i * (n + 1) + j
                elif templates[t, 0] == _START and j == n:
                    site = i * (n + 2)
                elif templates[t, 0] == _END and i == 0:
                    site = j * (n + 1)
                else:
                    continue
                mixed = 2 * t + is_word + 1
                for slot in range(1, 5):
                    mixed = (mixed * 1_000_003) ^ atoms[templates[t, slot]]
                mixed = ((mixed ^ (mixed >> 29)) * 0x2545F4914F6CDD1D) >> 40
                found[count, 0], found[count, 1] = site, max(mixed & (WEIGHT_ROWS - 1), _RESERVED)
                count += 1
    return found[:count]


@kernel
def compute_factors(
    n: int, labels: int, found: Ints, weights: Array, scale: float
) -> tuple[Floats, Floats]:
    """Sum and exponentiate the features' weights, for ``inside_outside``.

    Args:
        n: The number of words.
        labels: The number of labels.
        found: (pairs, 2) from ``extract_features``.
        weights: (``WEIGHT_ROWS``, scores).
        scale: Multiplies every weight, as an inverse temperature.

    Returns:
        The factors, (n + 1, n + 1, scores), and the links, (labels + 1, scores).
    """
    width = weights.shape[1]
    sums = np.zeros(((n + 1) * (n + 1), width), np.float32)
    for at in range(len(found)):
        # Unsigned indices need no check for counting from the end, which would slow this loop.
        site, row = np.uint64(found[at, 0]), np.uint64(found[at, 1])
        for score in range(np.uint64(width)):
            sums[site, score] += weights[row, score]
    factors, links = np.zeros((n + 1, n + 1, width)), np.empty((labels + 1, width))
    for i in range(n):
        for j in range(i + 1, n + 1):
            for score in range(width):
                total = sums[i * (n + 1) + j, score]
                if j - i > 1:
                    total += sums[i * (n + 2), score] + sums[j * (n + 1), score]
                factors[i, j, score] = np.exp(total * np.float32(scale))
    for child in range(labels + 1):
        for score in range(width):
            links[child, score] = np.exp(weights[child, score] * scale)
    return factors, links
