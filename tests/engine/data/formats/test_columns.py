"""CoNLL-2000, CoNLL-U, CoNLL-X, head columns and TreeTagger."""

import csv
import io

import pytest

from engine import InputError, write_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.formats.writing import stage_corpus

SENTENCES = [
    [("The", "DT", "B-NP"), ("cat", "NN", "I-NP"), (",", ",", "O"), ("naps", "VBZ", "B-VP")],
    [("#", "#", "B-NP"), ("10\xa0000", "CD", "I-NP"), ('"', "''", "O"), (";", ":", "O")],
    [("We", "PRP", "B-NP"), ("ran", "VBD", "B-VP"), (".", ".", "O")],
]
LAYOUTS = {
    "conll": ("word pos chunk", lambda at, word, tag, chunk: [word, tag, chunk]),
    "pairs": ("word tag", lambda at, word, tag, chunk: [word, tag]),
    "heads": ("word tag head", lambda at, word, tag, chunk: [word, tag, str(at)]),
    "conllu": (
        "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC",
        lambda at, word, tag, chunk: [str(at + 1), word, "_", "X", tag, "A=b,c", str(at), *"d__"],
    ),
}


def joined(separator, indent="", gap="\n"):
    return lambda blocks: gap.join(
        "".join(indent + separator.join(row) + "\n" for row in block) for block in blocks
    )


def spreadsheet(delimiter, quoting=csv.QUOTE_MINIMAL):
    def saved(blocks):
        out = io.StringIO()
        writer = csv.writer(out, delimiter=delimiter, quoting=quoting)
        for block in blocks:
            writer.writerows([*block, [""] * len(block[0])])
        return out.getvalue()

    return saved


STYLES = {
    "spaces": joined(" "),
    "aligned": joined("  \t "),
    "indented": joined("\t", indent="\xa0\xa0"),
    "gaps": joined("\t", gap="\n \n\n"),
    "double-spaced": lambda blocks: joined("\t")(blocks).replace("\n", "\n\n"),
    "title": lambda blocks: "My small corpus\n" + joined("\t")(blocks),
    "commas": spreadsheet(","),
    "semicolons": spreadsheet(";"),
    "quoted tabs": spreadsheet("\t"),
    "all quoted": spreadsheet(",", csv.QUOTE_ALL),
}


def content(corpus):
    return [(r.words, r.tags, r.chunks, r.word_fields) for r in corpus.records()]


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_files_as_people_save_them(read, layout, style, header):
    names, row = LAYOUTS[layout]
    blocks = [[row(at, *token) for at, token in enumerate(tokens)] for tokens in SENTENCES]
    clean = read(joined("\t")(blocks))
    assert [list(s.words) for s in clean] == [[token[0] for token in s] for s in SENTENCES]
    blocks[0][:0] = [names.split()] * header
    corpus = read(STYLES[style](blocks))
    assert (content(corpus), corpus.problems) == (content(clean), ())
    assert sum("title or header" in note.message for note in corpus.notes) == header + (
        style == "title"
    )


@pytest.mark.parametrize("broken", [0, 1, 2])
@pytest.mark.parametrize("layout", ["conll", "heads", "conllu"])
def test_a_row_that_lacks_a_column_costs_its_sentence_and_is_named(read, layout, broken):
    row = LAYOUTS[layout][1]
    blocks = [[row(at, *token) for at, token in enumerate(tokens)] for tokens in SENTENCES * 2]
    blocks[broken][0].pop()
    corpus = read(joined("\t")(blocks))
    assert [len(s.words) for s in corpus] == [len(b) for b in blocks if b is not blocks[broken]]
    assert [problem.line for problem in corpus.problems] == [1 + 5 * broken]
    assert "columns" in corpus.problems[0].message


@pytest.mark.parametrize(
    ("marks", "spans"),
    [
        ("B-NP I-NP B-NP O", [(0, 2), (2, 3)]),
        ("I-NP I-NP B-NP O", [(0, 2), (2, 3)]),
        ("B-NP E-NP S-NP O", [(0, 2), (2, 3)]),
        ("B-NP E-NP B-NP E-NP", [(0, 2), (2, 4)]),
        ("B-NP I-NP I-NP E-NP", [(0, 4)]),
        ("I-NP I-VP O I-VP", [(0, 1), (1, 2), (3, 4)]),
        ("O O O O", []),
    ],
)
def test_chunk_schemes(read, marks, spans):
    corpus = read("".join(f"w NN {mark}\n" for mark in marks.split()))
    assert [chunk[:2] for chunk in corpus[0].chunks] == spans


def test_two_columns_have_no_chunk_annotation_and_four_keep_the_last(read):
    assert read("cats NNS\nnap VBP\n")[0].chunks is None
    corpus = read("-DOCSTART- -X- -X- O\n\nAda NNP B-NP B-PER\nslept VBD B-VP O\n")
    assert corpus[0].chunks == ((0, 1, "NP"), (1, 2, "VP"))
    assert corpus.record(0).word_fields == {"column4": ["B-PER", "O"]}


def test_flattening_is_told_before_the_file_is_written(tmp_path):
    chunks = [Chunk(0, 3, "PP"), Chunk(1, 3, "NP")]
    corpus = build_corpus([Record(["in", "the", "park"], ["IN", "DT", "NN"], chunks=chunks)])
    with stage_corpus(corpus, tmp_path / "out.conll") as staged:
        assert "innermost" in staged.losses[0]
        assert "PP “in the park” in sentence 1" in staged.losses[0]
        assert not staged.target.exists()
        staged.commit()
    assert staged.target.read_text("utf-8") == "in IN O\nthe DT B-NP\npark NN I-NP\n\n"


def test_induced_phrases_and_the_sentence_are_no_chunks(read, tmp_path):
    write_corpus(read("( (UTT (X (DT a) (NN b)) (NP-OBJ (NN c))))"), tmp_path / "out.conll")
    assert (tmp_path / "out.conll").read_text("utf-8") == "a DT O\nb NN O\nc NN B-NP\n\n"


CONLLU = """# newdoc id = d
# sent_id = a 1
# text = Zum 10 000
0.1|es|_|PRON|_|_|_|_|3:nsubj|_
1-2|Zum|_|_|_|_|_|_|_|_
1|Zu|zu|ADP|APPR|_|3|case|3:case|_
2|dem|der|DET|_|Case=Dat|3|det|_|_
2.1|Mal|_|NOUN|_|_|_|_|0:root|_
3|10 000|_|X|X|_|0|root|_|SpaceAfter=No

1|_|_|_|SYM|_|_|_|_|_

1|Ja|ja|INTJ|_|_|0|root|_|_

""".replace("|", "\t")


def test_conllu_comes_back_byte_for_byte(read, tmp_path):
    corpus = read(CONLLU)
    assert (corpus[0].words, corpus[0].tags) == (("Zu", "dem", "10 000"), ("APPR", "DET", "X"))
    assert corpus.record(0).fields["id"] == "a 1"
    assert corpus.record(0).word_fields["head"] == ["3", "3", "0"]
    assert write_corpus(corpus, tmp_path / "out.conllu") == []
    assert (tmp_path / "out.conllu").read_text("utf-8") == CONLLU
    assert content(read(CONLLU.replace("\n\n", "\n"))) == content(corpus)


@pytest.mark.parametrize(("tag", "columns"), [("NOUN", "NOUN\t_"), ("NNS", "_\tNNS")])
def test_universal_tags_from_another_format_go_to_upos(read, tmp_path, tag, columns):
    write_corpus(read(f"cats/{tag}"), tmp_path / "out.conllu")
    assert (tmp_path / "out.conllu").read_text("utf-8").startswith(f"1\tcats\t_\t{columns}\t")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("1-2", "02-Jan", 5, "into a date"),
        ("\t3\tcase", "\t9\tcase", 6, "the head “9”"),
        ("2\tdem", "4\tdem", 7, "word number 2"),
    ],
)
def test_conllu_faults(read, old, new, line, cause):
    corpus = read(CONLLU.replace(old, new))
    assert (len(corpus), [problem.line for problem in corpus.problems]) == (2, [line])
    assert cause in corpus.problems[0].message


def test_conllx(read):
    corpus = read("1 Cats cat N NNS pl 2 SBJ 2 SBJ\n2 nap nap V VBP _ 0 ROOT 0 ROOT\n")
    assert (corpus.sources[0].format, corpus[0].tags) == ("conllx", ("NNS", "VBP"))
    assert corpus.record(0).word_fields["cpos"] == ["N", "V"]
    with pytest.raises(InputError, match=r"line 1: .* should have 10 columns .* has 14"):
        read("".join(f"{number}\tw" + "\t_" * 12 + "\n" for number in (1, 2)))


TREETAGGER = (
    "<PC>\nIm\tAPPRART\tin\n<NC>\nXyl\tNN\t<unknown>\n</NC>\n</PC>\n!\t$.\t!\n"
    "<VC>\nGeh\tVVIMP\tgehen\n</VC>\n.\t$.\t.\n"
)


def test_treetagger(read):
    corpus = read(TREETAGGER)
    assert [s.chunks for s in corpus] == [((0, 2, "PC"), (1, 2, "NC")), ((0, 1, "VC"),)]
    assert corpus.record(0).word_fields == {"lemma": ["in", "", "!"]}
    broken = read(TREETAGGER.replace("</PC>\n", ""))
    assert ([str(s) for s in broken], broken.problems[0].line) == (["Geh ."], 1)
    plain = read("".join(line + "\n" for line in TREETAGGER.split("\n") if "\t" in line))
    assert [(str(s), s.chunks) for s in plain] == [("Im Xyl !", None), ("Geh .", None)]


def test_chunks_and_heads_agree_with_nltk(public, corpora):
    from nltk.chunk import conllstr2tree, tree2conlltags
    from nltk.parse import DependencyGraph

    blocks = (corpora / "conll2000/test.txt").read_text("utf-8").split("\n\n")[:300]
    for block, sentence in zip(blocks, public("conll2000/test.txt"), strict=False):
        tree = conllstr2tree(block, chunk_types=None)
        assert [row[:2] for row in tree2conlltags(tree)] == list(
            zip(sentence.words, sentence.tags, strict=True)
        )
        theirs = [(c.label(), [w for w, _ in c]) for c in tree if not isinstance(c, tuple)]
        assert [(c.label, list(sentence.words[c.start : c.end])) for c in sentence.chunks] == theirs
    name = "wsj-dependencies/wsj_0003.dp"
    blocks = (corpora / name).read_text("utf-8").strip().split("\n\n")
    for block, record in zip(blocks, public(name).records(), strict=True):
        nodes = DependencyGraph(block, top_relation_label="").nodes
        assert [str(nodes[at]["head"]) for at in range(1, len(nodes))] == record.word_fields["head"]
