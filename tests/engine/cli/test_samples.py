import pytest

from engine import SettingError, read_corpus, sample_corpus


def test_the_files_are_the_samples_with_less_and_less_annotation(run, tmp_path):
    assert run("samples", tmp_path / "new")[0] == 0
    tagged, raw = (
        read_corpus(tmp_path / "new" / n) for n in ("german-tagged.txt", "english-raw.txt")
    )
    assert [(s.words, s.tags) for s in tagged] == [
        (s.words, s.tags) for s in sample_corpus("german")
    ]
    assert not tagged.has_tree.any() and not raw.text.is_tagged
    assert len(raw) == len(sample_corpus()) and raw[0].words == sample_corpus()[0].words


def test_a_changed_file_is_not_replaced(run, tmp_path):
    assert run("samples", tmp_path)[0] == run("samples", tmp_path)[0] == 0
    (tmp_path / "spanish.mrg").write_text("mine")
    status, _, errors = run("samples", tmp_path)
    assert status == 1 and "spanish.mrg" in errors
    assert (tmp_path / "spanish.mrg").read_text("utf-8") == "mine"


def test_an_unknown_language_names_the_known_ones():
    with pytest.raises(SettingError, match="english, german, spanish"):
        sample_corpus("finnish")
