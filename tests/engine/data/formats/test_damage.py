"""One slip in a sound file: the other sentences come back unchanged, or the user is told."""

import random
import re

import pytest

from engine import InputError
from engine.data.formats.input_files import RawFile
from engine.data.formats.options import ReadingOptions
from engine.data.formats.reading import read_file
from engine.data.formats.registry import FORMATS
from engine.support.progress import silent
from tests.engine.data.formats.samples import VARIANTS, sample

ROUNDS = 40
FIELDS = "lemma", "head", "morphemes", "gloss"


def read(text):
    """From memory, and without looking for tagset profiles, which would take most of the time."""
    return read_file(RawFile("sample", text.encode()), None, ReadingOptions(), [], silent)


def content(corpus):
    return [
        (s.words, s.tags, str(s.tree), s.chunks, *map(s.word_fields.get, FIELDS)) for s in corpus
    ]


def slip(text, draw):
    """A range of the text, and what takes its place."""
    marks = [at for at, letter in enumerate(text) if not letter.isalnum()]
    at, mark = draw.choice(marks), text[draw.choice(marks)]
    line = draw.choice(list(re.finditer(r".*\n", text)))
    word = draw.choice(list(re.finditer(r"\w+", text)))
    return draw.choice(
        [
            (at, at + 1, ""),
            (at, at, mark),
            (at, at + 1, mark),
            (*word.span(), ""),
            (*line.span(), ""),
            (*line.span(), line[0] * 2),
            (draw.randrange(*line.span()), line.end() - 1, ""),
            (line.start(), line.start(), draw.choice(["\n", "see p. 3 (check!)\n"])),
        ]
    )


def touched(corpus, text, start, end):
    """The range of sentences with a part in these characters, or in the space around them."""
    start, end = len(text[:start].rstrip()), len(text) - len(text[end:].lstrip())
    first, last = (text.count("\n", 0, at) + 1 for at in (start, end))
    begun = [sum(sentence.line <= line for sentence in corpus) for line in (first, last)]
    return max(begun[0] - 1, 0), max(begun[1], 1)


def silent_misreadings(name, rounds):
    text, draw = sample(name), random.Random(name)
    sound = read(text)
    expected = content(sound)
    for _ in range(rounds):
        start, end, new = slip(text, draw)
        damaged = text[:start] + new + text[end:]
        try:
            corpus = read(damaged)
        except InputError as error:
            assert error.problems[0].line
            continue
        if corpus.problems or corpus.warnings:
            continue
        first, last = touched(sound, text, start, end)
        found, after = content(corpus), len(expected) - last
        if name == "elan":
            # A sentence is spread over the tiers, so the damage may be to any one of them.
            changed = (at for at, (a, b) in enumerate(zip(found, expected, strict=False)) if a != b)
            first = next(changed, len(expected) - 1)
            last, after = first + 1, len(expected) - first - 1
        own = found[first : len(found) - after]
        others_kept = found == [*expected[:first], *own, *expected[last:]]
        # Nor may a sentence vanish unnoticed while most of its words are in the file.
        read_words = {word for sentence in corpus for word in sentence.words}
        lost = [
            words
            for words, *_ in expected[first:last]
            if all(word in damaged and word not in "".join(read_words) for word in words[1:3])
        ]
        if not others_kept or (lost and len(corpus.notes) <= len(sound.notes)):
            yield text[max(start - 30, 0) : end + 30], damaged[max(start - 30, 0) : end + 30]


@pytest.mark.parametrize("name", [*FORMATS, *VARIANTS])
def test_a_sound_sample_is_detected_and_raises_nothing(name):
    corpus = read(sample(name))
    assert corpus.sources[0].format == name.partition("/")[0].rstrip("34")
    assert (len(corpus) > 3, corpus.problems, corpus.warnings) == (True, (), ())


@pytest.mark.parametrize("name", [*FORMATS, *VARIANTS])
def test_damage_stays_where_it_is_or_is_reported(name):
    assert list(silent_misreadings(name, ROUNDS)) == []
