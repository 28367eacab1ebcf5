"""Commands that edit the text: retype, insert, join or delete words; split or join sentences."""

from collections.abc import Callable

from engine.application.project.editor import Editor
from engine.application.project.project import Project
from gi_desktop.editing.edits import EditController
from gi_desktop.editing.prompt import Question
from gi_desktop.keys import localise_shortcuts

_RETYPE_HELP = "A space splits a word, and taking one out joins two."


class TextEdits:
    def __init__(self, edits: EditController) -> None:
        self._edits, self._session, self._panel = edits, edits.session, edits.panel

    def _change_words(self, change: Callable[[Editor], object], start: int, count: int) -> bool:
        if done := self._edits.apply(lambda editor, _: change(editor)):
            self._edits.select_words(start, start + max(count, 1))
        return done

    def ask_words(self) -> None:
        (start, end), editor = self._edits.selected_words(), self._session.editor

        def retype(text: str) -> bool:
            words = text.split(" ")
            words = [word for word in words if word]
            return self._change_words(lambda e: e.retype(start, end, words), start, len(words))

        if editor and start < end:
            shown = " ".join(editor.words[start:end])
            self._panel.ask(
                Question("Text", lambda t: t == shown or retype(t), shown, help=_RETYPE_HELP)
            )

    def ask_insertion(self, after: bool) -> None:
        place = self._edits.selected_words()[after]

        def insert(text: str) -> bool:
            words = text.split()
            return self._change_words(lambda e: e.insert_words(place, words), place, len(words))

        self._panel.ask(Question(f"Insert {'after' if after else 'before'}", insert))

    def join_words(self) -> None:
        """Join the selected words, or else this word and the next."""
        start, end = self._edits.selected_words()
        self._change_words(lambda editor: editor.join_words(start, max(end, start + 2)), start, 1)

    def delete_words(self) -> None:
        start, end = self._edits.selected_words()
        self._change_words(lambda editor: editor.delete_words(start, end), start, 1)

    def _change_sentences(self, change: Callable[[Project, int], object], receipt: str) -> None:
        project, current = self._session.project, self._session.current
        self._panel.commit_note()
        if (
            project
            and current is not None
            and self._edits.apply(lambda *_: change(project, current))
        ):
            self._panel.say(f"{receipt} {localise_shortcuts('Ctrl+Z')} undoes it.")

    def split_sentence(self) -> None:
        word = self._edits.selected_words()[0]
        if word == 0:
            self._panel.say("First select the word that the new sentence starts with.")
            return
        receipt = "The rest is now the next sentence."
        self._change_sentences(lambda project, at: project.split_sentence(at, word), receipt)

    def join_next(self) -> None:
        self._change_sentences(Project.join_sentences, "The next sentence is now part of this one.")

    def remove_sentence(self) -> None:
        receipt = "The sentence is removed."
        self._change_sentences(lambda project, at: project.remove_sentences([at]), receipt)
