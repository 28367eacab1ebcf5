import gzip
import io
import zipfile

import pytest

from engine import InputError, SettingError, read_corpus, write_corpus
from engine.data.formats import writing
from engine.support import limits

TREES = "(S\n  (NP (NN Bär))\n  (VP (VVFIN läuft)))\n(S (NP (NN Straße)) (ADJD schön))\n"
WORDS = [("Bär", "läuft"), ("Straße", "schön")]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def words(corpus):
    return [sentence.words for sentence in corpus]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "mac-roman", "cp850"],
)
def test_encodings_and_line_ends(read, encoding, newline):
    corpus = read(TREES.replace("\n", newline).encode(encoding))
    assert words(corpus) == WORDS
    assert corpus[1].line == 4


@pytest.mark.parametrize(
    ("sentence", "encoding"),
    [
        ("„Grüße“ – 5 € für Sie", "cp1252"),
        ("¿ Cuántos años tiene él ?", "latin-1"),
        ("Příliš žluťoučký kůň úpěl ódy", "cp1250"),
        ("Zażółć gęślą jaźń", "iso8859-2"),
        ("Наша кошка долго спала на тёплом окне , а собака ждала хозяина", "cp1251"),
        ("Наша кошка долго спала на тёплом окне , а собака ждала хозяина", "koi8-r"),
        ("我们 的 小猫 今天 在 房间 里 睡觉 了 他们 正在 学习 中文 语法", "gb18030"),
        ("わたし は きのう 学校 で 日本語 を 勉強 し まし た", "shift_jis"),
    ],
)
def test_a_guessed_code_page_is_right_and_is_said(read, sentence, encoding):
    corpus = read(f"(S {' '.join(f'(N {word})' for word in sentence.split())})".encode(encoding))
    assert str(corpus[0]) == sentence
    assert "not UTF-8; read as" in corpus.notes[0].message


def test_joined_files_with_marks_in_the_middle(read):
    one = TREES.replace("\n", "\r\n")
    assert words(read(one.encode("utf-8-sig") * 2)) == WORDS * 2
    assert words(read(one.encode("utf-16") * 2)) == WORDS * 2
    assert words(read(one.encode() + one.encode("latin-1"))) == WORDS * 2


def test_a_stray_byte_does_not_garble_the_rest_of_its_line(read):
    corpus = read(TREES.encode().replace(b"Stra", b"\x84Stra"))
    assert words(corpus) == [WORDS[0], ("„Straße", "schön")]
    assert (corpus.notes[0].line, corpus.sources[0].encoding) == (4, "utf-8")


def test_a_named_encoding_that_does_not_fit(read):
    with pytest.raises(InputError, match="line 2: this is not valid utf-8"):
        read(TREES.encode("latin-1"), encoding="utf-8")
    with pytest.raises(SettingError, match="no encoding 'morse'"):
        read(TREES, encoding="morse")


def test_archives_by_content_whatever_their_name(read, saved):
    assert words(read(gzip.compress(TREES.encode()), "a.dat")) == WORDS
    members = {"c/2.mrg": TREES, "c/1.mrg": "(S (NN x))", "c/README": "Hi", "__MACOSX/._1": "\0"}
    assert words(read(zipped(members), "c.zip")) == [("x",), *WORDS]
    assert words(read_corpus(saved(zipped(members), "c.zip") / "c" / "1.mrg")) == [("x",)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1: the file is empty"),
        (b" \n\n", "line 1: the file is empty"),
        (bytes(range(256)) * 4, "line 1: this is a binary file"),
        (b"(S (NN a))\n\x00\x01", "line 2: this is a binary file"),
        (b"\n(S (NP (NN a))", "line 2: unbalanced brackets"),
        (gzip.compress(TREES.encode(), mtime=0)[:-12], "damaged or cut short"),
        (zipped({"[Content_Types].xml": ""}), "office document"),
    ],
)
def test_a_bad_file_is_named_and_the_good_ones_open(saved, tmp_path, content, message):
    bad = saved(content, "folder/bad.mrg")
    with pytest.raises(InputError, match=rf"bad\.mrg.*{message}"):
        read_corpus(bad)
    saved(TREES, "folder/good.mrg")
    saved("Read me", "folder/README")
    corpus = read_corpus([tmp_path / "folder", tmp_path / "gone.mrg"])
    assert words(corpus) == WORDS
    assert [p.file for p in corpus.problems] == [str(bad), str(tmp_path / "gone.mrg")]
    assert "no such file" in corpus.problems[1].message
    assert "passed over" in corpus.notes[0].message


def test_size_limits_are_named(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1 << 20)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 << 20)
    with pytest.raises(InputError, match="limit on file size, 1 MB"):
        read(" " * (2 << 20))
    for packed in (gzip.compress(b" " * (3 << 20)), zipped({"a": " " * (3 << 20)})):
        with pytest.raises(InputError, match="limit on unpacked size, 2 MB"):
            read(packed)


def test_a_failed_write_leaves_the_old_file_and_no_other(read, saved, tmp_path, monkeypatch):
    corpus, target = read(TREES), saved("old", "out/trees.mrg")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="nothing was written, because the disk is full"):
        write_corpus(corpus, target)
    assert [path.read_text("utf-8") for path in target.parent.iterdir()] == ["old"]
    with pytest.raises(InputError, match="the folder does not exist"):
        write_corpus(corpus, tmp_path / "nowhere" / "trees.mrg")


def test_a_file_that_would_read_back_wrongly_is_not_kept(read, tmp_path, monkeypatch):
    corpus = read(TREES)
    monkeypatch.setattr(
        "engine.data.formats.brackets.writer.format_tree", lambda *_: "(S (NN other))"
    )
    with pytest.raises(InputError, match="sentence 1 would not read back"):
        writing.write_corpus(corpus, tmp_path / "out.mrg")
    assert [path.name for path in tmp_path.iterdir()] == ["input.txt"]


def test_gzip_output(read, tmp_path):
    write_corpus(read(TREES), tmp_path / "out.mrg.gz")
    assert gzip.decompress((tmp_path / "out.mrg.gz").read_bytes()).startswith(b"(S (NP")
