"""Commands that edit a word's normal form, morphemes and gloss, and a sentence's translation."""

from engine.data.corpus.interlinear import GLOSS, MORPHEMES, NORM, TRANSLATION, split_morphemes
from gi_desktop.editing.edits import EditController
from gi_desktop.editing.prompt import Question

_HELP = "Tab: next word. Enter: stop."


class GlossEdits:
    def __init__(self, edits: EditController) -> None:
        self._edits, self._session, self._panel = edits, edits.session, edits.panel

    def ask_morphemes(self) -> None:
        self._ask(MORPHEMES, self._edits.selected_words()[0])

    def ask_gloss(self) -> None:
        self._ask(GLOSS, self._edits.selected_words()[0])

    def _ask(self, name: str, word: int) -> None:
        editor = self._session.editor
        if not (editor and 0 <= word < len(editor.words)):
            return
        self._edits.select_words(word, word + 1)
        known = editor.word_fields.get(name)
        shown = (known[word] if known else "") or editor.words[word] * (name == MORPHEMES)

        def answered(text: str) -> bool:
            if text == shown:
                return True
            is_done = self._edits.apply(lambda e, _: e.set_word_field(word, name, text))
            if is_done:
                self._warn_if_uneven(word)
            return is_done

        title = f"{name.capitalize()} of “{editor.words[word]}”"
        self._panel.ask(
            Question(title, answered, shown, (), _HELP, lambda by: self._ask(name, word + by), True)
        )

    def _warn_if_uneven(self, word: int) -> None:
        if editor := self._session.editor:
            cells = [
                editor.word_fields.get(name, ("",) * (word + 1))[word]
                for name in (MORPHEMES, GLOSS)
            ]
            morphemes, glosses = (len(split_morphemes(cell)) for cell in cells)
            if all(cells) and morphemes != glosses:
                self._panel.say(f"“{cells[0]}” has {morphemes} parts, and its gloss has {glosses}.")

    def ask_norm(self) -> None:
        self._ask_norm(self._edits.selected_words()[0])

    def _ask_norm(self, word: int) -> None:
        """Prompt for a normal form. As with a tag, confirming it unchanged makes it the user's."""
        editor = self._session.editor
        if not (editor and 0 <= word < len(editor.words)):
            return
        self._edits.select_words(word, word + 1)
        known = editor.word_fields.get(NORM)
        question = Question(
            f"Normal form of “{editor.words[word][:24]}”",
            lambda text: self._edits.apply(lambda e, _: e.set_word_field(word, NORM, text)),
            (known and known[word]) or editor.words[word],
            help="Tab: confirm and go on. Enter: confirm. Esc: leave it.",
            step=lambda by: self._ask_norm(word + by),
            may_be_blank=True,
            takes_spaces=True,
        )
        self._panel.ask(question)

    def ask_translation(self) -> None:
        def answered(text: str) -> bool:
            return self._edits.apply(lambda editor, _: editor.set_field(TRANSLATION, text))

        if editor := self._session.editor:
            shown = " ".join(editor.fields.get(TRANSLATION, "").split())
            self._panel.ask(
                Question(
                    "Translation", lambda t: t == shown or answered(t), shown, may_be_blank=True
                )
            )
