"""A large file is read and written in pieces. With tiny pieces, nothing may come out otherwise."""

import gzip
import io
import random
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, read_corpus, sample_corpus, write_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.concatenation import concatenate_corpora
from engine.data.formats import blocks, writing
from engine.data.formats.brackets.fast_writer import format_penn_fast
from engine.data.formats.brackets.writer import write_penn
from engine.data.formats.losses import ExportLosses
from engine.data.formats.registry import FORMATS, WRITABLE
from engine.support import arrays, limits
from tests.generated import AWKWARD_WORDS, trees


@pytest.fixture(scope="module")
def corpus():
    return concatenate_corpora([sample_corpus()] * 3)


@pytest.fixture
def same_in_pieces(monkeypatch):
    def check(path, size=5000):
        whole, messages = read_corpus(path), []
        with monkeypatch.context() as patch:
            patch.setattr(blocks, "BLOCK_SIZE", size)
            parted = read_corpus(path, progress=messages.append)
        assert len(messages) > 2, "it was not read in pieces"
        assert list(parted.records()) == list(whole.records())
        assert (parted.sources, parted.problems) == (whole.sources, whole.problems)
        return parted

    return check


def written(corpus, folder, format="brackets"):
    write_corpus(corpus, folder / "written", format=format)
    return (folder / "written").read_text("utf-8")


@pytest.mark.parametrize("format", WRITABLE)
def test_every_format_that_is_written(corpus, format, same_in_pieces, saved, tmp_path):
    text = written(corpus, tmp_path, format)
    assert len(same_in_pieces(saved(text), len(text) // 9)) == len(corpus)


LAYOUTS = {
    "a line each": lambda text: text,
    "indented": lambda text: text.replace(" (", "\n  ("),
    "flush left": lambda text: text.replace(" (", "\n("),
    "comments": lambda text: "# title\n\n" + text.replace("\n", "\n% about the next\n"),
    "two on a line": lambda text: re.sub(r"(.*)\n(.*\n)", r"\1 \2", text),
    "starting mid-line": lambda text: text.replace("\n", " ").replace("(VP", "\n  (VP"),
    "Windows": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "packed": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_bracket_layouts(corpus, layout, same_in_pieces, saved, tmp_path):
    assert len(same_in_pieces(saved(LAYOUTS[layout](written(corpus, tmp_path))))) == len(corpus)


@pytest.mark.parametrize("format", ["brackets", "conllu", "export", "tiger", "jsonl"])
@pytest.mark.parametrize("seed", range(3))
def test_faults_keep_their_lines(corpus, format, seed, same_in_pieces, saved, tmp_path):
    text = written(corpus, tmp_path, format)
    lines = (text.replace(" (", "\n  (") if format == "brackets" else text).split("\n")
    for at in random.Random(seed).sample(range(50, len(lines)), 12):
        lines[at] = lines[at][: len(lines[at]) // 3]
    assert same_in_pieces(saved("\n".join(lines)), len(text) // 9).problems


def test_running_text(corpus, same_in_pieces, saved):
    words = " ".join(map(str, corpus)).replace(" .", ".").split()
    lines = (" ".join(words[at : at + 9]) for at in range(0, len(words), 9))
    assert len(same_in_pieces(saved("\n".join(lines)), 1500).notes) == 1


def test_a_long_xml_comment_hides_its_sentences(corpus, same_in_pieces, saved, tmp_path):
    parts = re.split(r"(?=<s )", written(corpus, tmp_path, "tiger"))
    text = "".join([*parts[:20], "<!--", *parts[20:60], "-->", *parts[60:]])
    assert len(same_in_pieces(saved(text), 20_000)) == len(corpus) - 40


@pytest.mark.parametrize("name", ["wsj-sample", "squoia-de", "ud-german-gsd", "conll2000"])
def test_public_corpora(corpora, name, same_in_pieces, saved):
    files = [
        path
        for path in sorted((corpora / name).iterdir())
        if path.suffix and "LICENSE" not in path.name
    ]
    data = b"".join(path.read_bytes() for path in files[: 1 if "squoia" in name else 80])
    same_in_pieces(saved(data[: data.index(b"\n", 300_000)]), 40_000)


def test_only_utf8_may_be_larger_than_what_is_held_at_once(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1 << 16)
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 1 << 14)
    text = "(S (NN café) (VBD shut))\n" * 4000
    assert len(read(text)) == 4000
    with pytest.raises(InputError, match="limit on file size for anything but UTF-8"):
        read(text.encode("latin-1"))


def slowly(corpus):
    out, losses = io.StringIO(), ExportLosses()
    write_penn(corpus.records(), out, losses)
    return out.getvalue(), losses.messages()


@given(
    st.lists(
        st.booleans().flatmap(lambda gaps: trees([*AWKWARD_WORDS, "a b"], discontinuous=gaps)),
        min_size=1,
        max_size=2,
    )
)
def test_the_quick_writer_agrees_or_declines(records):
    corpus = build_corpus(records)
    text, losses = slowly(corpus)
    assert format_penn_fast(corpus) == (None if losses else text)


def test_batches_that_need_care_are_written_with_it(corpus, tmp_path, monkeypatch):
    records = list(corpus.records())
    records[50] = replace(records[50], words=["New York", *records[50].words[1:]])
    mixed = build_corpus(records)
    monkeypatch.setattr(arrays, "BATCH_SENTENCES", 16)
    monkeypatch.setattr(writing, "PROGRESS_STEP", 16)
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 5000)
    losses = write_corpus(mixed, tmp_path / "out.mrg")
    assert (tmp_path / "out.mrg").read_text("utf-8") == slowly(mixed)[0]
    assert "“New York” in sentence 51" in losses[-1]


def test_a_late_sentence_that_reads_back_wrongly_is_named(corpus, tmp_path, monkeypatch):
    def careless(records, out, losses):
        changed = (
            replace(r, words=["?"] * len(r.words)) if at == 99 else r
            for at, r in enumerate(records)
        )
        write_penn(changed, out, losses)

    monkeypatch.setitem(FORMATS, "brackets", replace(FORMATS["brackets"], write=careless))
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 5000)
    with pytest.raises(InputError, match="sentence 100 would not read back"):
        write_corpus(corpus, tmp_path / "out", format="brackets")
    assert not list(tmp_path.iterdir())
