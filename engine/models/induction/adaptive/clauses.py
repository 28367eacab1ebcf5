"""Rules that infer clause spans from NPs, VPs and PPs, since users do not annotate clauses."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from engine.models.induction.adaptive.encoding import CLASS, GAP, NOUN, NP, PP, TAG, VERB, VP, Span
from engine.support.arrays import Longs

WORD, ROOT = -1, -2


class ChildSpan(NamedTuple):
    start: int
    end: int
    label: int


def iter_productions(
    length: int, phrases: Mapping[Span, int]
) -> Iterator[tuple[int, list[ChildSpan]]]:
    """Yield the label and the children of each phrase, and of the sentence as ``ROOT``.

    Args:
        length: The number of words.
        phrases: A label number for each span. The spans must not cross.
    """
    waiting = sorted(phrases, key=lambda span: (-span[0], span[1]))
    stack: list[tuple[ChildSpan, list[ChildSpan]]] = [(ChildSpan(0, length, ROOT), [])]
    for at in range(length):
        while waiting and waiting[-1][0] == at:
            phrase = ChildSpan(*waiting[-1], phrases[waiting.pop()])
            stack[-1][1].append(phrase)
            stack.append((phrase, []))
        stack[-1][1].append(ChildSpan(at, at + 1, WORD))
        while stack and stack[-1][0].end == at + 1:
            parent, children = stack.pop()
            yield parent.label, children


def find_coordinators(sentences: Iterable[tuple[Longs, Mapping[Span, int]]]) -> frozenset[int]:
    """The tags that mostly join two nouns, or two phrases into one of the same kind."""
    joining: Counter[int] = Counter()
    between: Counter[int] = Counter()
    for words, phrases in sentences:
        tags, is_noun = words[:, TAG].tolist(), (words[:, CLASS] == NOUN).tolist()
        for parent, children in iter_productions(len(words), phrases):
            for left, middle, right in zip(children, children[1:], children[2:], strict=False):
                if middle.label == WORD and not is_noun[middle.start]:
                    nouns = all(c.label == WORD and is_noun[c.start] for c in (left, right))
                    between[tags[middle.start]] += 1
                    joining[tags[middle.start]] += nouns or left.label == right.label == parent
    return frozenset(tag for tag, count in joining.items() if count > max(1, 0.4 * between[tag]))


def find_clauses(
    words: Longs, phrases: Mapping[Span, int], coordinators: Collection[int]
) -> list[Span]:
    """Find the clauses, each a run of sibling nodes. The main clause gets no span of its own.

    Args:
        words: (words, attributes) from ``encode_words``.
        phrases: A label number for each span.
        coordinators: The codes of the tags that are coordinating conjunctions.
    """
    cues = _Cues(
        (words[:, GAP] != 0).tolist(),
        words[:, CLASS].tolist(),
        [tag in coordinators for tag in words[:, TAG].tolist()],
    )
    found: list[Span] = []
    for parent, children in iter_productions(len(words), phrases):
        # The first child of a phrase is its head, or governs the clause.
        rest = children if parent == ROOT else children[1:]
        if len(rest) < 2:
            continue
        if parent != VP and any(cues.is_word(child, VERB) for child in rest):
            found += _find_clauses_around_verbs(rest, cues, parent)
        else:
            found += _find_clauses_ending_in_vps(rest, cues, parent)
    return [(start, end) for start, end in found if end - start > 1]


class _Cues(NamedTuple):
    after_mark: list[bool]
    classes: list[int]
    joins: list[bool]

    def is_word(self, child: ChildSpan, of_class: int) -> bool:
        return child.label == WORD and self.classes[child.start] == of_class

    def is_joined(self, start: int, end: int) -> bool:
        return any(self.joins[max(start - 1, 0) : start] + self.joins[end : end + 1])


def _find_clauses_around_verbs(children: list[ChildSpan], cues: _Cues, parent: int) -> list[Span]:
    """Find clauses whose finite verb is in no VP. Each runs up to punctuation or a conjunction."""
    found, start, has_verb = [], children[0].start, False
    for child in children:
        is_join = child.label == WORD and cues.joins[child.start]
        if cues.after_mark[child.start] or is_join:
            if has_verb:
                found.append((start, child.start))
            start, has_verb = child.start + is_join, False
        has_verb |= cues.is_word(child, VERB)
        modifies = cues.is_word(child, NOUN) or child.label == PP
        if parent != ROOT and modifies and not has_verb and not cues.after_mark[start]:
            start = child.end
    if has_verb:
        found.append((start, children[-1].end))
    is_main = parent == ROOT and not (len(found) > 1 and cues.is_joined(*found[0]))
    return found[is_main:]


def _find_clauses_ending_in_vps(children: list[ChildSpan], cues: _Cues, parent: int) -> list[Span]:
    """Find the spans of a VP with its subject, and of those with an introducing word."""

    def is_loose(at: int) -> bool:
        return at >= 0 and children[at].label == WORD and not cues.joins[children[at].start]

    found: list[list[Span]] = []
    bare = []
    for place in (place for place, child in enumerate(children) if child.label == VP):
        at, end = place - 1, children[place].end
        while is_loose(at):
            at -= 1
        has_subject = at >= 0 and children[at].label == NP
        at = at if has_subject else place
        found.append([(children[at].start, end)] if has_subject else [])
        if is_loose(at - 1) and not cues.after_mark[children[at].start]:
            found[-1].append((children[at - 1].start, end))
        elif has_subject:
            bare.append(len(found) - 1)
    if parent == ROOT and bare:
        if not cues.is_joined(*found[bare[-1]][0]) or len(found) == 1:
            del found[bare[-1]]
    elif parent == ROOT and found:
        del found[-1]
    return [span for spans in found for span in spans]
