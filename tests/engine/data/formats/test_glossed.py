"""Glossed text from Toolbox, FLEx, ELAN and tables. The examples are model-labelled."""

import json
import zipfile
from pathlib import Path

import pytest

from engine import InputError, Project, SettingError, read_corpus
from engine.data.formats import blocks
from engine.support import limits
from tests.engine.data.formats.samples import eaf, sample

CASES = Path(__file__).with_name("cases")
NIKA = [("nika", "ni-ka", "1SG-ERG"), ("watani", "wata-ni", "see-PST")]
FORMATS = ["toolbox", "flex", "elan", "cldf"]


def rows(sentence):
    """Each word with its morphemes and gloss."""
    blank = [""] * len(sentence.words)
    fields = (sentence.word_fields.get(name, blank) for name in ("morphemes", "gloss"))
    return list(zip(sentence.words, *fields, strict=True))


def said(problems):
    return "\n".join(f"{each.line}: {each.message}" for each in problems)


def test_the_cases():
    toolbox, glossing, flex, cldf = (
        read_corpus(CASES / name)
        for name in ("toolbox.txt", "glossing.txt", "flex.flextext", "cldf-examples.csv")
    )
    assert [len(each) for each in (toolbox, glossing, flex, cldf)] == [2, 2, 1, 2]
    assert not any(each.problems or each.warnings for each in (toolbox, glossing, flex, cldf))
    assert (rows(toolbox[0]), toolbox[0].tags) == (NIKA, ("pro", "v"))
    assert dict(toolbox[0].fields) == {"id": "a.001", "translation": "I saw it."}
    assert rows(glossing[0]) == [*NIKA, (".", "", "")]
    assert glossing[1].fields["translation"] == "She went."
    assert (flex[0].words, flex[0].tags) == (("nika", "watani"), ("pro", "v"))
    assert cldf[1].word_fields["gloss"] == ("3SG-ABS", "go-PST")
    assert cldf[1].fields["text"] == "su-ma kine-ni ta no rima."
    assert "3: the analysed words are not those of the text" in said(cldf.notes)


def test_morphemes_as_leaves(read):
    first = read_corpus(CASES / "toolbox.txt", leaves="morphemes")[0]
    assert first.words == ("ni", "-ka", "wata", "-ni")
    assert first.word_fields["gloss"] == ("1SG", "ERG", "see", "PST")
    assert first.tags == ("pro", "sfx", "v", "sfx")
    corpus = read(
        "\\t roqru=n abc.\n\\m r-oq-ru=n a-b-c\n\\g IV-go-PST=and x-Y\n", leaves="morphemes"
    )
    assert corpus[0].words == ("r-", "oq", "-ru", "=n", "a-b-c", ".")
    assert "“a-b-c” and “x-Y” differ in their parts" in said(corpus.notes)


@pytest.mark.parametrize(
    "width",
    [len, lambda text: len(text.encode()), lambda text: len(text.replace("\u0301", "")), None],
    ids=["characters", "bytes", "without accents", "tabs"],
)
def test_columns_are_counted_as_the_file_counts_them(read, width):
    def line(marker, *cells):
        padded = (c + (" " * (12 - width(c)) if width else "\t") for c in cells)
        return f"\\{marker} {''.join(padded).rstrip()}\n"

    # Neither hyphens nor spelling show where the morphemes belong.
    text = line("tx", "ŋɔ\u0301ɔ\u0301", "", "ɛɲ", "su") + line("mb", "a", "b", "c", "d")
    corpus = read(text + line("ge", "вода", "PL", "go", "up") + "\\ft\n")
    assert [gloss for *_, gloss in rows(corpus[0])] == ["вода-PL", "go", "up"]


def test_a_wrapped_record_with_several_languages(read):
    text = (
        "\\id story\n\\ref\n\\ELANBegin 00:01:02.500\n\\ELANEnd 64\n\\ELANParticipant Ana\n"
        "\\tx nika\n\\mb ni  -ka\n\\gn yo  -ERG\n\\ge 1SG -ERG\n\n"
        "\\tx watani\n\\mb wata -ni\n\\gn ver  -PST\n\\ge see  -PST\n\n"
        "\\ft I saw\nit.\n\\nt check\n\\ref\n\\tx suma kineni\n\\ref empty\n"
    )
    corpus = read(text)
    assert (rows(corpus[0]), corpus[1].words) == (NIKA, ("suma", "kineni"))
    fields = {"translation": "I saw it.", "speaker": "Ana", "start": "62.500", "end": "64.000"}
    assert dict(corpus[0].fields) == fields
    assert "glosses from \\ge;" in said(corpus.notes)
    assert "Not used: \\id, \\gn, \\nt" in said(corpus.notes)
    assert "21: passed over: 1 record has no text" in said(corpus.notes)
    spanish = read(text, tiers={"gloss": "\\gn", "translation": ""})[0]
    assert spanish.word_fields["gloss"] == ("yo-ERG", "ver-PST")
    assert not spanish.fields.get("translation")


@pytest.mark.parametrize(
    "record",
    [
        "\\tx nika\n\\mb ni-ka\n\\ge 1SG-ERG\n\n\\tx watani\n\\mb wata-ni\n\\ge see-PST\n\\ft I.\n",
        "\\ft I.\n\\tx nika watani\n\\mb ni-ka wata-ni\n\\ge 1SG -ERG see -PST\n",
        "\\ref 1\n\\tx nika\n\\tx watani\n\\mb ni-ka\n\\mb wata-ni\n\\ge 1SG-ERG\n\\ge see-PST\n",
        "\\id 1\n\\tx nika watani\n\\mb ni - ka wata - ni\n\\ge 1SG - ERG see - PST\n",
        "\\m ni-ka wata-ni\n\\g 1SG-ERG see-PST\n",
        "\\zz s1\n\\aa nika watani\n\\bb ni-ka wata-ni\n\\cc 1SG-ERG see-PST\n\\dd I saw it.\n",
    ],
    ids=["no ref", "translation first", "kind by kind", "loose hyphens", "no text", "own markers"],
)
def test_layouts_of_records(read, record):
    corpus = read("\n".join([record] * 3))
    assert [rows(each) for each in corpus] == [NIKA] * 3 and not corpus.warnings


def test_a_dictionary_gives_its_examples(read):
    entry = "\\lx wata\n\\ps v\n\\ge see\n"
    corpus = read(f"{entry}\\xv nika watani\n\\xe I saw it.\n\\xv su wata\n\n{entry}\\xv ta ni\n")
    assert [s.words for s in corpus] == [("nika", "watani"), ("su", "wata"), ("ta", "ni")]
    assert not corpus[0].word_fields and corpus[0].fields["translation"] == "I saw it."
    with pytest.raises(InputError, match="line 1: this is a Toolbox dictionary"):
        read(entry * 2)


@pytest.mark.parametrize(
    ("morphemes", "gloss", "line"),
    [
        ("ni-ka wata-ni su-ma", "see-PST 3SG-ABS", 3),
        ("wata-ni su-ma", "see-PST 3SG-ABS", 2),
        ("wata-ni su ma", "see-PST 3SG ABS", 2),
    ],
)
def test_a_gloss_is_never_moved_to_another_word(read, morphemes, gloss, line):
    corpus = read(f"\\t nika watani suma\n\\m {morphemes}\n\\g {gloss}\n\\l I saw her.\n")
    assert corpus[0].words == ("nika", "watani", "suma") and "gloss" not in corpus[0].word_fields
    assert corpus[0].fields["unaligned_gloss"] == gloss
    assert corpus.notes[1].line == line and "cannot be aligned" in corpus.notes[1].message


def test_spelling_places_suffixes_that_have_no_hyphen(read):
    corpus = read("\\t nika watani\n\\m ni ka wata ni\n\\g 1SG ERG see PST\n")
    assert rows(corpus[0]) == NIKA


def test_punctuation_is_cut_off_but_not_letters(read):
    text = "\\t “ka: t' ku(n) su: !xo, ni?”\n\\m ka: ti ku su !xo, ni\n\\g a b c d e, ?\n"
    words = "“ ka: t' ku(n) su : !xo , ni ? ”".split()
    assert list(read(text)[0].words) == words
    assert [gloss for *_, gloss in rows(read(text)[0]) if gloss] == list("abcde?")
    assert read(text, letters=":")[0].words[4] == "su:"
    assert len(read(text, tokenise="spaces")[0].words) == 6


def test_wrong_choices_are_said_aloud(read):
    text = sample("toolbox")
    assert "marker called \\gx" in said(read(text, tiers=["gloss=gx"]).warnings)
    assert "cannot be aligned" in said(read(text, tiers=["morphemes=ft"]).warnings)
    with pytest.raises(SettingError, match="ROLE=NAME"):
        read(text, tiers=["colour=ge"])


def item(kind, value, language="en"):
    return f'<item type="{kind}" lang="{language}">{value}</item>'


def flex_word(form, *morphs, own=""):
    inner = "".join(
        f'<morph type="{kind}">{item("txt", text, "x")}{item("gls", gloss)}'
        f"{item('gls', gloss.lower(), 'es')}{item('msa', kind[0])}</morph>"
        for kind, text, gloss in morphs
    )
    return f"<word>{item('txt', form, 'x')}<morphemes>{inner}</morphemes>{own}</word>\n"


@pytest.mark.parametrize("phrase", ["phrase", "word"])
def test_flex(read, phrase):
    words = (
        flex_word(
            "unika", ("prefix", "u-", "A"), ("root", "ni", "in-law"), ("enclitic", "ka", "TOO")
        )
        + flex_word("suma", ("root", "su", "she"), ("suffix", "-ma", ""), own=item("pos", "pro"))
        + flex_word("Ana", own=item("gls", "Ann"))
        + f"<word>{item('punct', '.', 'x')}</word>"
    )
    text = (
        f"<document><interlinear-text>{item('title-abbreviation', 'A &amp; B')}<phrases>\n"
        f'<{phrase} speaker="Ana" begin-time-offset="1500" end-time-offset="2250">'
        f"{item('segnum', 1)}<words>{words}</words>{item('gls', 'Hi.')}</{phrase}>\n<{phrase}/>"
        f"<{phrase}>{item('txt', 'ta rima.', 'x')}<words/></{phrase}>\n"
        "</phrases></interlinear-text></document>"
    )
    corpus = read(text)
    assert rows(corpus[0]) == [
        ("unika", "u-ni=ka", "A-in.law=TOO"),
        ("suma", "su-ma", "she-***"),
        ("Ana", "", "Ann"),
        (".", "", ""),
    ]
    assert corpus[0].tags == ("r", "pro", "", "PUNCT") and not corpus.problems
    times = {"start": "1.500", "end": "2.250"}
    assert dict(corpus[0].fields) == {
        "id": "A_&_B.1",
        "translation": "Hi.",
        "speaker": "Ana",
        **times,
    }
    assert (corpus[1].words, corpus[1].line) == (("ta", "rima", "."), 6)
    other = read(text, leaves="morphemes", tiers={"gloss": "morph-gls-es"})[0]
    assert rows(other)[:3] == [("u-", "", "a"), ("ni", "", "in-law"), ("=ka", "", "too")]
    assert "cut short" in said(read(text[: text.index("</phrases>")]).problems)


def speaker_tiers(names, start, participant=""):
    text, words, morphemes, gloss, translation = names
    own = {"PARTICIPANT": participant}
    return [
        (
            text,
            own,
            [("nika watani", start, start + 900), ("ta no rima", start + 5000, start + 5900)],
        ),
        (words, {"PARENT_REF": text}, [("nika", 0), ("watani", 0)]),
        (morphemes, {"PARENT_REF": words}, [("ni", 0), ("-ka", 0), ("wata", 1), ("-ni", 1)]),
        (gloss, {"PARENT_REF": morphemes}, [("1SG", 0), ("ERG", 1), ("see", 2), ("PST", 3)]),
        (translation, {"PARENT_REF": text}, [("I saw it.", 0)]),
    ]


@pytest.mark.parametrize(
    "names",
    [
        "tx@{0} mot@{0} mb@{0} ge@{0} ft@{0}",
        "{1}_phrase-txt-x {1}_word-txt-x {1}_morph-txt-x {1}_morph-gls-en {1}_phrase-gls-en",
        "{0} {0}-kata {0}-bagian {0}-arti {0}-bebas",
        "{1}1 {1}2 {1}3 {1}4 {1}5",
    ],
)
def test_elan_with_a_set_of_tiers_for_each_speaker(read, names):
    ana, bo = (names.format(name, name[0]).split() for name in ("Ana", "Bo"))
    corpus = read(eaf(*speaker_tiers(ana, 1000, "Ana"), *speaker_tiers(bo, 0, "Bo")))
    assert [s.fields["speaker"] for s in corpus] == ["Bo", "Ana", "Bo", "Ana"]
    assert [rows(each) for each in corpus[:2]] == [NIKA, NIKA]
    fields = {"translation": "I saw it.", "speaker": "Ana", "start": "1.000", "end": "1.900"}
    assert dict(corpus[1].fields) == fields and corpus[3].words == ("ta", "no", "rima")
    assert not corpus.problems and not corpus.warnings


def test_elan_follows_the_chain_of_annotations_and_a_tiers_full_name(read):
    names = [[f"{kind}@{who}" for kind in ("tx", "mot", "mb", "ge", "ft")] for who in "AB"]
    lines = eaf(*speaker_tiers(names[0], 0), *speaker_tiers(names[1], 1000)).split("\n")
    at = next(at for at, line in enumerate(lines) if ">nika<" in line)
    lines[at : at + 2] = lines[at + 1], lines[at]
    corpus = read("\n".join(lines), tiers=["text=tx@A"])
    assert (len(corpus), rows(corpus[0]), corpus[0].fields["speaker"]) == (2, NIKA, "A")


def test_elan_with_time_subdivision_and_tiers_that_stand_alone(read):
    morphemes = [("ni", 0, "b"), ("-ka", "b", "a"), ("wata", "a", "c"), ("-ni", "c", 900)]
    corpus = read(
        eaf(
            ("Transcription", {}, [("nika watani", 0, 900), ("su", 1000, 1500)]),
            ("Words", {"PARENT_REF": "Transcription"}, [("watani", "a", 900), ("nika", 0, "a")]),
            ("Morphemes", {"PARENT_REF": "Words"}, morphemes),
            (
                "Gloss",
                {"PARENT_REF": "Morphemes"},
                [("1SG", 0), ("ERG", 1), ("see", 2), ("PST", 3)],
            ),
            ("Translation", {}, [("I saw it.", 20, 950), ("Lost.", 7000, 8000)]),
        )
    )
    assert (rows(corpus[0]), corpus[0].fields["translation"]) == (NIKA, "I saw it.")
    assert "1 annotation of Translation with no sentence" in said(corpus.notes)


def test_elan_with_whole_lines_and_with_words_under_the_reference(read):
    lines = ("mb", "ni-ka wata-ni"), ("gloss", "1SG-ERG see-PST")
    below = ((name, {"PARENT_REF": "tx"}, [(value, 0)]) for name, value in lines)
    assert rows(read(eaf(("tx", {}, [("nika watani", 0, 9)]), *below))[0]) == NIKA
    free = ("gloss", {"PARENT_REF": "tx"}, [("I have seen it", 0)])
    first = read(eaf(("tx", {}, [("nika watani", 0, 9)]), free))[0]
    assert (first.fields["translation"], dict(first.word_fields)) == ("I have seen it", {})
    tiers = speaker_tiers(["ref", "tx", "mb", "ge", "ft"], 0)
    first = read(eaf(("ref", {}, [("a.1", 0, 9)]), *tiers[1:]))[0]
    assert (rows(first), first.id) == (NIKA, "a.1")


def test_elan_faults(read):
    text = sample("elan")
    corpus = read(text.replace('ANNOTATION_REF="words.1"', 'ANNOTATION_REF="gone"'))
    assert "“OWL” belongs to no annotation" in said(corpus.problems)
    assert corpus[0].word_fields["gloss"] == ("THE", "", "SLEPT")
    with pytest.raises(InputError, match="depends on itself"):
        read(text.replace('TIER_ID="tx"', 'TIER_ID="tx" PARENT_REF="gloss"'))


@pytest.mark.parametrize(
    "text",
    [
        'Primary_Text,Analyzed_Word,Gloss\nnika watani,"ni-ka\twata-ni",1SG-ERG\\tsee-PST\n',
        "My examples;;\n\nSentence;Morphemes;Gloss\nnika watani;ni-ka wata-ni;1SG-ERG see-PST\n",
        "Analyzed_Word\tGloss\tComment\nni-ka wata-ni\t1SG-ERG see-PST\n",
    ],
)
def test_tables(read, text):
    assert [rows(each) for each in read(text)] == [NIKA]


@pytest.mark.parametrize(("first", "gap"), [("", ",,,,\n"), ("{}", "")], ids=["gaps", "references"])
def test_a_table_with_a_word_in_each_row(read, first, gap):
    sentence = f"{first},nika,ni-ka,1SG-ERG,I saw it.\n,watani,wata-ni,see-PST,\n{gap}"
    corpus = read("Ref,Word,Morphemes,Gloss,Translation\n" + "".join(map(sentence.format, "123")))
    assert [rows(each) for each in corpus] == [NIKA] * 3
    assert corpus[2].fields["translation"] == "I saw it."


def test_a_table_with_columns_of_its_own(read):
    text = "Kalimat,Arti\n" + "nika watani,1SG.ERG see.PST\n" * 3 + "a,b,c\n"
    corpus = read(text, tiers={"text": "kalimat", "gloss": "Arti"})
    assert corpus[0].word_fields["gloss"] == ("1SG.ERG", "see.PST")
    assert said(corpus.problems).startswith("5: this row has 3 cells")


def test_a_cldf_dataset_as_folder_metadata_table_and_zip(tmp_path):
    terms = "http://cldf.clld.org/v1.0/terms.rdf#"
    columns = [
        {"name": "Satz", "propertyUrl": terms + "primaryText"},
        {"name": "A", "propertyUrl": terms + "analyzedWord", "separator": "|"},
        {"name": "B", "propertyUrl": terms + "gloss", "separator": "|"},
    ]
    table = {"url": "x.csv", "dc:conformsTo": terms + "ExampleTable", "dialect": {"delimiter": ";"}}
    files = {
        "Generic-metadata.json": json.dumps(
            {"tables": [{**table, "tableSchema": {"columns": columns}}]}
        ),
        "languages.csv": "ID,Name\nabc,Abc\n",
        "x.csv": "Satz;A;B\nnika watani;ni-ka|wata-ni;1SG-ERG|see-PST\n",
    }
    (folder := tmp_path / "cldf").mkdir()
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name, text in files.items():
            (folder / name).write_text(text)
            archive.writestr(f"set/cldf/{name}", text)
    metadata = folder / "Generic-metadata.json"
    for path in (folder, metadata, folder / "x.csv", tmp_path / "all.zip"):
        corpus = read_corpus(path)
        assert ([rows(each) for each in corpus], corpus.problems) == ([NIKA], ())
    (folder / "x.csv").rename(tmp_path / "x.csv")
    metadata.write_text(metadata.read_text("utf-8").replace("x.csv", "../x.csv"))
    with pytest.raises(InputError, match="is not in the same folder"):
        read_corpus(metadata)


@pytest.mark.parametrize("name", FORMATS)
def test_a_large_file_comes_out_whole_or_is_refused(read, monkeypatch, name):
    expected = list(read(sample(name)).records())
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 400)
    assert list(read(sample(name), format=name).records()) == expected
    monkeypatch.setattr(limits, "SENTENCE_WORDS", 2)
    with pytest.raises(InputError, match="limit on sentence length"):
        read(sample(name), format=name)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 400)
    with pytest.raises(InputError, match="over the limit on file size"):
        read(sample(name), format=name)


@pytest.mark.parametrize("name", ["flex", "elan"])
def test_entities_are_never_expanded(read, saved, name):
    secret = saved("hidden", "secret.txt").as_uri()
    for declaration in ('"expanded"', f'SYSTEM "{secret}"'):
        text = sample(name).removeprefix('<?xml version="1.0" encoding="UTF-8"?>')
        text = f"<!DOCTYPE d [<!ENTITY e {declaration}>]>" + text.replace("</item>", "&e;</item>")
        with pytest.raises(InputError, match="entities are not expanded"):
            read(text)


def test_deep_xml(read):
    deep = "<a>" * 21_000 + "</a>" * 21_000
    with pytest.raises(InputError, match="limit on depth"):
        read(sample("elan").replace("</TIER>", deep + "</TIER>", 1))
    corpus = read(sample("flex").replace("</words>", deep + "</words>", 1))
    assert len(corpus) == 7 and "limit on depth" in said(corpus.problems)


def test_a_project_remembers_the_choices(run, saved, tmp_path):
    text = "\\tx nika\n\\mb ni -ka\n\\ge 1SG -ERG\n\\gn yo -ERG\n"
    path, source = tmp_path / "work.giproject", saved(text)
    run("project", "create", path, source, "--leaves", "morphemes", "--tier", "gloss=gn")
    run("project", "add", path, source)
    run("project", "add", path, source, "--tier", "gloss=ge")
    with Project.open(path) as project:
        glosses = [each.word_fields["gloss"] for each in project.corpus]
    assert glosses == [("yo", "ERG"), ("yo", "ERG"), ("1SG", "ERG")]
