"""The LTAG attachment model (H2 in Sarkar 2001).

It gives the probability that an elementary tree, with its anchor's tag and word, attaches at a
given site of another tree. The tree that owns the site is the *host*, and the tree that attaches is
the *guest*.
"""

from typing import NamedTuple

import numpy as np

from engine.models.ltag.backoff import Backoff, estimate_backoff, smoothed_probability
from engine.models.ltag.dictionaries import Dictionaries, normalise_by_group
from engine.models.ltag.grammar import (
    DESCRIPTION,
    OPERATION,
    ORDER,
    PARENT,
    SITE,
    TAG,
    TAKES,
    TOP,
    TREE,
    WORD,
    EncodedDerivations,
    LtagGrammar,
)
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.trees import SUBSTITUTION
from engine.support.arrays import Floats, Ints, Longs, gather, run_starts, segment_ids
from engine.support.jit import kernel

NO_ADJUNCTION = -2
# The columns of an event: five describe the context, and three the tree that attaches.
_LIKE_SITES, _SITE, _PREVIOUS, _HOST_TAG, _HOST_WORD, _TREE, _TAG, _WORD = range(8)
EVENT_SIZE = _WORD

# Back-off levels, broadest first. The last two of each model are e2 and e1 in the paper.
_TREE_LEVELS = (
    [_LIKE_SITES],
    [_LIKE_SITES, _PREVIOUS],
    [_LIKE_SITES, _PREVIOUS, _HOST_TAG],
    [_LIKE_SITES, _PREVIOUS, _HOST_TAG, _SITE],
    [_LIKE_SITES, _PREVIOUS, _HOST_TAG, _SITE, _HOST_WORD],
)
_TAG_LEVELS = [[_TREE, *level] for level in _TREE_LEVELS[1:]]
_WORD_LEVELS = (
    [_TREE, _TAG, _LIKE_SITES, _HOST_TAG],
    [_TREE, _TAG, _SITE, _HOST_TAG],
    [_TREE, _TAG, _SITE, _HOST_TAG, _HOST_WORD],
)


class AttachmentModel(NamedTuple):
    """The parameters of the attachment model: equations 10 to 12, and their base distributions.

    Attributes:
        trees: P(tree token | context), where "no adjunction" is one of the outcomes.
        tags: P(tag | tree, context).
        words: P(word | tree, tag, context).
        sites: (sites, 5). The same as ``LtagGrammar.sites``.
        token: (trees,). The same as ``Dictionaries.token``.
        share: (trees,). The same as ``Dictionaries.share``.
        in_class: (trees,). Each tree's probability among the trees that fit the same sites.
        at_top: (trees,). The probability that each tree starts a derivation. It is 0 except for
            initial trees.
        stopping: (sites,). The base probability of no adjunction at each site.
    """

    trees: Backoff
    tags: Backoff
    words: Backoff
    sites: Longs
    token: Longs
    share: Floats
    in_class: Floats
    at_top: Floats
    stopping: Floats


def learn_attachments(
    analyses: EncodedDerivations, dictionaries: Dictionaries, options: CotrainingOptions
) -> AttachmentModel:
    """Estimate the attachment model from the training derivations."""
    grammar, weight = dictionaries.grammar, options.diversity_weight
    attached, stopped = _collect_events(grammar, analyses)
    contexts = attached[:, :EVENT_SIZE]
    outcomes = [dictionaries.token[attached[:, _TREE]], np.full(len(stopped), NO_ADJUNCTION)]
    choices = np.concatenate([contexts, stopped[:, :EVENT_SIZE]])
    in_class = normalise_by_group(grammar.needs, dictionaries.of_tree)
    is_used = np.bincount(grammar.needs, in_class, grammar.class_count) > 0
    stopping = np.where(is_used[grammar.sites[:, TAKES]], 0.5, 1.0)
    stopping[grammar.sites[:, OPERATION] == SUBSTITUTION] = 0
    # Equation 7: the root's label, smoothed by alpha.
    roots = grammar.needs[attached[attached[:, _SITE] == TOP, _TREE]]
    labels = np.bincount(roots, minlength=grammar.class_count) + options.alpha
    at_top = labels[grammar.needs] * in_class * grammar.is_initial
    return AttachmentModel(
        estimate_backoff(choices, np.concatenate(outcomes), _TREE_LEVELS, weight),
        estimate_backoff(contexts, attached[:, _TAG], _TAG_LEVELS, weight),
        estimate_backoff(contexts, attached[:, _WORD], _WORD_LEVELS, weight),
        *(grammar.sites, dictionaries.token, dictionaries.share),
        *(in_class, at_top / at_top.sum(), stopping),
    )


def _collect_events(grammar: LtagGrammar, analyses: EncodedDerivations) -> tuple[Ints, Ints]:
    """Return the training events: a row per word's attachment, and a row per "no adjunction"."""
    steps = analyses.steps
    # A slot is one site of one token's tree. An extra slot at the end is where roots attach.
    offsets, sites = gather(grammar.site_offsets, steps[:, TREE])
    hosts = steps[segment_ids(offsets)]
    slots = np.zeros((len(sites) + 1, _WORD + 1), np.int32)
    slots[:-1, _SITE], slots[:-1, _LIKE_SITES] = sites, grammar.sites[sites, DESCRIPTION]
    slots[:-1, _HOST_TAG], slots[:-1, _HOST_WORD] = hosts[:, TAG], hosts[:, WORD]
    parents = analyses.offsets[segment_ids(analyses.offsets)] + steps[:, PARENT]
    slot = np.where(steps[:, PARENT] < 0, len(sites), offsets[parents] + steps[:, SITE])
    order = np.lexsort((steps[:, ORDER], slot))
    steps, slot = steps[order], slot[order]
    categories, is_first = grammar.categories(steps[:, TREE], steps[:, TAG]), run_starts(slot)
    attached = slots[slot]
    attached[:, _TREE:] = steps[:, [TREE, TAG, WORD]]
    attached[:, _PREVIOUS] = np.where(is_first | (slot == len(sites)), 0, np.roll(categories, 1))
    is_last = np.roll(is_first, -1)
    slots[slot[is_last], _PREVIOUS] = categories[is_last]
    return attached, slots[:-1][grammar.sites[sites, OPERATION] != SUBSTITUTION]


@kernel
def attachment_probability(
    model: AttachmentModel,
    event: Longs,
    host: tuple[int, int, int, int],
    guest: tuple[int, int, int, float, float],
) -> float:
    """Return the probability that a tree attaches at a site, or that nothing more attaches there.

    Args:
        event: (EVENT_SIZE,). Scratch space, which is overwritten.
        host: The site, the category of the tree that last attached there (0 if none did), and the
            host's tag and word.
        guest: A tree that fits the site or ``NO_ADJUNCTION``, its tag, its word, P(tag | tree) and
            P(word | tag, tree).
    """
    site = host[0]
    tree, tag, word, of_tag, of_word = guest
    event[_LIKE_SITES], event[_TREE], event[_TAG] = model.sites[site, DESCRIPTION], tree, tag
    event[_SITE], event[_PREVIOUS], event[_HOST_TAG], event[_HOST_WORD] = host
    if tree == NO_ADJUNCTION:
        return smoothed_probability(model.trees, event, tree, model.stopping[site])
    base = model.at_top[tree] if site == TOP else model.in_class[tree] * (1 - model.stopping[site])
    share = float(model.share[tree])
    return (
        smoothed_probability(model.trees, event, model.token[tree], base / share)
        * share
        * smoothed_probability(model.tags, event, tag, of_tag)
        * smoothed_probability(model.words, event, word, of_word)
    )
