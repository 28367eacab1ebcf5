"""Prepare German text for the PCFG parser: check its tags, analyse words, split long sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.data.corpus.profiles import known_profiles
from engine.data.corpus.tagset import matches
from engine.data.corpus.tagset_detection import REQUIRED_SHARE
from engine.data.corpus.text import Text
from engine.models.chunking.german.morphology import readings
from engine.models.chunking.pcfg.lattice import Token
from engine.support.errors import InputError

# Parsing time grows with the cube of the length at worst, so longer sentences go in parts.
LONGEST_PART = 80
_NO_TAG = ("", "_", "-", "--", "X", "UNKNOWN")
# The tags after which to split, best first. Of these, only a comma can occur inside a chunk.
_CUT_AFTER = ({"STOP"}, {"COMMA"}, {"VFIN.No.Sg", "VPP.No", "VINF.No"}, {"NN.Nom.Fem"})


def stts_tags(text: Text) -> list[str]:
    """Return the text's tag names, with "" for each that is not in STTS.

    Raises:
        InputError: If the text is tagged with another tagset.
    """
    inventory = known_profiles()[0]["stts"].tags
    names = [name if matches(name, inventory) else "" for name in text.tag_names]
    counts = np.bincount(text.tags, minlength=len(names)).tolist()
    used = {
        name: n for name, n in zip(text.tag_names, counts, strict=True) if n and name not in _NO_TAG
    }
    foreign = sorted((name for name in used if name not in names), key=lambda name: -used[name])
    if sum(used[name] for name in foreign) > (1 - REQUIRED_SHARE) * sum(used.values()):
        kind = "other tags" if text.tagset.guessed else f"the tagset {text.tagset.title}"
        raise InputError(
            f"The German chunker takes words with STTS tags or with no tags. This text has {kind}: "
            f"STTS does not have {', '.join(foreign[:5])}."
        )
    return names


def analyse_sentences(text: Text) -> Iterator[list[Token]]:
    """Yield each sentence as tokens with weighted morphological readings."""
    names = stts_tags(text)
    for first, last in zip(text.offsets[:-1], text.offsets[1:], strict=True):
        tokens, opens = [], True
        for word, tag in zip(
            text.words[first:last].tolist(), text.tags[first:last].tolist(), strict=True
        ):
            written = text.vocabulary[word]
            tags = readings(written, names[tag], opens and not names[tag])
            tokens.append(Token(written.lower(), tags))
            opens = "STOP" in tags or "QUOTE" in tags or (opens and not written[:1].isalnum())
        yield tokens


def split_sentence(
    tokens: Sequence[Token], longest: int = LONGEST_PART
) -> Iterator[tuple[int, Sequence[Token]]]:
    """Split a sentence into parts of at most ``longest`` words, and yield each with its start."""
    start = 0
    while len(tokens) - start > longest:
        places = range(start + longest, start + longest // 4, -1)
        cuts = (
            at for tags in _CUT_AFTER for at in places if not tags.isdisjoint(tokens[at - 1].tags)
        )
        end = next(cuts, places[0])
        yield start, tokens[start:end]
        start = end
    if tokens:
        yield start, tokens[start:]


def clauses_of(tokens: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """The stretches between commas and stops, many of which are whole clauses."""
    start = 0
    for end in range(len(tokens) + 1):
        if end == len(tokens) or "STOP" in tokens[end].tags or "COMMA" in tokens[end].tags:
            if end > start:
                yield tokens[start:end]
            start = end + 1
