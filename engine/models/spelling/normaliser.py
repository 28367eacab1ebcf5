"""The spelling normaliser: look a word up in the pairs, or else beam-search for a respelling."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from engine.data.corpus.normal_form import compose
from engine.models.spelling.casing import BOUNDARY, MAX_WORD_LENGTH, Case, fold
from engine.models.spelling.correspondences import Correspondence, find_correspondences
from engine.models.spelling.edit_distance import align
from engine.models.spelling.models import HISTORY, CaseModel, EditCosts, LetterModel
from engine.support.errors import InputError
from engine.support.progress import Report, silent

Pair = tuple[str, str]

_BEAM, _BEAM_WIDTH = 4, 4.0
# The credit is a bonus for each letter, without which the letter model would favour short forms.
_LETTER_WEIGHT, _LETTER_CREDIT = 0.2, 1.5
# What a form's cost falls by if it is a pair's normal form or in the word list, if it is commoner
# in the text than the word itself, and if it is the word itself.
_IN_LEXICON, _IN_TEXT, _UNCHANGED = 2.5, 2.0, 1.5
_MAX_LETTER_MODEL_WORDS = 20_000


class Normaliser:
    """Learns to turn old or variant spellings into normal ones.

    Args:
        pairs: (old, normal) spellings, or a mapping from them to how often each was seen. Pairs
            with no change matter too: they show where a letter stays.
        words: Words in normal spelling, for the lexicon.
        progress: Receives progress messages.

    >>> normaliser = Normaliser([("vnd", "und"), ("vns", "uns"), ("von", "von")], ["unser"])
    >>> normaliser.normalise(["Vnser", "vnd", "vater"])
    ['Unser', 'und', 'vater']
    """

    def __init__(
        self,
        pairs: Iterable[Pair] | Mapping[Pair, int],
        words: Iterable[str] = (),
        *,
        progress: Report | None = None,
    ) -> None:
        report = progress or silent
        report("Learning the spelling")
        given: dict[str, Counter[str]] = defaultdict(Counter)
        folded: dict[str, Counter[str]] = defaultdict(Counter)
        cases = []
        for (old, normal), count in Counter(pairs).items():
            report("")
            if not (old.strip() and normal.strip()):
                raise InputError(f"The pair {(old, normal)} lacks an old or a normal form.")
            given[compose(old)][compose(normal)] += count
            folded[fold(old)][fold(normal)] += count
            cases.append((Case.of(old), fold(normal), Case.of(normal)))
        self._given, self._folded = _commonest(given), _commonest(folded)
        distinct = [(old, normal) for old, normals in folded.items() for normal in normals]
        short = [pair for pair in distinct if max(map(len, pair)) <= MAX_WORD_LENGTH]
        self._aligned = list(zip((old for old, _ in short), align(short, report), strict=True))
        self._edits, self._cases = EditCosts(self._aligned, report), CaseModel(cases)
        self._listed: dict[str, Case] = {}
        for word in words:
            report("")
            if self._listed.get(form := fold(word)) is not Case.LOWER:
                self._listed[form] = Case.of(word)
        # A list in which every word has a capital says nothing about capitals.
        self._lists_case = Case.LOWER in self._listed.values()
        self._normal = {normal for _, normal in distinct}
        sample = sorted(self._listed)[:: 1 + len(self._listed) // _MAX_LETTER_MODEL_WORDS]
        self._letters = LetterModel(self._normal.union(sample), report)

    def normalise(self, words: Iterable[str]) -> list[str]:
        """Return a normal form for each of a text's ``words``.

        The text's commoner words serve as a lexicon too.
        """
        words = list(words)
        counts = Counter(words)
        return list(map(self.normalise_types(counts).__getitem__, words))

    def normalise_types(self, counts: Mapping[str, int], report: Report = silent) -> dict[str, str]:
        """As ``normalise``, for the distinct words of a text with how often each occurs."""
        report("Proposing normal forms")
        in_text, forms = Counter[str](), {}
        for word, count in counts.items():
            report("")
            in_text[fold(word)] += count
        for word in counts:
            report("")
            form = self._given.get(compose(word)) or self._propose(word, in_text)
            forms[word] = word if form == compose(word) else form
        return forms

    def correspondences(self, *, progress: Report | None = None) -> list[Correspondence]:
        """The changes of letters in the pairs, with their contexts, the commonest first."""
        return find_correspondences(self._aligned, progress or silent)

    def _propose(self, word: str, in_text: Counter[str]) -> str:
        old, case = fold(word), Case.of(word)
        if not 0 < len(old) <= MAX_WORD_LENGTH:
            return word
        form = self._folded.get(old) or self._respell(old, in_text)
        is_only_listed = form in self._listed and form not in self._normal
        if case is Case.LOWER and is_only_listed and self._lists_case:
            new_case = self._listed[form]
        else:
            new_case = self._cases.predict(case, form)
        return word if (form, new_case) == (old, case) else new_case.apply(form)

    def _respell(self, old: str, in_text: Counter[str]) -> str:
        """A beam search from left to right. Its forms start with the letter model's padding."""
        probability, log, size = self._letters.probability, math.log, -HISTORY - 1
        beam = [(0.0, BOUNDARY * HISTORY)]
        for choices in self._edits.choices(old):
            costs: dict[str, float] = {}
            for output, edit_cost in choices:
                for cost, form in beam:
                    cost += edit_cost
                    for letter in output:
                        form += letter
                        cost -= _LETTER_WEIGHT * (log(probability(form[size:])) + _LETTER_CREDIT)
                    if cost < costs.get(form, math.inf):
                        costs[form] = cost
            beam = sorted([(cost, form) for form, cost in costs.items()])[:_BEAM]
            while beam[-1][0] > beam[0][0] + _BEAM_WIDTH:
                beam.pop()
        finished = []
        for cost, padded in beam:
            form = padded[HISTORY:]
            cost -= _LETTER_WEIGHT * log(probability((padded + BOUNDARY)[size:]))
            if form in self._normal or form in self._listed:
                cost -= _IN_LEXICON
            elif in_text[form] > in_text[old] and form not in self._folded:
                cost -= _IN_TEXT
            if form and form == form.strip():
                finished.append((cost - _UNCHANGED * (form == old), form))
        return min(finished, default=(0.0, old))[1]


def _commonest(normals: Mapping[str, Counter[str]]) -> dict[str, str]:
    return {old: max(counts, key=counts.__getitem__) for old, counts in normals.items()}
