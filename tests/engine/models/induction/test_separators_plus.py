import json
import random
import shutil
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from engine import Project, SettingError, Settings, induce, read_corpus, sample_corpus, save_model
from engine.application.project import storage
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.layers import with_chunks
from engine.data.corpus.profiles import named_profile
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.word_order import is_head_final
from engine.models.chunking.factory import ChunkerConfig, build_chunker
from engine.models.induction.base import Evidence
from engine.models.induction.separators_plus import METHOD, SeparatorsPlusOptions
from engine.models.supervision.annotation import spans_cross
from tests.generated import labelled_spans
from tests.yields import f1_against_yields

PLUS = Settings(method="separators+")
UNIVERSAL = named_profile("universal")


def tagged(*lines):
    pairs = [[word.rsplit("/", 1) for word in line.split()] for line in lines]
    return build_corpus(Record(*map(list, zip(*each, strict=True))) for each in pairs)


def phrases(line, tagset="penn", **options):
    corpus = tagged(line).with_tagset(named_profile(tagset))
    tree = induce(corpus, replace(PLUS, options=options)).trees.record(0)
    return {" ".join(tree.words[start:end]) for start, end, _ in labelled_spans(tree)[1:]}


def mirrored(corpus):
    def turned(record):
        words = {
            name: getattr(record, name)[::-1] for name in ("words", "tags", "parents", "empty")
        }
        return replace(record, **words, word_fields={})

    return build_corpus(map(turned, corpus.records())).with_tagset(corpus.tagset)


def sides(corpus):
    return [str(finding.side) for finding in induce(corpus, PLUS).model.order]


def test_a_sentence_is_not_split_at_the_verb_of_a_relative_clause():
    found = phrases("the/DT man/NN who/WP sold/VBD the/DT cow/NN bought/VBD a/DT horse/NN")
    assert found == {
        *("the man who sold the cow", "the man", "who sold the cow", "sold the cow", "the cow"),
        *("bought a horse", "a horse"),
    }


def test_relative_pronouns_are_found_where_the_tags_do_not_mark_them():
    relative = "the/DET man/NOUN who/PRON sold/VERB cows/NOUN bought/VERB a/DET horse/NOUN"
    result = induce(tagged(*[relative, "she/PRON sold/VERB the/DET cow/NOUN"] * 3), PLUS)
    assert result.model.relatives == ("who",)
    assert (0, 5) in {chunk[:2] for chunk in result.spans.chunks(0)}


def test_punctuation_closes_phrases():
    opening = "when/WRB he/PRP sold/VBD cows/NNS {} we/PRP left/VBD town/NN"
    assert "when he sold cows" in phrases(opening.format(",/,"))
    assert "when he sold cows" not in phrases(opening.format(""))
    found = phrases("cows/NNS -LRB-/-LRB- in/IN barns/NNS -RRB-/-RRB- eat/VBP hay/NN")
    assert {"in barns", "eat hay"} <= found


@pytest.mark.parametrize(
    ("line", "options", "wanted"),
    [
        (  # As in Persian: prepositions, and the verb last.
            "Ali/PROPN to/ADP the/DET town/NOUN a/DET book/NOUN took/VERB",
            {"verbs": "after", "adpositions": "before"},
            {"to the town", "the town", "a book"},
        ),
        (  # As in Finnish: postpositions, and the verb before its object.
            "Ali/PROPN took/VERB a/DET book/NOUN the/DET town/NOUN to/ADP",
            {"adpositions": "after"},
            {"took a book the town to", "a book", "the town", "the town to"},
        ),
        (  # As in Indonesian: the noun first.
            "Ali/PROPN gave/VERB child/NOUN small/ADJ that/DET book/NOUN red/ADJ",
            {"modifiers": "after", "determiners": "after"},
            {"gave child small that book red", "child small that", "book red"},
        ),
    ],
)
def test_each_side_can_be_set_apart_from_the_others(line, options, wanted):
    assert phrases(line, "universal", **options) == wanted


def test_the_word_order_of_each_sample_is_found():
    assert sides(sample_corpus("english")) == ["before"] * 4
    assert sides(sample_corpus("spanish")) == ["before", "after", "before", "before"]
    assert sides(sample_corpus("german")) == ["before", "before", "before", "both"]
    assert sides(sample_corpus("japanese")) == ["after", "before", "before", "after"]


def test_sentences_without_objects_are_no_sign_of_verb_final_order():
    assert not is_head_final(tagged(*["the/DET cats/NOUN nap/VERB"] * 30).text)


def test_the_genitive_joins_nouns_and_the_topic_marker_does_not():
    result = induce(sample_corpus("japanese"), PLUS)
    assert result.model.linkers == ("no",)
    assert result.score.f1 > 80


def test_tags_with_meaningless_names_get_parts_of_speech_from_their_neighbours():
    corpus = sample_corpus("japanese")
    numbers = {tag: f"t{at}" for at, tag in enumerate(UNIVERSAL.tags)}
    numbered = build_corpus(replace(r, tags=[numbers[t] for t in r.tags]) for r in corpus.records())
    tagset = Tagset("mine", "Mine", nouns=(numbers["NOUN"],), verbs=(numbers["VERB"],))
    model = induce(numbered.with_tagset(tagset), PLUS).model
    parts = {entry.tag: entry.part for entry in model.tags}
    assert [parts[numbers[tag]] for tag in ("ADP", "AUX")] == ["adposition", "auxiliary"]


def test_a_tag_can_be_given_another_part_of_speech():
    line = "cats/NOUN sleep/VERB on/X the/DET mat/NOUN"
    assert "on the mat" not in phrases(line, "universal")
    assert "on the mat" in phrases(line, "universal", parts="X=adposition")
    with pytest.raises(SettingError, match="TAG=PART"):
        replace(PLUS, options={"parts": "X=thing"})


def test_any_text_gets_spans_that_nest_and_depend_on_no_other_sentence():
    choose = random.Random(0)
    marks = {",": ",", ":": ";", "-LRB-": "(", "-RRB-": ")", ".": "-"}
    tags = [*"NN NN DT JJ CD RB IN IN TO POS VBD VBD VBN MD CC WRB WDT PRP HYPH RP".split(), *marks]

    def sentence():
        chosen = choose.choices(tags, k=choose.randint(1, 25))
        cases = choose.choices(["", "Case=Gen", "Case=Acc", "PronType=Rel"], k=len(chosen))
        words = [marks.get(tag) or choose.choice(["of", "to", "if"]) for tag in chosen]
        return Record(words, chosen, word_fields={"morph": cases})

    text = build_corpus(sentence() for _ in range(300)).with_tagset(named_profile("penn")).text
    for _ in range(24):
        options = SeparatorsPlusOptions(
            "auto",
            *choose.choices(["before", "after"], k=2),
            *choose.choices(["before", "after", "both"], k=2),
        )
        model = METHOD.learn(Evidence.of_text(text), options)
        model = replace(
            model, subjects_first=choose.random() < 0.5, linkers=("of",), subordinators=("if",)
        )
        spans, order = model.parse(text), np.arange(len(text))[::-1]
        again = model.parse(text.take(order))
        for at in range(len(text)):
            found = spans.chunks(at)
            assert all(0 <= each.start < each.end <= text.content_lengths[at] for each in found)
            assert not any(spans_cross(*pair) for pair in combinations(found, 2))
            assert found == again.chunks(order[at])


@pytest.mark.parametrize("strategy", ["correct", "constrain", "units"])
def test_separators_give_mirrored_trees_for_mirrored_text(strategy):
    english, settings = sample_corpus(), Settings(chunks=("NP", "PP"), strategy=strategy)
    forward, backward = induce(english, settings), induce(mirrored(english), settings)
    assert backward.model.head_final and not forward.model.head_final
    assert backward.score.matched == forward.score.matched
    assert backward.score.test == forward.score.test


@pytest.mark.parametrize("method", ["separators", "separators+"])
@pytest.mark.parametrize("strategy", ["correct", "constrain", "units"])
def test_every_strategy_helps_in_a_verb_final_language(method, strategy):
    settings = Settings(method=method, chunks=("NP", "PP"), level=None, strategy=strategy)
    result = induce(sample_corpus("japanese"), settings)
    assert result.score.f1 >= result.score_without_chunks.f1 > result.comparison.baseline.score.f1


def test_rule_chunks_follow_the_word_order_and_postpositions_open_no_phrase():
    line = "mura/NOUN no/ADP hito/NOUN ,/PUNCT ie/NOUN ni/ADP furui/ADJ itta/VERB desu/AUX"
    corpus = build_corpus([*tagged(line).records(), *sample_corpus("japanese").records()])
    chunks = build_chunker(ChunkerConfig("rules"), corpus.text).chunk(corpus.text)
    assert chunks.chunks(0)[-4:] == [(4, 5, "NP"), (5, 6, "PP"), (6, 7, "ADJP"), (7, 9, "VP")]
    settings = replace(PLUS, chunks=("NP", "VP", "PP"), strategy="units")
    spans = induce(corpus, settings, chunks_from=with_chunks(corpus, chunks)).spans.chunks(0)
    assert [span[:2] for span in spans if span.label == "PP"] == [(0, 2), (4, 6)]


def test_the_command_says_what_it_found_and_when_the_baseline_is_better(run, tmp_path):
    run("samples", tmp_path)
    command = "induce", tmp_path / "japanese.mrg", "-o", tmp_path / "out.mrg"
    _, _, errors = run(*command)
    assert "looks head-final" in errors and "score less" not in errors
    _, output, errors = run(*command, "--set", "direction=head-initial", "--json")
    assert "head-final" not in errors and "less than plain left-branching" in errors
    assert json.loads(output)["baseline"]["f1"] > json.loads(output)["f1"]


@pytest.mark.parametrize("protocol", ["induction", "klein-manning", "sentence-mean"])
@pytest.mark.parametrize(("language", "side"), [("english", "right"), ("japanese", "left")])
def test_the_baseline_is_what_the_branching_method_scores(protocol, language, side):
    corpus = sample_corpus(language)
    baseline = induce(corpus, Settings(protocol=protocol)).comparison.baseline
    assert baseline == (
        f"{side}-branching",
        induce(corpus, Settings(method=side, protocol=protocol)).score,
    )


@pytest.mark.parametrize("method", ["separators", "separators+"])
def test_a_saved_model_keeps_its_direction(method, tmp_path):
    corpus = sample_corpus("japanese")
    learned = induce(corpus, Settings(method=method))
    save_model(learned, tmp_path / "model.npz")
    one = induce(corpus[:1], model=tmp_path / "model.npz")
    assert str(one.trees[0].tree) == str(learned.trees[0].tree)


def test_a_project_from_before_directions_keeps_its_trees(tmp_path):
    corpus, path = sample_corpus("japanese"), tmp_path / "old.giproject"
    with Project.create(path, corpus) as project:
        assert project.induce().model.head_final
        storage.write(project.history.database, {storage.DETECTS_DIRECTION: None})
    for _ in range(2):
        with Project.open(path) as project:
            assert not project.induce().model.head_final
            project.save_setup()
    english = shutil.copy(
        Path(__file__).parents[2] / "application/project/version-1.giproject", tmp_path
    )
    with Project.open(english) as project:
        assert "direction" not in project.settings.options


@pytest.mark.parametrize(
    ("name", "length", "least"),
    [("wsj-sample", 10, 88), ("wsj-sample", 30, 78), ("icon", 30, 69), ("keyaki", 30, 61)],
)
def test_accuracy_on_public_treebanks(public, name, length, least):
    assert induce(public(name), replace(PLUS, max_length=length)).score.f1 >= least


def test_accuracy_on_hindi_against_the_yields_of_its_heads(corpora):
    result = induce(read_corpus(corpora / "ud/hi_pud-ud-test.conllu"), replace(PLUS, max_length=30))
    assert f1_against_yields(result.corpus, result.trees) >= 38
