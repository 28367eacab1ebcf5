"""Extract each occurrence of a verb with its complements, from dependencies or phrases.

A complement is named by its relation where there is one, and otherwise by its phrase label.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import INDUCED_LABEL, LabelParts
from engine.data.corpus.normal_form import compose
from engine.data.corpus.parts_of_speech import PartOfSpeech, part_of_speech
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import matches
from engine.data.dependencies.head_rules import HeadRules, head_rules_for_text
from engine.data.dependencies.heads import HeadFinder, Heads
from engine.data.dependencies.treebank import given_heads
from engine.support.progress import Report, silent

Complements = tuple[str, ...]

# Subjects, adjuncts and function words say more about the clause than about its verb. These are
# their names in Universal Dependencies, the Penn Treebank, TIGER, AnCora and Keyaki.
_NO_COMPLEMENT = frozenset(
    "nsubj csubj advmod advcl aux cop mark cc conj punct parataxis discourse vocative dislocated "
    "dep det case nmod appos acl orphan reparandum goeswith obl:agent obl:tmod obl:unmarked "
    "SBJ LGS TMP MNR PRP ADV VOC ADVP PRN CONJP INTJ CIT "
    "SB SBP HD MO NG CP JU CJ PM PAR RE DM SUJ CC CCL CCT CAG MOD AO CND SCON".split()
)
# A verb form in one of these relations or phrases has no frame of its own.
_FRAMELESS = frozenset("aux cop amod case fixed NP PP NML NX ADJP AP".split())
_NOMINAL = (PartOfSpeech.NOUN, PartOfSpeech.PRONOUN, PartOfSpeech.NUMERAL)


class VerbOccurrence(NamedTuple):
    """One occurrence of a verb.

    ``word`` is the verb's terminal. ``complements`` are sorted, so word order plays no part.
    """

    verb: str
    complements: Complements
    sentence: int
    word: int


def find_verb_occurrences(
    corpus: Corpus, rules: HeadRules | None = None, report: Report = silent
) -> list[VerbOccurrence]:
    """Find all verb occurrences, by a sentence's dependencies if it has any, or else its phrases.

    A verb is named by its lemma, or else its normal form or the word in lower case.
    """
    reader, uses = (
        _ComplementFinder(HeadFinder(corpus.tagset, rules or head_rules_for_text(corpus.text))),
        [],
    )
    for index, record in enumerate(corpus.records()):
        report("")
        for at, names in reader.verbs_of(record):
            uses.append(
                VerbOccurrence(_lemma(record, at), tuple(sorted(filter(None, names))), index, at)
            )
    return uses


def _field(record: Record, name: str, at: int) -> str:
    return values[at] if (values := record.word_fields.get(name)) else ""


def _lemma(record: Record, at: int) -> str:
    lemma = _field(record, "lemma", at)
    return compose(lemma or (_field(record, "norm", at) or record.words[at]).lower())


class _ComplementFinder:
    """Finds a sentence's verbs and names their dependents, with "" for a non-complement."""

    def __init__(self, finder: HeadFinder) -> None:
        tagset, self._finder = finder.tagset, finder
        self._is_verb = cache(lambda tag: matches(tagset.reduced(tag), tagset.verbs))
        self._class = cache(lambda tag: part_of_speech(tagset.reduced(tag), tagset))
        self._kind, self._label = cache(tagset.kind_of), cache(LabelParts.parse)

    def verbs_of(self, record: Record) -> Iterator[tuple[int, list[str]]]:
        verbs = [at for at in record.overt_terminals() if self._is_verb(record.tags[at])]
        if "head" in record.word_fields and (governors := given_heads(record)[0]):
            below: dict[int, list[int]] = {at: [] for at in range(-1, len(governors))}
            for at in record.overt_terminals():
                below[governors[at]].append(at)
            for at in verbs:
                if _field(record, "relation", at).partition(":")[0] not in _FRAMELESS:
                    yield at, [self._relation(record, each, below[each]) for each in below[at]]
        elif verbs and record.labels:
            heads = self._finder.heads(record)
            for at in verbs:
                label = record.labels[record.parents[at]]
                if (self._kind(label) or self._label(label).category) not in _FRAMELESS:
                    yield at, list(self._sisters(record, heads, at))

    def _relation(self, record: Record, at: int, below: list[int]) -> str:
        """Name a dependent by its relation.

        The subject of a passive counts as the object. An oblique is named with its adposition or
        case.
        """
        if not (relation := _field(record, "relation", at)):
            return self._word(record, at)
        base = relation.partition(":")[0]
        if relation.endswith("subj:pass"):
            return "obj" if base == "nsubj" else "ccomp"
        if relation in _NO_COMPLEMENT or base in _NO_COMPLEMENT:
            return ""
        if base != "obl":
            return relation
        markers = [each for each in below if _field(record, "relation", each) == "case"]
        cases = [f[5:] for f in _field(record, "morph", at).split("|") if f.startswith("Case=")]
        return ":".join([base, *([_lemma(record, each) for each in markers] or cases)[:1]])

    def _word(self, record: Record, at: int) -> str:
        """Name a dependent that has no relation or label by its part of speech, or else its tag."""
        word, tag = record.words[at], record.tags[at]
        if record.empty[at] or not self._finder.is_word(word, tag):
            return ""
        word_class = self._class(tag)
        if word_class is PartOfSpeech.ADPOSITION:
            return f"{word_class}:{_lemma(record, at)}"
        if word_class in (PartOfSpeech.ADVERB, PartOfSpeech.CONJUNCTION, PartOfSpeech.AUXILIARY):
            return ""
        return "noun" if word_class in _NOMINAL else str(word_class or tag)

    def _sisters(self, record: Record, heads: Heads, verb: int) -> Iterator[str]:
        """Name the verb's sisters in the phrases that it heads, up to its VP.

        A trace counts as its phrase.
        """
        node, parent, was_in_vp = ~verb, record.parents[verb], False
        while parent >= 0 and (node < 0 or heads.child[parent] == node):
            is_vp = self._kind(record.labels[parent]) == "VP"
            if was_in_vp and not is_vp:
                break
            for sister in heads.children[parent]:
                is_conjunct = (
                    was_in_vp and sister >= 0 and self._kind(record.labels[sister]) == "VP"
                )
                if sister != node and not is_conjunct:
                    yield self._node(record, heads, sister)
            node, parent, was_in_vp = parent, record.phrase_parents[parent], is_vp

    def _node(self, record: Record, heads: Heads, node: int) -> str:
        edges = (record.phrase_fields if node >= 0 else record.word_fields).get("edge")
        edge = edges[max(node, ~node)].strip("-") if edges else ""
        if edge in _NO_COMPLEMENT:
            return ""
        if node < 0:
            word_class = self._class(record.tags[~node])
            if edge and word_class is not PartOfSpeech.CONJUNCTION:
                return edge
            return self._word(record, ~node) if word_class in _NOMINAL else ""
        label, children = self._label(record.labels[node]), heads.children[node]
        if label.category == INDUCED_LABEL:
            return self._word(record, heads.word[node])
        if not _NO_COMPLEMENT.isdisjoint((label.category, *label.functions)):
            return ""
        name = edge or label.category + "-PRD" * ("PRD" in label.functions)
        if self._kind(label.category) != "PP":
            return name
        if any(
            each >= 0 and "LGS" in self._label(record.labels[each]).functions for each in children
        ):
            return ""
        words = (~child for child in children if child < 0 and not record.empty[~child])
        markers = [at for at in words if self._class(record.tags[at]) is PartOfSpeech.ADPOSITION]
        marker = markers[0] if markers else heads.word[node]
        return name if record.empty[marker] else f"{name}:{_lemma(record, marker)}"
