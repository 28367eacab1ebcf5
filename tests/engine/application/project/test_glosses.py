"""Glosses through editing, learning, search, export and figures. The sentences are made up."""

import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from engine import EditError, Project, Settings, induce, read_corpus, write_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record


def glossed(words, morphemes, glosses, tags="", **fields):
    columns = {"morphemes": morphemes.split(), "gloss": glosses.split()}
    return Record(words.split(), tags.split(), word_fields=columns, fields=fields)


def houses():
    first = glossed(
        *("çocuklar evlerde uyudu", "çocuk-lar ev-ler-de uyu-du"),
        *("child-PL house-PL-LOC sleep-PST.3SG", "N N V"),
        translation="The children slept in the houses & <so> did I.",
        speaker="Ayşe",
        start="1.5",
        end="3.25",
    )
    return build_corpus(
        [first, glossed("geldi", "gel-di", "come-PST", "V", translation="She came.")]
    )


@pytest.fixture
def project():
    with Project.create(None, houses(), task="trees") as project:
        project.edit(0).set_tree("(S (NP (N çocuklar)) (VP (NP (N evlerde)) (V uyudu)))")
        project.edit(0).set_status("done")
        yield project


@pytest.fixture
def treebank(project, tmp_path):
    project.export(tmp_path / "houses.jsonl", layer="trees")
    return tmp_path / "houses.jsonl"


def rows(sentence):
    return [" ".join(sentence.word_fields[name]) for name in ("morphemes", "gloss")]


@pytest.mark.parametrize("extension", [".jsonl", ".xml", ".conllu"])
@pytest.mark.parametrize("layer", ["trees", "induced"])
def test_edited_glosses_survive_the_project_and_the_export(project, tmp_path, extension, layer):
    project.edit(0).set_word_field(1, "gloss", "home-PL-LOC")
    project.edit(1).set_word_field(0, "morphemes", "gel=di")
    project.edit(1).set_field("translation", "He came.")
    project.save_as(tmp_path / "saved.giproject")
    with Project.open(tmp_path / "saved.giproject", read_only=True) as again:
        losses = again.export(tmp_path / f"out{extension}", layer=layer)
    assert not re.search("gloss|morpheme|translation|speaker|time", " ".join(losses))
    first, second = read_corpus(tmp_path / f"out{extension}")
    assert rows(first) == ["çocuk-lar ev-ler-de uyu-du", "child-PL home-PL-LOC sleep-PST.3SG"]
    assert houses()[0].fields.items() <= first.fields.items()
    assert (rows(second), second.fields["translation"]) == (["gel=di", "come-PST"], "He came.")


def test_a_gloss_is_one_undo_step_and_leaves_the_tree_done(project):
    editor = project.edit(0)
    editor.set_word_field(0, "gloss", "kid-PL")
    assert editor.status == "done"
    assert project.undo().title == "Change the gloss"
    assert rows(project.corpus[0]) == rows(houses()[0])
    with pytest.raises(EditError, match="one line"):
        editor.set_word_field(0, "gloss", "a\tb")
    with pytest.raises(EditError, match="no field 'head'"):
        editor.set_word_field(0, "head", "2")


@pytest.mark.parametrize(
    ("parts", "morphemes", "glosses"),
    [
        (["evler", "de"], ("ev-ler", "-de"), ("house-PL", "-LOC")),
        (["ev", "lar", "da"], ("ev", "-ler", "-de"), ("house", "-PL", "-LOC")),
        (["evl", "erde"], ("ev-ler-de", ""), ("house-PL-LOC", "")),
    ],
)
def test_a_split_word_shares_its_glosses_where_the_parts_show_how(
    project, parts, morphemes, glosses
):
    editor = project.edit(0)
    editor.split_word(1, parts)
    for fields in (editor.word_fields, editor.annotation.tree.word_fields):
        assert (tuple(fields["morphemes"][1:-1]), tuple(fields["gloss"][1:-1])) == (
            morphemes,
            glosses,
        )
        assert fields["gloss"][-1] == "sleep-PST.3SG"
    if all(glosses):
        editor.join_words(1, 1 + len(parts))
        assert rows(project.corpus[0]) == rows(houses()[0])


def test_glosses_follow_other_edits_to_the_text(project):
    project.edit(0).insert_words(1, ["hep"])
    project.edit(0).delete_words(0, 1)
    project.join_sentences(0)
    project.edit(0).join_words(2, 4)
    joined = project.corpus[0]
    assert joined.word_fields["gloss"] == ("", "house-PL-LOC", "sleep-PST.3SG-come-PST")
    assert joined.fields["translation"].endswith("did I. She came.")


CONLLU = (
    "# text_en = in houses\n"
    "1\tevlerde\t_\tNOUN\t_\t_\t0\troot\t_\tGloss=in.houses|MGloss=house-PL-LOC|MSeg=ev-ler-de|X=1\n\n"
)


def test_conllu_keeps_its_own_keys_and_changes_only_what_was_edited(read, tmp_path):
    corpus, out = read(CONLLU), tmp_path / "out.conllu"
    assert rows(corpus[0]) == ["ev-ler-de", "house-PL-LOC"]
    write_corpus(corpus, out)
    assert out.read_text("utf-8") == CONLLU
    with Project.create(None, corpus) as project:
        project.edit(0).set_word_field(0, "gloss", "a|b")
        project.edit(0).set_word_field(0, "morphemes", "")
        project.edit(0).set_field("translation", "at home")
        assert "¦" in project.export(out, layer="corrected")[0]
        assert "# text_en = at home\n" in out.read_text("utf-8")
        assert out.read_text("utf-8").endswith("\tGloss=in.houses|MGloss=a¦b|X=1\n\n")
        project.edit(0).set_field("translation", "")
        project.export(out, layer="corrected")
        assert "text_en" not in out.read_text("utf-8")


def test_the_parser_learns_from_glosses_and_from_their_correction():
    """The words are all alike, so only a gloss can tell a noun from a verb."""

    def sentence(*kinds):
        glosses = " ".join({"N": "thing-PL", "V": "do-PST"}[kind] for kind in kinds)
        return glossed(" ".join(["ta"] * len(kinds)), " ".join(["t-a"] * len(kinds)), glosses)

    orders = ["NV", "VN", "NNV", "VNN", "NVN", "VVN"]
    corpus = build_corpus(sentence(*kinds) for kinds in [*orders, "VNV"])
    with Project.create(None, corpus, Settings(method="span"), task="trees") as project:
        for at, kinds in enumerate(orders):
            project.edit(at).set_tree(f"(S {' '.join(f'({kind} ta)' for kind in kinds)})")
            project.edit(at).set_status("done")
        assert project.induce().trees[6].tags == ("V", "N", "V")
        project.edit(6).set_word_field(0, "gloss", "thing-PL")
        learned = project.induce()
        assert learned.trees[6].tags == ("N", "N", "V")
        project.edit(0).set_word_field(0, "gloss", "thing-SG")
        assert project.induce().model is not learned.model


@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        ("gloss:PL", 2),
        ("gloss:P", 0),
        ("gloss:SG", 1),
        ("gloss:PL-LOC V", 1),
        ("morpheme:ler", 1),
        ("morpheme:-du", 1),
        ("VP < (NP << __{gloss:LOC})", 1),
        ("__{gloss:PST}", 2),
        ("translation:the CHILDREN", 1),
        ("translation:child", 0),
        ("speaker:Ayşe", 1),
    ],
)
def test_search(run, treebank, pattern, count):
    assert json.loads(run("search", pattern, treebank, "--json")[1])["matches"] == count


def test_a_search_for_a_bare_gloss_says_how_to_find_it(run, treebank):
    assert "write gloss:LOC" in run("search", "LOC", treebank)[2]
    assert "no field “lemma”" in run("search", "lemma:go", treebank)[2]


def test_in_a_figure_each_gloss_starts_where_its_word_starts(run, treebank, tmp_path):
    run("draw", treebank, "--sentence", 1, "-o", tmp_path / "tree.svg")
    texts = ElementTree.parse(tmp_path / "tree.svg").iter("{http://www.w3.org/2000/svg}text")
    places = {text.text: text.attrib for text in texts}
    cells = [places[text] for text in ("evlerde", "ev-ler-de", "house-PL-LOC")]
    assert {(cell["x"], cell["text-anchor"]) for cell in cells} == {(cells[0]["x"], "start")}
    assert float(cells[0]["y"]) < float(cells[1]["y"]) < float(cells[2]["y"])
    assert "‘The children slept in the houses & <so> did I.’" in " ".join(places)
    run("draw", treebank, "--sentence", 1, "-o", tmp_path / "tree.svg", "--no-glosses")
    assert "house" not in (tmp_path / "tree.svg").read_text("utf-8")


def test_the_latex_example_has_aligned_lines_and_the_tree(run, treebank, tmp_path):
    run("draw", treebank, "--sentence", 1, "-o", tmp_path / "example.tex", "--example")
    text = (tmp_path / "example.tex").read_text("utf-8")
    assert r"\ex \glll {çocuklar} {evlerde} {uyudu}\\" in text
    assert r"{house-\textsc{pl}-\textsc{loc}} {sleep-\textsc{pst}.3\textsc{sg}}\\" in text
    assert r"houses \& \textless{}so\textgreater{} did" in text
    assert text.index(r"\glt") < text.index(r"\begin{forest}") < text.index(r"\end{exe}")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
@pytest.mark.parametrize("options", [["--example"], []])
def test_latex_compiles(run, treebank, tmp_path, options):
    run("draw", treebank, "--sentence", 1, "-o", tmp_path / "example.tex", *options)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "example.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_induced_trees_keep_the_glosses():
    assert rows(induce(houses()).trees[0]) == rows(houses()[0])
