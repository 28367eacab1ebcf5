"""Learning spelling, reading the user's lists, and the command. All words are made up."""

import json
import random
import unicodedata

import pytest

from engine import InputError, Normaliser, normalise, read_corpus
from engine.models.spelling.reading import read_pairs, read_word_list

FIVE = [("vnd", "und"), ("iſt", "ist"), ("ſagen", "sagen"), ("waſſer", "Wasser"), ("nit", "nicht")]


def planted(letters, count):
    """One letter changes everywhere, and another only at the start of a word."""
    always, initial, first, second, *others = letters
    chance, pairs = random.Random(0), {}
    while len(pairs) < count:
        old = "".join(chance.choices([always, initial, second, *others], k=chance.randint(3, 7)))
        normal = second + old[1:] if old[0] == initial else old
        pairs[old] = normal.replace(always, first)
    return list(pairs.items())


@pytest.mark.parametrize("letters", ["ſvsuaent", "ѣіеидомк", "أىايبتلم", "舊體旧体山水火木"])
def test_planted_changes_are_learned_with_their_contexts(letters):
    pairs = planted(letters, 400)
    normaliser, (olds, normals) = Normaliser(pairs[:200]), zip(*pairs[200:], strict=True)
    right = sum(map(str.__eq__, normaliser.normalise(olds), normals))
    assert right >= 190
    always, initial, first, second = letters[:4]
    found = {each[:3] for each in normaliser.correspondences()}
    assert found == {(always, first, "anywhere"), (initial, second, "#_")}


def test_a_few_pairs_leave_other_words_alone():
    words = ["von", "mit", "nie", "wagen", "McDonald", "1543", "?", "नमस्ते", "İz", "x" * 999, ""]
    normaliser = Normaliser(FIVE)
    assert normaliser.normalise(words) == words
    assert normaliser.normalise(["alſo", "Vnd", "NIT"]) == ["also", "Und", "NICHT"]


def test_composed_and_decomposed_spellings_are_one():
    pairs = [("dóm", "dom"), ("lés", "les"), ("mír", "mir"), ("rák", "rak"), ("zhaj", "čaj")]
    apart = [tuple(unicodedata.normalize("NFD", form) for form in pair) for pair in pairs]
    for given in (pairs, apart):
        words = ["dóm", "do\u0301m", "kúp", "ku\u0301p", "zhaj", "ko\u0308p"]
        assert Normaliser(given).normalise(words) == [*"dom dom kup kup čaj".split(), words[-1]]


def test_a_normal_form_may_have_spaces():
    pairs = [(f"ze{verb}", f"zu {verb}") for verb in "geben haben lesen sagen tun malen".split()]
    assert Normaliser(pairs).normalise(["zeloben", "Zetun"]) == ["zu loben", "Zu tun"]


def test_a_word_list_or_the_text_decides_a_doubtful_word():
    pairs = [("thal", "tal"), ("thun", "tun"), ("rath", "rat"), ("hut", "hut"), ("ethik", "ethik")]
    assert Normaliser(pairs).normalise(["thor"]) == ["thor"]
    assert Normaliser(pairs, ["Tor", "und"]).normalise(["thor"]) == ["Tor"]
    assert Normaliser(pairs).normalise(["thor", "tor", "tor"])[0] == "tor"


@pytest.mark.parametrize(
    "content",
    [
        "vnd\tund\n\nzetun\tzu tun",
        "\ufeffOld\tNormal\r\nvnd\tund\t\r\n\t\r\nzetun \t zu tun\r\n",
        "modern form\toriginal\nund\tvnd\nzu tun\tzetun\n",
        "# My pairs\nvnd;und\nzetun;zu tun\n",
        '"vnd","und"\n"zetun","zu tun"\n',
        "vnd\tund\nzetun\tzu tun\n".encode("utf-16"),
    ],
)
def test_pairs_are_read_however_they_were_saved(saved, content):
    assert read_pairs(saved(content)) == ({("vnd", "und"): 1, ("zetun", "zu tun"): 1}, [])


def test_marks_are_words_too(saved):
    pairs, _ = read_pairs(saved('"\t"\n#\t#\n,\t;\n'))
    assert list(pairs) == [('"', '"'), ("#", "#"), (",", ";")]


@pytest.mark.parametrize(
    ("line", "cause"),
    [("nit", "no normal form"), ("\tnicht", "no old spelling"), ("a\tb\tc", "has 3 columns")],
)
def test_a_bad_line_is_named_and_only_a_stray_one_is_passed_over(saved, line, cause):
    with pytest.raises(InputError, match=f"pairs.tsv, line 2: .*{cause}"):
        read_pairs(saved(f"vnd\tund\n{line}\nvns\tuns\n", "pairs.tsv"))
    pairs, (warning,) = read_pairs(saved("vnd\tund\n" * 200 + line))
    assert pairs.total() == 200 and warning.line == 201 and cause in warning.message


def test_a_word_list_may_have_frequencies(saved):
    for content in ("und\nTor\n", "und\t12\nTor\t3\n", "  12 und\n   3 Tor\n", "und,12\nTor,3"):
        assert read_word_list(saved(content))[0] == ["und", "Tor"]
    for reader in (read_pairs, read_word_list):
        with pytest.raises(InputError, match="there is no"):
            reader(saved("\n"))


def test_the_command_adds_a_field_that_search_and_learners_use(run, saved, tmp_path):
    text = saved("Vnd es iſt alſo gut.\n", "old.txt")
    pairs = saved("".join(f"{old}\t{new}\n" for old, new in [*FIVE, ("a", "=a")]), "pairs.tsv")
    out, table = tmp_path / "out.jsonl", tmp_path / "rules.csv"
    status, printed, _ = run(
        "normalise", text, "--pairs", pairs, "-o", out, "--correspondences", table, "--json"
    )
    corpus, facts = read_corpus(out), json.loads(printed)
    assert status == 0 and corpus[0].words == read_corpus(text)[0].words
    assert corpus[0].word_fields["norm"] == ("Und", "es", "ist", "also", "gut", ".")
    assert (facts["changed"], facts["correspondences"][0]["old"]) == (3, "ſ")
    assert "ſ,s,anywhere,4,4" in table.read_text("utf-8") and ",'=" in table.read_text("utf-8")
    assert normalise(read_corpus(text), pairs)[0].word_fields == corpus[0].word_fields
    assert "alſo" in run("search", "norm:also", out)[1]
    assert corpus.text.vocabulary[corpus.text.fields["norm"][0]] == "Und"
    # Proposals are no pairs, and brackets have no place for the result.
    assert run("normalise", out, "-o", tmp_path / "again.jsonl")[0] == 2
    assert run("normalise", text, "--pairs", pairs, "-o", tmp_path / "out.mrg")[0] == 2
    assert run("normalise", text, "--pairs", tmp_path / "none", "-o", out)[0] == 1
