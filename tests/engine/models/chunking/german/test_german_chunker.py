from dataclasses import replace

import numpy as np
import pytest

from engine import sample_corpus
from engine.data.corpus.spans import Origin
from engine.models.chunking.german.chunker import GermanChunker, shipped_grammar
from engine.models.chunking.german.morphology import TAGS, readings
from engine.models.chunking.german.tokens import analyse_sentences
from engine.models.chunking.pcfg import forest, storage
from engine.models.chunking.pcfg.decoding import Decoder
from engine.models.chunking.pcfg.training import PcfgTrainingOptions, TrainingStrategy
from engine.support.errors import InputError

# Model-labelled. They cover each kind of chunk in section 2.2 of the paper.
EXAMPLES = {
    "Eine/ART kluge/ADJA Katze/NN frisst/VVFIN elf/CARD Mäuse/NN":
        "Eine kluge Katze:Nom|elf Mäuse:Acc",
    "Wasser/NN hilft/VVFIN vielen/PIAT Menschen/NN":
        "Wasser:Nom|vielen Menschen:Dat",
    "Frauen/NN ,/$, deren/PRELAT helle/ADJA Stimme/NN trägt/VVFIN":
        "Frauen:Nom|deren helle Stimme:Nom",
    "Zum/APPRART Schluss/NN gehe/VVFIN ich/PPER ins/APPRART Haus/NN":
        "Zum Schluss:PNC.Dat|ich:Nom|ins Haus:PNC.Acc",
    "Er/PPER freut/VVFIN sich/PRF mit/APPR mir/PPER":
        "Er:Nom|sich:Acc|mir:Dat",
    "Meins/PPOSS ist/VAFIN sauber/ADJD":
        "Meins:Nom",
    "Jener/PDS kennt/VVFIN einige/PIS":
        "Jener:Nom|einige:Acc",
    "Ich/PPER mag/VVFIN Leute/NN ,/$, die/PRELS lachen/VVFIN":
        "Ich:Nom|Leute:Acc|die:Nom",
    "Wir/PPER sprechen/VVFIN von/APPR Wichtigem/NN":
        "Wir:Nom|Wichtigem:Dat",
    "Der/ART Eroberer/NN Christoph/NE Kolumbus/NE traf/VVFIN Anna/NE Roth/NE":
        "Der Eroberer Christoph Kolumbus:Nom|Anna Roth:Acc",
    "Ich/PPER begann/VVFIN 1996/CARD":
        "Ich:Nom|1996:Acc",
    "Der/ART im/APPRART Regen/NN wartende/ADJA Sohn/NN friert/VVFIN":
        "Der im Regen wartende Sohn:Nom|im Regen:PNC.Dat",
    "Den/ART Hund/NN der/ART Lehrerin/NN füttert/VVFIN der/ART Nachbar/NN":
        "Den Hund:Acc|der Lehrerin:Gen|der Nachbar:Nom",
    "Die/ART Zeitung/NN lesen/VVFIN die/ART Kinder/NN":
        "Die Zeitung:Acc|die Kinder:Nom",
}  # fmt: skip


@pytest.fixture(scope="module")
def chunker():
    return GermanChunker.from_grammar()


@pytest.fixture(scope="module")
def sample():
    return sample_corpus("german").text


def untagged(text):
    return replace(text, tags=np.zeros_like(text.tags), tag_names=[""])


def listed(spans):
    return [spans.chunks(at) for at in range(spans.sentence_count)]


def shown(chunker, text, **given):
    words = [text.vocabulary[word] for word in text.words]
    return "|".join(
        f"{' '.join(words[start:end])}:{label.removeprefix('NC.')}"
        for start, end, label in chunker.chunk(text, **given).chunks(0)
    )


@pytest.mark.parametrize("sentence", EXAMPLES)
def test_every_kind_of_chunk_before_training(chunker, read, sentence):
    text = read(f"{sentence} ./$.").text
    for decoder in Decoder:
        assert shown(chunker, text, decoder=decoder) == EXAMPLES[sentence]
    assert shown(chunker, untagged(text)) == EXAMPLES[sentence]


def test_the_grammar_uses_every_tag(chunker):
    assert chunker.model.steps.grammar.tags == TAGS


def test_any_word_with_any_tag_has_a_reading(sample):
    for tag in ["", "$(", *sample.tagset.tags]:
        for word in ("", " ", "-", "ß", "İ", "א", "a\nb", "E-", "1/2", "x" * 5000):
            assert readings(word, tag, True).keys() <= TAGS
            assert max(readings(word, tag).values()) > 0


def test_positions_count_punctuation(chunker, read):
    spans = chunker.chunk(read("„/$( Ja/PTKANT ,/$, der/ART Hund/NN bellt/VVFIN ./$.").text)
    assert listed(spans) == [[(3, 5, "NC.Nom")]]
    assert spans.origin.tolist() == [Origin.SUPPLIED]


def test_a_very_long_sentence_is_analysed_to_its_end(chunker, read):
    text = read("der/ART alte/ADJA Hund/NN bellt/VVFIN und/KON " * 600).text
    messages = []
    spans = chunker.chunk(text, messages.append)
    assert listed(spans) == [[(at, at + 3, "NC.Nom") for at in range(0, 3000, 5)]]
    assert len(messages) >= 3000 / 80


def test_a_forest_too_large_is_parsed_in_halves(chunker, read, monkeypatch):
    monkeypatch.setattr(forest, "MAX_EDGES", 2000)
    text = read("der/ART Hund/NN bellt/VVFIN ,/$, " * 20).text
    assert listed(chunker.chunk(text)) == [[(at, at + 2, "NC.Nom") for at in range(0, 80, 4)]]


@pytest.mark.parametrize("language", ["english", "spanish"])
def test_another_tagset_is_refused_with_the_reason(chunker, language):
    text = sample_corpus(language).text
    for work in (chunker.chunk, chunker.train):
        with pytest.raises(InputError, match="STTS does not have") as error:
            work(text)
        assert text.tagset.title in str(error.value)


def test_no_sentences(chunker, sample):
    nothing = sample.take(np.zeros(0, int))
    assert listed(chunker.chunk(nothing)) == []
    with pytest.raises(InputError, match="no sentence"):
        chunker.train(nothing)


def test_a_users_grammar_needs_no_robustness_line(read):
    own = GermanChunker.from_grammar("@chunks Name\nName -> NE | NE Name'")
    text = read("Da/ADV kommt/VVFIN Anna/NE Roth/NE ./$.").text
    assert shown(own, text) == "Anna Roth:Name|Roth:Name"


def test_a_mistake_in_a_users_grammar_has_its_line():
    line = shipped_grammar().count("\n") + 1
    with pytest.raises(InputError, match=f"mine.pcfg, line {line}: ADJUNKT .* mean ADJUNCT"):
        GermanChunker.from_grammar(shipped_grammar() + "FIRST -> ADJUNKT", "mine.pcfg")
    with pytest.raises(InputError, match="@chunks"):
        GermanChunker.from_grammar("Name -> NE")


@pytest.mark.parametrize("strategy", TrainingStrategy)
def test_a_trained_chunker_is_saved_and_loaded(chunker, sample, tmp_path, strategy):
    trained = chunker.train(sample, PcfgTrainingOptions(strategy, 1))
    trained.save(tmp_path / "model")
    loaded = GermanChunker.load(tmp_path / "model")
    assert listed(loaded.chunk(sample)) == listed(trained.chunk(sample))
    tokens = next(analyse_sentences(sample))
    before, after, again = (c.model.log_probability(tokens) for c in (chunker, trained, loaded))
    assert before != after == again


def test_a_wrong_model_file_is_refused(chunker, saved, tmp_path, monkeypatch):
    path = tmp_path / "model.npz"
    with pytest.raises(InputError, match="cannot be read"):
        GermanChunker.load(path)
    chunker.save(path)
    with np.load(path) as arrays:
        np.savez(tmp_path / "short.npz", **{**arrays, "rules": arrays["rules"][1:]})
    for wrong in (saved("text"), saved(path.read_bytes()[:999], "cut"), tmp_path / "short.npz"):
        with pytest.raises(InputError, match="not a saved PCFG chunker"):
            GermanChunker.load(wrong)
    monkeypatch.setattr(storage, "_FORMAT", replace(storage._FORMAT, version=1))
    with pytest.raises(InputError, match="format version 2"):
        GermanChunker.load(path)


def test_progress_is_reported_and_can_cancel(chunker, sample):
    messages = []
    chunker.train(sample, report=messages.append)
    assert "Round 2 of 2: 0%" in messages

    def cancel(message):
        if message.startswith(("Round", "Chunking")):
            raise KeyboardInterrupt

    for work in (chunker.train, chunker.chunk):
        with pytest.raises(KeyboardInterrupt):
            work(sample, report=cancel)
