"""Applies an edit and reports why one was refused, for both chunks and whole trees.

It also has the commands that are common to both: tagging, status, notes, undo and redo.
"""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.application.project.editor import EditError, Editor
from engine.application.project.history import UndoStep
from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.editing.nodes import is_proposed_tag
from engine.data.editing.scheme import NameKind
from engine.models.supervision.annotation import Status
from engine.support.errors import InputError
from engine.support.formatting import format_count
from gi_desktop.editing.bulk_change import Value, change_in_bulk
from gi_desktop.editing.panel import EditPanel
from gi_desktop.editing.prompt import Question
from gi_desktop.messages import ask
from gi_desktop.sentences.sentence_list import SentenceList
from gi_desktop.session import Session
from gi_desktop.ui_priority import UNTIL_PAINTED

# An edit. Its arguments are the editor, and whether the user has agreed to replace the phrases that
# it would cross.
EditFunction = Callable[[Editor, bool], object]
Select = Callable[[list[int]], object]
_TAG_HELP = "Tab: next word. Enter: stop."


class EditController:
    """The editing services that the chunk, tree, text and gloss commands share.

    ``select_words`` and ``selected_words`` count words, without empty elements, in both kinds of
    editing.
    """

    def __init__(
        self, window: QWidget, session: Session, panel: EditPanel, sentences: SentenceList
    ) -> None:
        self.window, self.session, self.panel = window, session, panel
        self._strip, self._sentences = panel.strip, sentences
        self._strip.word_double_clicked.connect(self.ask_tag)
        panel.note_written.connect(self._write_note)
        panel.extension_asked.connect(self.extend_scheme)

    def try_change(self, change: Callable[[], object]) -> bool:
        """Make a change to the project, and return whether it could be saved."""
        try:
            with self.session.jobs.ui_priority.pause_jobs(UNTIL_PAINTED):
                change()
        except InputError as error:
            self.session.saving_failed.emit(error)
            return False
        return True

    def run_in_bulk(self, change: Callable[[], Value], then: Callable[[Value], object]) -> None:
        """Make a large change in a job, and call ``then`` with its result."""
        change_in_bulk(self.window, self.session, change, then)

    def apply(
        self, change: EditFunction, force: bool = False, select: Select | None = None
    ) -> bool:
        """Edit the current sentence, or explain why that cannot be done.

        Args:
            force: Whether to replace crossing phrases without asking.
            select: Called with the nodes that ``change`` returns, if it returns any.

        Returns:
            Whether the edit was made and saved.
        """
        if (editor := self.session.editor) is None:
            return False
        self.panel.say()
        try:
            return self.try_change(partial(self._change, change, editor, force, select))
        except EditError as error:
            self.panel.say(str(error))
            if error.crossing and not force:
                noun = "phrase" if self.session.shown.in_editor else "chunk"
                which = f"that {noun}" if len(error.crossing) == 1 else f"those {noun}s"
                text = f"{error} {noun.capitalize()}s can nest, but cannot overlap in part."
                replace = partial(self.apply, change, True, select)
                ask(self.window, f"Replace {which}?", text, {"Replace": replace})
            return False

    def _change(
        self, change: EditFunction, editor: Editor, force: bool, select: Select | None
    ) -> None:
        """Make the edit, and let the span parser reparse the rest within the same undo step."""
        project, shown, numbers = self.session.project, self.session.shown, None
        before = shown.tree if shown.confidences else None
        with project.one_step("") if project and before else nullcontext():
            result = change(editor, force)
            nodes = result if select and isinstance(result, list) else []
            if before:
                numbers = editor.reparse(before, nodes, self.session.model)
        if select and nodes:
            select([numbers.get(node, 0) if numbers and node >= 0 else node for node in nodes])

    def _terminals(self) -> list[int]:
        """Return each word's index in the strip, which for a whole tree has empty elements too."""
        shown = self.session.shown
        is_tree = shown.tree and shown.in_editor
        return (
            shown.tree.overt_terminals()
            if is_tree and shown.tree
            else list(range(len(self._strip.content.words)))
        )

    def selected_words(self) -> tuple[int, int]:
        """Return the selected span of words. It is empty if only empty elements are selected."""
        start, end = self._strip.selection
        terminals = self._terminals()
        return sum(at < start for at in terminals), sum(at < end for at in terminals)

    def select_words(self, start: int, end: int) -> None:
        if terminals := self._terminals():
            last = len(terminals) - 1
            self._strip.select(terminals[min(start, last)], terminals[min(end - 1, last)] + 1)

    def ask_tag(self) -> None:
        start, end = self.selected_words()
        if start < end:
            self._ask_tag_of(start)

    def tag_offers(self, word: str) -> list[str]:
        """Return completions for a word's tag.

        The word's earlier tags come first, then the scheme's tags, with those that the user has
        used ahead. Other tags outside the scheme go last.
        """
        if (project := self.session.project) is None:
            return []
        memory = project.tag_memory
        memory.update(project.document)
        used, listed = memory.all_tags(), project.scheme.names(NameKind.TAG)
        known = [*memory.earlier_tags(word), *(t for t in used if t in listed), *listed, *used]
        return list(dict.fromkeys(known))

    def _ask_tag_of(self, word: int) -> None:
        editor, project = self.session.editor, self.session.project
        if not (editor and project and 0 <= word < len(editor.words)):
            return
        self.select_words(word, word + 1)
        text, tag = editor.words[word], editor.tags[word]
        offers = self.tag_offers(text)
        self.session.hold_proposal()
        is_own = word in dict(editor.annotation.tags) or editor.status is Status.DONE
        if (tree := self.session.shown.tree) and is_proposed_tag(
            tree, tree.overt_terminals()[word]
        ):
            tag, is_own = (
                tree.tags[tree.overt_terminals()[word]],
                True,
            )  # Tab must keep the tag shown.
        first = [tag] * (is_own and bool(tag)) + project.tag_memory.earlier_tags(text) + [tag]
        question = Question(
            f"Tag of “{text[:24]}”",
            lambda answer: self.apply(lambda e, _: e.set_tag(word, answer)),
            first[0],
            list(dict.fromkeys(filter(None, [*first, *offers]))),
            _TAG_HELP,
            lambda step: self._ask_tag_of(word + step),
        )
        self.panel.ask(question)

    def extend_scheme(self) -> None:
        if (project := self.session.project) and self.panel.unknown:
            self.try_change(
                partial(project.set_scheme, project.scheme.with_names(self.panel.unknown))
            )

    def finish(self) -> None:
        """Mark the current sentence as done, and go to the next one in the list."""
        self.panel.commit_note()
        following, current = self._sentences.neighbour(1), self.session.current
        if self._mark_done():
            remark = self._what_is_missing()
            self.session.select(following)
            last = " That was the last sentence of the list." * (following == current)
            if current is not None and (remark or last):
                self.panel.say(f"Sentence {current + 1:,} is done{remark}.{last}")

    def _mark_done(self) -> bool:
        shown = self.session.shown
        if shown.has_proposal or (shown.in_editor and not shown.is_waiting):
            return self.apply(lambda editor, _: editor.finish())
        if shown.is_waiting:
            self.panel.say("This sentence's tree is not there yet. It takes a moment.")
            return False
        return self.apply(lambda editor, _: editor.set_status(Status.DONE))

    def _what_is_missing(self) -> str:
        shown = self.session.shown
        if not (shown.tree and shown.in_editor):
            return ""
        tags = [shown.tree.tags[at] for at in shown.tree.overt_terminals()]
        gaps = {
            "unlabelled phrase": shown.tree.labels.count(INDUCED_LABEL),
            "untagged word": tags.count(""),
        }
        missing = " and ".join(format_count(count, what) for what, count in gaps.items() if count)
        return f", with {missing}" if missing else ""

    def toggle_status(self, status: Status) -> None:
        editor = self.session.editor
        if editor and status is Status.DONE and editor.status is not status:
            self._mark_done()
        else:
            self.apply(lambda e, _: e.set_status(Status.EDITED if e.status is status else status))

    def clear(self) -> None:
        self.apply(lambda editor, _: editor.clear())

    def _write_note(self, key: int, note: str) -> None:
        if (project := self.session.project) and project.document.position(key) >= 0:
            self.try_change(lambda: Editor(project, key).set_note(note))

    def undo(self) -> None:
        if project := self.session.project:
            self.run_in_bulk(project.undo, partial(self._replayed, "Undone"))

    def redo(self) -> None:
        if project := self.session.project:
            self.run_in_bulk(project.redo, partial(self._replayed, "Redone"))

    def _replayed(self, verb: str, step: UndoStep | None) -> None:
        if step is None:
            return
        session, places, where = self.session, step.sentences, ""
        if places and session.visible:
            if (
                session.current not in places
                and session.visible.scope.row_of(places[0]) is not None
            ):
                session.select(places[0])
            many = format_count(len(places), "sentence")
            where = f", in {many}" if len(places) > 1 else f", in sentence {places[0] + 1:,}"
        self.panel.say(f"{verb}: {step.title}{where}.")
