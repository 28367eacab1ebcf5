import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, Settings, induce, sample_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin
from engine.models.induction.base import Evidence
from engine.models.induction.storage import SavedModel
from engine.models.induction.symbol_stream import SymbolAlphabet
from engine.models.induction.unsuparse import METHOD, PLUS
from engine.models.induction.unsuparse.candidates import PatternSearch
from engine.models.induction.unsuparse.labelling import choose_label
from engine.models.induction.unsuparse.model import RuleModel
from engine.models.induction.unsuparse.rules import NO_HEAD, StopReason, UnsuparseRule
from engine.models.induction.unsuparse.word_pairs import WordPairs

SENTENCES = st.lists(st.text("ABCD", min_size=1, max_size=8), min_size=1, max_size=14)
NAMES = ["unsuparse", "unsuparse+", "smallest-grammar"]


def text_of(sentences):
    """Each letter is a word under a tag of the same name."""
    return build_corpus([Record(list(each), list(each)) for each in sentences]).text


def learned(method, text, **options):
    return method.learn(Evidence.of_text(text), method.options(**options))


def g_test(both, first, second, total):
    """The textbook form: twice the sum of observed times the log of observed over expected."""
    if both * total <= first * second:
        return 0
    cells = [
        (both, first, second),
        (first - both, first, total - second),
        (second - both, total - first, second),
        (total - first - second + both, total - first, total - second),
    ]
    return 2 * sum(n * math.log(n * total / row / column) for n, row, column in cells if n)


def substrings(sentences):
    line = "#" + "#".join(sentences) + "#"
    counts = Counter(line[a:b] for a in range(len(line)) for b in range(a + 1, len(line) + 1))
    counts["#"] -= 1
    return counts, len(line) - 1


@given(SENTENCES, st.booleans(), st.booleans())
def test_merging_agrees_with_merging_one_pair_at_a_time(sentences, baseline, stop):
    counts, total = substrings(sentences)
    model = learned(METHOD, text := text_of(sentences), baseline=baseline, stop_at_borders=stop)
    pairs = {pair.first + pair.second: pair for pair in model.pairs()}

    def sig(pair):
        return g_test(counts[pair], counts[pair[0]], counts[pair[1]], total)

    for name, pair in pairs.items():
        separation = (sig(name[0] + "#") + 1) * (sig("#" + name[1]) + 1) / (sig(name) + 1) ** 2
        assert pair[2:] == pytest.approx((counts[name], sig(name), separation), abs=1e-9)
    cost = {name: -p.significance if baseline else p.separation for name, p in pairs.items()}
    spans = model.parse(text)
    for number, sentence in enumerate(sentences):
        borders, expected = list(range(len(sentence) + 1)), set()
        for gap in sorted(borders[1:-1], key=lambda at: (cost[sentence[at - 1 : at + 1]], -at)):
            if stop and cost[sentence[gap - 1 : gap + 1]] > 1:
                break
            borders.pop(at := borders.index(gap))
            expected.add((borders[at - 1], borders[at]))
        assert {chunk[:2] for chunk in spans.chunks(number)} == expected


@given(SENTENCES, st.lists(st.sampled_from([0.1, 1, 10]), min_size=4, max_size=4))
def test_the_best_ngram_is_the_best_of_all(sentences, preferences):
    counts, total = substrings(sentences)
    prefers = dict(zip("ABCD", preferences, strict=True))
    scores = {
        gram: g_test(n, counts[gram[0]], counts[gram[1:]], total) / 2
        + g_test(n, counts[gram[:-1]], counts[gram[-1]], total) / 2
        for gram, n in counts.items()
        if n > 1 and len(gram) > 1 and "#" not in gram
        if gram[0] == gram[-1] or prefers[gram[0]] >= 1 >= prefers[gram[-1]]
    }
    stream = np.array(["#?ABCD".index(letter) for letter in "#" + "#".join(sentences) + "#"])
    best = PatternSearch(stream, np.array([1, 1, *preferences], float), 1).best(gap=0)
    assert best.significance == pytest.approx(max(scores.values(), default=0), abs=1e-9)
    found = "".join("#?ABCD"[part] for part in best.parts)
    assert scores.get(found, 0) == pytest.approx(best.significance, abs=1e-9)


def test_a_pair_may_have_a_gap_only_if_one_depends_on_the_other():
    def first_rule(alone):
        text = text_of(["DN", "DN", "DN", "DAN", "DBN", "VW", "WV"] * 4 + ["D", "N"] * alone)
        model = learned(PLUS, text, similarity=1.0)
        return model.format_rule(model.rules[0]), model.rules[0].frequency

    assert first_rule(alone=2) == ("X1 ← D … N", 20)  # 20 of 22 is above 0.9.
    assert first_rule(alone=3) == ("X1 ← D N", 12)


def test_of_rival_pairs_the_words_that_go_together_win(read):
    seen = read("der/D Mann/N\nder/D Mann/N\ndie/D Frau/N\ndie/D Frau/N").text
    alphabet = SymbolAlphabet.of_tags(seen, "")
    rule = UnsuparseRule(len(alphabet.names), (alphabet.numbers["D"], alphabet.numbers["N"]), gap=2)
    model = RuleModel(alphabet, (rule,), WordPairs.learn(seen), StopReason.LIMIT, True)
    lines = [
        "der/D Frau/N liebende/A Mann/N",
        "die/D Frau/N liebende/A Mann/N",
        "ein/D Kind/N liebender/A Hund/N",
        "ein/D der/D Mann/N",
        "der/D a/A b/A c/A Mann/N",
    ]
    spans = model.parse(read("\n".join(lines)).text)
    found = [[chunk[:2] for chunk in spans.chunks(at)] for at in range(len(lines))]
    assert found == [[(0, 4)], [(0, 2)], [(0, 2)], [(1, 3)], []]


def test_a_phrase_takes_its_heads_label_or_a_like_phrases_or_a_new_one():
    def label(sentences):
        stream = np.array(["#?ANVWP".index(letter) for letter in "#" + "#".join(sentences) + "#"])
        return choose_label(stream, (2, 3), range(6, 7), 0.9)

    assert label(["VANW"] + ["VNW"] * 9)[:2] == (3, 1)
    assert label(["VANW", "VPW"]) == (6, NO_HEAD, pytest.approx(1))
    assert label(["VANW", "WPV"]) == (7, NO_HEAD, 0)


def test_a_rule_moves_the_preferences_of_its_symbols(monkeypatch):
    seen, best = [], PatternSearch.best
    monkeypatch.setattr(
        PatternSearch, "best", lambda s, gap: seen.append(s.preference.copy()) or best(s, gap)
    )
    model = learned(PLUS, text_of(["ABC", "ABD", "CD"] * 3), delta=0.5)
    first, last = model.rules[0].parts[0], model.rules[0].parts[-1]
    assert seen[1][[first, last]] == pytest.approx([2 * seen[0][first], seen[0][last] / 2])


def test_each_reason_to_stop():
    text = sample_corpus("english").text
    limited, strict = learned(PLUS, text, max_rules=3), learned(PLUS, text, min_significance=0.3)
    assert (limited.stop, len(limited.rules)) == (StopReason.LIMIT, 3)
    scores = [rule.significance for rule in learned(PLUS, text).rules]
    low = next(at for at in range(1, len(scores)) if scores[at] < 0.3 * max(scores[:at]))
    assert (strict.stop, len(strict.rules)) == (StopReason.INSIGNIFICANT, low)
    assert learned(PLUS, text_of(["ABC", "DE"] * 3)).stop is StopReason.COMPLETE
    assert learned(PLUS, text_of(["ABC"])).stop is StopReason.EXHAUSTED


@given(SENTENCES)
def test_parsing_repeats_what_learning_did_and_each_sentence_stands_alone(sentences):
    model = learned(PLUS, text := text_of(sentences), flat_gaps=False)
    spans = model.parse(text)
    assert len(spans.start) == sum(rule.frequency for rule in model.rules)
    assert all(rule.frequency for rule in model.rules)
    assert model.parse(text_of(sentences[-1:])).chunks(0) == spans.chunks(len(sentences) - 1)


def test_a_phrase_across_a_gap_is_flat_unless_asked():
    alphabet = SymbolAlphabet.of_tags(text := text_of(["DAAN"]), "")
    d, a, n = (alphabet.numbers[tag] for tag in "DAN")
    rules = (
        UnsuparseRule(n, (a, n), head=1, gap=2),
        UnsuparseRule(len(alphabet.names), (d, n), gap=2),
    )
    model = RuleModel(alphabet, rules, WordPairs.learn(text), StopReason.LIMIT, True)
    assert model.parse(text).chunks(0) == [(0, 4, "X1")]
    nested = replace(model, flat_gaps=False).parse(text).chunks(0)
    assert nested == [(0, 4, "X1"), (1, 4, "X-N"), (2, 4, "X-N")]


def test_a_phrase_named_after_the_tag_np_is_no_np_chunk(read):
    corpus = read("vino/VM Ana/NP ayer/RG\n" * 30 + "vino/VM Ana/NP Ruiz/NP ayer/RG\n" * 4)
    alphabet = SymbolAlphabet.of_tags(corpus.text, "")
    name = alphabet.numbers["NP"]
    model = RuleModel(
        alphabet, (UnsuparseRule(name, (name, name), 0),), WordPairs.learn(corpus.text), "", True
    )
    assert model.parse(corpus.text).chunks(33) == [(1, 3, "X-NP")]
    assert {corpus.tagset.kind_of(label) for label in model.labels} == {None}


@pytest.mark.parametrize("strategy", ["correct", "constrain"])
@pytest.mark.parametrize("method", NAMES)
def test_chunks_are_kept_and_only_chunks_are_called_np(method, strategy):
    corpus = sample_corpus("english")
    result = induce(corpus, Settings(method=method, chunks=("NP", "PP"), strategy=strategy))
    spans = result.spans
    named = np.array([corpus.tagset.kind_of(name) is not None for name in spans.names])
    assert (named[spans.label] == (spans.origin == Origin.SUPPLIED)).all()
    assert named[spans.label].sum() == len(result.chunks.start)
    assert result.score.f1 > result.score_without_chunks.f1


@pytest.mark.parametrize("method", NAMES)
def test_a_saved_model_parses_other_text_alike(method):
    corpus = sample_corpus("english")
    model = induce(corpus.take(np.arange(100)), Settings(method=method)).model
    saved = SavedModel(method, {}, model, corpus.tagset, ()).as_bytes()
    restored = SavedModel.from_bytes(saved, "model.npz").model
    before, after = model.parse(corpus.text), restored.parse(corpus.text)
    assert len(before.take(np.arange(100, len(corpus))).start) > 100
    assert all(before.chunks(at) == after.chunks(at) for at in range(len(corpus)))


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize("content", ["./. !/.", "Yes/UH ./.\n!/.", "la/NN " * 400], ids=len)
def test_next_to_nothing_is_still_parsed(method, content, read):
    corpus = read(content, format="tagged")
    assert induce(corpus, Settings(method=method)).trees[0].tree.words == tuple(
        corpus.record(0).words
    )


@pytest.mark.parametrize("method", [METHOD, PLUS], ids=lambda method: method.name)
def test_without_tags_it_says_so(method, read):
    with pytest.raises(InputError, match="needs tags or word classes"):
        learned(method, read("The cat sat on the mat.\nThe dog ran off.").text)


def test_damaged_rules_are_refused():
    data = learned(PLUS, text_of(["AB"] * 3)).as_data()
    with pytest.raises(ValueError, match="do not fit"):
        PLUS.restore({**data, "rules": [data["rules"][0]._replace(parts=(2, 0))]}, None)


def test_german_reaches_62_and_beats_the_baseline(public):
    short = Settings(method="unsuparse+", max_length=10, protocol="klein-manning")
    baseline = replace(short, method="unsuparse", options={"baseline": "true"})
    plus = induce(public("squoia-de"), short).score.f1
    assert plus >= 62 and plus > induce(public("squoia-de"), baseline).score.f1


def test_english_adjective_and_noun_is_endocentric(public):
    model = learned(PLUS, public("wsj-sample").text, max_rules=15)
    assert "NN ← JJ NN" in [model.format_rule(rule) for rule in model.rules if rule.is_endocentric]
