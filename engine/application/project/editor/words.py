"""Edits to a sentence's words and their fields. Every annotator's work is updated to match."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from engine.application.project.document import OWNER, Change
from engine.application.project.editor.base import SentenceEditor, mark_edited
from engine.application.project.editor.realignment import realign_annotation, tags_of
from engine.data.corpus.interlinear import NORM, NORM_BY, SENTENCE_FIELDS, proposed_norms
from engine.data.corpus.record import Record
from engine.data.corpus.text import LEARNED_FIELDS
from engine.data.editing import validation
from engine.data.editing.glosses import set_word_field
from engine.data.editing.text_edits import WordReplacement, replace_words
from engine.data.editing.validation import EditError
from engine.data.formats.conllu_fields import remove_from_comments
from engine.models.supervision.annotation import Annotation, outermost_first


class WordEditor(SentenceEditor):
    def set_word(self, word: int, text: str) -> None:
        """Change the spelling of the word at position ``word`` to ``text``."""
        self._check_span(word, word + 1)
        if text != self.words[word]:
            self._replace("Correct a word", word, word + 1, [text])

    def split_word(self, word: int, parts: Sequence[str]) -> None:
        """Split the word at position ``word`` into two or more ``parts``.

        The parts take the word's place in every phrase, and its tag.
        """
        self._check_span(word, word + 1)
        if isinstance(parts, str) or len(parts) < 2:
            raise EditError("Splitting a word needs a list of two parts or more.")
        self._replace("Split a word", word, word + 1, parts)

    def join_words(self, start: int, end: int, text: str | None = None) -> None:
        """Join words ``start`` to ``end`` into one, which has the first one's tag and place.

        ``text`` is its spelling, by default the words run together.
        """
        self._check_span(start, end)
        if end - start < 2:
            raise EditError("Joining needs two words or more.")
        joined = "".join(self.words[start:end]) if text is None else text
        self._replace("Join words", start, end, [joined])

    def insert_words(self, position: int, words: Sequence[str]) -> None:
        """Insert ``words`` with no tag before word ``position``, or at the end."""
        listed = [words] if isinstance(words, str) else words
        if not (listed and 0 <= position <= len(self.words)):
            raise EditError("Give a word to insert, and a place within the sentence.")
        self._replace("Insert a word", position, position, listed)

    def delete_words(self, start: int, end: int) -> None:
        """Delete words ``start`` to ``end``. At least one word must remain."""
        self._check_span(start, end)
        if end - start == len(self.words):
            raise EditError("A sentence needs a word. To be rid of all, remove the sentence.")
        self._replace("Delete words", start, end, [])

    def retype(self, start: int, end: int, words: Sequence[str]) -> None:
        """Replace words ``start`` to ``end``. Words that stay the same keep their annotation."""
        self._check_span(start, end)
        edits = SequenceMatcher(None, self.words[start:end], words, autojunk=False).get_opcodes()
        with self._history.one_step("Correct the text"):
            for verb, first, last, low, high in reversed(edits):
                if verb == "replace" and last - first == high - low:
                    for word, text in enumerate(words[low:high], start + first):
                        self.set_word(word, text)
                elif verb != "equal":
                    self._replace("", start + first, start + last, words[low:high])

    @property
    def word_fields(self) -> dict[str, tuple[str, ...]]:
        return self._sentence.word_fields

    @property
    def fields(self) -> dict[str, str]:
        return self._sentence.fields

    def set_word_field(self, word: int, name: str, text: str) -> None:
        """Set a field of one word.

        Args:
            word: The word's position.
            name: "morphemes", "gloss", "lemma", "morph" or "norm".
            text: The new value. Empty text removes it.
        """
        self._check_span(word, word + 1)
        validation.check_field(name, LEARNED_FIELDS, text)
        document = self._history.current()
        old = document.text(self._sentence.index)
        if (new := _set_field(old, word, name, text.strip())) == old:
            return
        said = {who: document.annotation(who, self._key) for who in document.annotations}
        annotations = {
            (who, self._key): replace(each, tree=_set_field(each.tree, word, name, text.strip()))
            for who, each in said.items()
            if each.tree
        }
        self._history.record(
            f"Change the {'normal form' if name == NORM else name}",
            Change(annotations, {self._key: new}),
        )
        self._shown = None

    def set_field(self, name: str, text: str) -> None:
        """Set a field of the sentence.

        Args:
            name: "translation", "speaker", "start" or "end".
            text: The new value. Empty text removes it.
        """
        validation.check_field(name, SENTENCE_FIELDS, text)
        old = self._history.current().text(self._sentence.index)
        fields = {**old.fields, name: text.strip()}
        if not fields[name]:
            fields["comments"] = remove_from_comments(fields.get("comments", ""), name)
        if (new := replace(old, fields={n: v for n, v in fields.items() if v})) != old:
            self._history.record(f"Change the {name}", Change(texts={self._key: new}))

    def annotation_to_carry(self) -> Annotation:
        """The annotation to keep across a text edit, with any chunks from a chunk file copied in.

        A chunk file is matched by words, so it will not cover the sentence after the edit.
        """
        said = self.annotation
        if self._project.scope.chunk_source is not None:
            supplied = tuple(chunk for chunk in self.chunks if chunk not in said.chunks)
            if self._project.settings.strategy == "units":
                said = replace(said, confirmed=supplied)
            else:
                said = replace(said, chunks=outermost_first([*supplied, *said.chunks]))
        return mark_edited(said)

    def _replace(self, title: str, start: int, end: int, words: Sequence[str]) -> None:
        for word in words:
            validation.check_word(word)
        change, document = WordReplacement(start, end, tuple(words)), self._history.current()
        old = document.text(self._sentence.index)
        norms = _carry_norms(old, change)
        text = _set_norms(replace_words(old, change), norms)
        said = {who: document.annotation(who, self._key) for who in document.annotations}
        annotations = {
            (who, self._key): realign_annotation(annotation, change, tags_of(text))
            for who, annotation in (said | {OWNER: self.annotation_to_carry()}).items()
        }
        for key, each in annotations.items():
            annotations[key] = replace(each, tree=each.tree and _set_norms(each.tree, norms))
        self._history.record(title, Change(annotations, {self._key: text}))
        self._shown = None


def _set_field(record: Record, word: int, name: str, value: str) -> Record:
    """Set a word's field. A normal form becomes the user's, even if it equals the proposal."""
    record = set_word_field(record, word, name, value)
    return set_word_field(record, word, NORM_BY, "") if name == NORM else record


def _carry_norms(old: Record, change: WordReplacement) -> dict[int, str]:
    """The normal forms of the new words, by position.

    A corrected word keeps a form that a person gave, and the parts of a split word share out one
    that has spaces. Any other form is dropped, since a wrong pair would be learned from.
    """
    if NORM not in old.word_fields:
        return {}
    terminals, forms = old.overt_terminals()[change.start : change.end], []
    if len(terminals) == 1 and terminals[0] not in proposed_norms(old):
        form = old.word_fields[NORM][terminals[0]]
        forms = form.split() if len(change.words) > 1 else [form]
    count = len(change.words)
    return dict(enumerate(forms if len(forms) == count else [""] * count, change.start))


def _set_norms(record: Record, norms: dict[int, str]) -> Record:
    for word, form in norms.items():
        record = _set_field(record, word, NORM, form)
    return record
