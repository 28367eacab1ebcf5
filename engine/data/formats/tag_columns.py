"""Choose whether a CoNLL-U corpus takes its tags from the UPOS or the XPOS column."""

from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.support.errors import Problem

# The word field that holds XPOS while the tags are UPOS.
FINE_TAG = "fine_tag"


def choose_tags(corpus: Corpus, choice: str | None) -> Corpus:
    """Apply the choice "upos", "xpos" or "auto". The reader has taken XPOS where there is one.

    "auto" changes to UPOS if the tagset is the universal one, or if a profile fits only UPOS.
    """
    has_upos = "upos" in corpus.terminals.texts
    if choice == "xpos" and has_upos and corpus.tagset.guessed:
        # The name records the choice, so that a later "auto" respects it.
        return corpus.with_tagset(replace(corpus.tagset, name="xpos", title="XPOS"))
    if choice == "upos" and not has_upos:
        return _with_note(corpus, "there is no UPOS column, so the tags stay as they are")
    if choice == "upos":
        return _with_upos(corpus)
    if choice == "auto" and has_upos and corpus.tagset.name in ("unknown", "universal"):
        if corpus.tagset.name == "universal":
            return _with_upos(corpus)
        if not (universal := _with_upos(corpus).with_tagset(None)).tagset.guessed:
            return _with_note(universal, "the tags are UPOS, since no tagset profile fits XPOS")
    return corpus


def _with_note(corpus: Corpus, message: str) -> Corpus:
    return replace(corpus, notes=(*corpus.notes, Problem("", None, message)))


def _with_upos(corpus: Corpus) -> Corpus:
    texts = dict(corpus.terminals.texts)
    upos, tags, repeated = texts.pop("upos"), texts["tag"], texts.pop("xpos", None)
    is_xpos = (tags != upos) if repeated is None else (tags != upos) | (repeated != 0)
    if is_xpos.any():
        texts[FINE_TAG] = np.where(is_xpos, tags, 0).astype(np.int32)
    terminals = replace(corpus.terminals, texts={**texts, "tag": upos})
    return replace(corpus, terminals=terminals)
