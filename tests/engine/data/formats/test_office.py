"""Word and Excel files."""

import io
import zipfile

import pytest

from engine import InputError, read_corpus
from engine.support import limits
from tests.engine.data.formats.office_files import docx, paragraph, xlsx

STORY = [paragraph("Ri ak'wal xb'e chi'."), paragraph("Ni ka.")]


def words(corpus):
    return [" ".join(each.words) for each in corpus]


def test_word_text_goes_through_the_plain_reader(saved):
    body = (
        '<w:p><w:pPr><w:tabs><w:tab w:pos="9"/></w:tabs></w:pPr><w:r><w:t>Ri ak</w:t></w:r>'
        "<w:del><w:r><w:delText>gone</w:delText></w:r></w:del><w:ins><w:r><w:t>'wal</w:t></w:r>"
        '</w:ins><w:r><w:instrText>PAGE</w:instrText><w:footnoteReference w:id="1"/>'
        "<w:t> xb</w:t><w:noBreakHyphen/><w:t>é chi'.</w:t><w:br/><w:t>Ni ka.</w:t></w:r></w:p>"
    )
    corpus = read_corpus(saved(docx(body), "a.docx"), letters="'", encoding="cp1251")
    assert words(corpus) == ["Ri ak'wal xb-é chi' .", "Ni ka ."]
    assert [note.message for note in corpus.notes[:2]] == [
        "passed over: 1 footnote",
        "read as if all tracked changes were accepted",
    ]


def test_a_table_in_word(saved):
    rows = ("Text", "Gloss"), ("nika watani", "1SG.ERG see.PST")
    cells = ("".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in row) for row in rows)
    table = "<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>"
    assert read_corpus(saved(docx(table)))[0].word_fields["gloss"] == ("1SG.ERG", "see.PST")


def test_word_files_in_a_folder(saved, tmp_path):
    saved(docx(*STORY), "a.docx"), saved(b"\x05lock", "~$a.docx")
    corpus = read_corpus(tmp_path)
    assert (len(corpus), corpus.problems) == (2, ())
    saved("(S (NN cats) (VBD ran))", "b.mrg")
    assert words(read_corpus(tmp_path)) == ["cats ran"]


def test_a_sheet_is_read_as_its_csv(saved, read):
    rows = [["Word", "Tag", "Chunk"], ["The", "DT", "B-NP"], [3, "CD", "I-NP"], [",", ",", "O"]]
    rows += [[], ["Go", "VB", "B-VP"], ["on", "RP", "O"]]
    csv = 'Word,Tag,Chunk\nThe,DT,B-NP\n3,CD,I-NP\n",",",",O\n,,\nGo,VB,B-VP\non,RP,O\n'
    corpus = read_corpus(saved(xlsx({"A": rows}), "a.xlsx"))
    assert list(corpus.records()) == list(read(csv).records())
    assert words(corpus) == ["The 3 ,", "Go on"]


def test_glossed_examples_and_running_text_in_sheets(saved):
    examples = [
        ["Text", "Notes", "Gloss", "Start"],
        ["nika\nwatani", None, "1SG.ERG see.PST", (62.5 / 86400, "time")],
    ]
    corpus = read_corpus(saved(xlsx({"One": examples, "Empty": [], "Two": examples}), "a.xlsx"))
    assert [source.file[-10:] for source in corpus.sources] == ["a.xlsx/One", "a.xlsx/Two"]
    assert (corpus[1].line, corpus[1].fields["start"]) == (2, "62.500")
    assert corpus[1].word_fields["gloss"] == ("1SG.ERG", "see.PST")
    text = xlsx({"A": [["Well, we ran."], ['She said "go".']]})
    assert words(read_corpus(saved(text))) == ["Well , we ran .", 'She said " go " .']


def changed(data, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).decode().replace(old, new))
    return out.getvalue()


@pytest.mark.parametrize(
    ("data", "root", "inner"),
    [
        (docx(*STORY), "<w:document", "</w:body>"),
        (xlsx({"A": [["We ran."]]}), "<worksheet", "</sheetData>"),
    ],
    ids=["docx", "xlsx"],
)
def test_limits_and_damage(saved, monkeypatch, data, root, inner):
    def refuses(content, cause):
        with pytest.raises(InputError, match=cause):
            read_corpus(saved(content))

    refuses(changed(data, root, f'<!DOCTYPE d [<!ENTITY e "x">]>{root}'), "not expanded")
    refuses(changed(data, inner, "<a>" * 21_000), "limit on depth")
    refuses(changed(data, inner, ""), "line 1: the XML is malformed")
    refuses(data[:-40], "damaged or cut short")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 20_000)
    large = io.BytesIO()
    with zipfile.ZipFile(large, "w", zipfile.ZIP_DEFLATED) as archive:
        padded = zipfile.ZipFile(io.BytesIO(changed(data, inner, " " * 30_000 + inner)))
        for name in padded.namelist():
            archive.writestr(name, padded.read(name))
    refuses(large.getvalue(), "limit on unpacked size")
    for _ in range(3):
        with zipfile.ZipFile(outer := io.BytesIO(), "w") as archive:
            archive.writestr("inner", data)
        data = outer.getvalue()
    refuses(data, "nested deeper")


def test_a_far_cell_and_an_old_file_are_refused(saved):
    data = xlsx({"A": [["a"], ["b"]]})
    far = changed(data, '<row r="2"><c r="A2"', '<row r="1048576"><c r="XFD1048576"')
    with pytest.raises(InputError, match="sheet is over the limit"):
        read_corpus(saved(far))
    with pytest.raises(InputError, match="old Word or Excel file"):
        read_corpus(saved(b"\xd0\xcf\x11\xe0" + bytes(20)))
