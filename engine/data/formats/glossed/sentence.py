"""The glossed sentence that all the readers produce, and its conversion to a ``Record``."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.data.corpus.interlinear import BOUNDARIES, GLOSS, MORPHEMES
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import has_no_letter_or_digit
from engine.data.formats.glossed.morphemes import (
    Morpheme,
    join_morphemes,
    separate_morphemes,
    stem_class,
)
from engine.data.formats.options import ReadingOptions
from engine.data.formats.scripts import compile_pattern

# Text that cannot be aligned is kept in a sentence field named by this prefix and its role.
UNALIGNED = "unaligned_"
_PUNCTUATION = compile_pattern(r"""[\p{Terminal_Punctuation}\p{Ps}\p{Pe}\p{Pi}\p{Pf}"'…¿¡]""")
# Many orthographies write length, glottal stops and clicks with these.
_LETTERS_AT_START, _LETTERS_AT_END = ":'‘’!?", ":'‘’"
_WITHOUT_BOUNDARIES = dict.fromkeys(map(ord, BOUNDARIES))
_PUNCTUATION_TAG = "PUNCT"
_MARKS = re.compile(r"\.+|.")


@dataclass(slots=True)
class GlossedWord:
    """``gloss`` and ``word_class`` are those of the whole word, if the file has any."""

    form: str
    morphemes: list[Morpheme] = field(default_factory=list)
    gloss: str = ""
    word_class: str = ""


class AlignmentProblem(NamedTuple):
    """An alignment problem to report. ``kept`` is any text of that role that was not aligned."""

    line: int
    message: str
    role: str = ""
    kept: str = ""


@dataclass(slots=True)
class GlossedSentence:
    """A glossed sentence. ``text`` is the transcription, if the words come from another tier."""

    line: int
    words: list[GlossedWord]
    fields: dict[str, str] = field(default_factory=dict)
    text: str = ""
    flaws: list[AlignmentProblem] = field(default_factory=list)


def make_record(sentence: GlossedSentence, options: ReadingOptions) -> Record:
    """Convert a glossed sentence to a record. New problems are appended to ``sentence.flaws``."""
    words = [_with_form(word) for word in sentence.words]
    for word in words:
        if not word.form and (gloss := join_morphemes(word.morphemes)[1] or word.gloss):
            message = f"the gloss “{gloss}” has no word"
            sentence.flaws.append(AlignmentProblem(sentence.line, message, "gloss", gloss))
    words = [word for word in words if word.form]
    if options.tokenise != "spaces":
        # With no opening quotation mark, an apostrophe is an elision's or a glottal stop.
        is_quoted = any(word.form[0] in "'‘" for word in words)
        letters = options.letters + "'’" * (not is_quoted)
        words = [part for word in words for part in _split_off_punctuation(word, letters)]
    fields = {name: value for name, value in sentence.fields.items() if value}
    if sentence.text and "".join(sentence.text.split()) != "".join(w.form for w in words):
        fields["text"] = sentence.text
    if options.leaves == "morphemes":
        leaves = [leaf for word in words for leaf in _morpheme_leaves(word, sentence)]
    else:
        leaves = list(map(_word_leaf, words))
    for flaw in sentence.flaws:
        if flaw.kept:
            name = UNALIGNED + flaw.role
            fields[name] = f"{fields.get(name, '')} {flaw.kept}".lstrip()
    forms, morphemes, glosses, tags = ([leaf[at] for leaf in leaves] for at in range(4))
    if any(tags):
        # These programs give punctuation no class, and a parser would then guess a word's for it.
        tags = [
            tag or _PUNCTUATION_TAG * (not gloss and all(map(_PUNCTUATION.match, form)))
            for form, gloss, tag in zip(forms, glosses, tags, strict=True)
        ]
    columns = {MORPHEMES: morphemes, GLOSS: glosses}
    word_fields = {name: values for name, values in columns.items() if any(values)}
    return Record(forms, tags, word_fields=word_fields, fields=fields, line=sentence.line)


def _with_form(word: GlossedWord) -> GlossedWord:
    if word.form:
        return word
    written = "".join(each.form for each in word.morphemes)
    return replace(word, form=written.translate(_WITHOUT_BOUNDARIES) or written)


def _word_leaf(word: GlossedWord) -> Sequence[str]:
    morphemes, gloss = join_morphemes(word.morphemes)
    return word.form, morphemes, gloss or word.gloss, word.word_class or stem_class(word.morphemes)


def _morpheme_leaves(word: GlossedWord, sentence: GlossedSentence) -> Iterator[Sequence[str]]:
    morphemes = word.morphemes
    if not (morphemes and all(each.form for each in morphemes)):
        yield word.form, "", *_word_leaf(word)[2:]
        return
    if len(morphemes) == 1:
        form, gloss, word_class = morphemes[0]
        morphemes = [Morpheme(form, gloss or word.gloss, word_class or word.word_class)]
    elif word.gloss and not any(each.gloss for each in morphemes):
        morphemes = [Morpheme(join_morphemes(morphemes)[0], word.gloss, stem_class(morphemes))]
    parts, uneven = separate_morphemes(morphemes)
    for each in uneven:
        message = f"“{each.form}” and “{each.gloss}” differ in their parts, so this is one leaf"
        sentence.flaws.append(AlignmentProblem(sentence.line, message))
    yield from ((form, "", gloss, word_class) for form, gloss, word_class in parts)


def _split_off_punctuation(word: GlossedWord, letters: str) -> list[GlossedWord]:
    """Split punctuation off the ends of a word, except the characters in ``letters``.

    A mark that may be a letter is split off only if the word's morphemes leave it out.
    """
    form = word.form
    if (form[0].isalnum() and form[-1].isalnum()) or has_no_letter_or_digit(form):
        return [word]
    analysed = "".join(each.form for each in word.morphemes)

    def is_cut(mark: str, doubtful: str) -> bool:
        if mark in letters or not _PUNCTUATION.match(mark):
            return False
        return mark not in doubtful or (bool(analysed) and mark not in analysed)

    start, end = 0, len(form)
    while is_cut(form[start], _LETTERS_AT_START) and start < end - 1:
        start += 1
    while is_cut(form[end - 1], _LETTERS_AT_END) and end > start + 1:
        end -= 1
    # The brackets of "ka(n)" and "(a)ka" belong to the word.
    kinds = [unicodedata.category(letter) for letter in form]
    unclosed = kinds[start:end].count("Ps") - kinds[start:end].count("Pe")
    end += unclosed > 0 and kinds[end : end + 1] == ["Pe"]
    start -= unclosed < 0 and kinds[start - 1 : start] == ["Ps"]
    before, after = form[:start], form[end:]

    def trim(text: str, first: bool, last: bool) -> str:
        rest = text.removeprefix(before * first).removesuffix(after * last)
        # A gloss may be a question mark itself.
        return rest if rest.strip(BOUNDARIES) and rest[-1] not in BOUNDARIES else text

    morphemes = []
    for at, each in enumerate(word.morphemes):
        edges = at == 0, at == len(word.morphemes) - 1
        if (rest := trim(each.form, *edges)) != each.form:
            each = Morpheme(rest, trim(each.gloss, *edges), each.word_class)
        morphemes.append(each)
    core = GlossedWord(form[start:end], morphemes, word.gloss, word.word_class)
    return [
        *map(GlossedWord, _MARKS.findall(before)),
        core,
        *map(GlossedWord, _MARKS.findall(after)),
    ]
