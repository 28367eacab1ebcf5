"""Edits to a sentence's whole tree. The first edit makes the displayed tree the user's own."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from engine.application.project.editor.base import SentenceEditor, with_own_tree
from engine.data.corpus.alignment import normalise_word
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import BrokenSentence
from engine.data.corpus.tree import Tree
from engine.data.editing import bracket_text, tree_edits, validation
from engine.data.editing.nodes import (
    PROPOSED,
    accept_all,
    is_proposed,
    is_proposed_tag,
    terminals_of,
)
from engine.data.editing.validation import EditError
from engine.models.supervision.annotation import BLANK, Status

STARTING_POINTS = ("proposal", "words", "gold")


class TreeEditor(SentenceEditor):
    @property
    def tree(self) -> Tree:
        """The user's tree as it is stored, or else the method's proposal."""
        return Tree(accept_all(self._visible_tree(relearn=True)))

    @property
    def brackets(self) -> str:
        """The tree as text that ``set_tree`` reads, with edge labels and crossing branches."""
        return bracket_text.write_brackets(self.working_tree())

    def working_tree(self) -> Record:
        """The tree that the next edit changes. Induced word classes are left out of its tags."""
        tree = self._visible_tree()
        if tree is self.annotation.own_tree:
            return tree
        tree = tree.copy()
        for terminal, tag in zip(tree.overt_terminals(), self.tags, strict=True):
            if not is_proposed_tag(tree, terminal):
                tree.tags[terminal] = tag
        return tree

    def set_tree(self, tree_or_brackets: Tree | str | Any) -> None:
        """Replace the whole tree.

        Args:
            tree_or_brackets: A ``Tree``, an ``nltk.Tree`` or bracket text, with the same words.
        """
        self._adopt("Set the tree", self._read(tree_or_brackets))

    def edit_brackets(self, text: str) -> None:
        """As ``set_tree``, but keep each secondary edge whose two nodes still exist."""
        tree = bracket_text.restore_links_and_fields(self._read(text), self.working_tree())
        self._adopt("Edit the brackets", tree)

    def start_from(self, source: str) -> None:
        """Start the tree again from ``source``: "proposal", "words", "gold" or an annotator."""
        sentence, said = self._sentence, self.annotation
        record = sentence.corpus.record(sentence.index)
        if source == "proposal":
            status = Status.EDITED if said.status is Status.DONE else said.status
            kept = replace(BLANK, tags=said.tags, note=said.note, status=status)
            self._save_edit("Start from the proposal", kept)
        elif source == "words":
            tree = tree_edits.build_tree(record)
            own = dict(said.tags)
            tree.tags = [own.get(word, tag) for word, tag in enumerate(sentence.tags)]
            self._save_tree("Start from the words", tree)
        else:
            tree = record if source == "gold" else self._tree_by(source)
            self._adopt(f"Start from {source}", bracket_text.adapt_tree(tree, record))

    def wrap(self, nodes: Iterable[int], label: str) -> int:
        """Put a new phrase with this ``label`` above ``nodes``, and return it.

        Wrapping a single phrase makes a unary chain.
        """
        tree, phrase = tree_edits.wrap(self.working_tree(), nodes, label)
        self._save_tree(f"Wrap in {label}", tree)
        return phrase

    def bracket(self, terminals: Sequence[int], label: str, *, force: bool = False) -> int:
        """Make these terminals one phrase, or relabel the phrase that they form, and return it.

        With ``force``, the user's own phrases that it would cross are removed.
        """
        tree, phrase = tree_edits.bracket(self.working_tree(), terminals, label, force)
        self._save_tree(f"Mark {label}", tree)
        return phrase

    def remove(self, nodes: Iterable[int]) -> None:
        """Remove the phrases and empty elements among ``nodes``. A phrase's children stay."""
        self._save_tree("Remove", tree_edits.remove(self.working_tree(), nodes))

    def move(self, nodes: Iterable[int], parent: int) -> list[int]:
        """Move ``nodes`` under the phrase ``parent``, and return their new numbers.

        Branches may come to cross.
        """
        tree, moved = tree_edits.move(self.working_tree(), nodes, parent)
        self._save_tree("Move", tree)
        return moved

    def relabel(self, node: int, label: str) -> None:
        """Set the whole ``label`` of a ``node``. For a terminal, that is its tag."""
        tree = tree_edits.relabel(self.working_tree(), node, label)
        tagged = [word for word, terminal in enumerate(tree.overt_terminals()) if ~terminal == node]
        self._save_tree(f"{'Tag' if node < 0 else 'Relabel'} as {label}", tree, tagged)

    def set_category(self, phrase: int, label: str) -> None:
        """Relabel a phrase, which keeps its functions and index."""
        tree = tree_edits.set_category(self.working_tree(), phrase, label)
        self._save_tree(f"Relabel as {label}", tree)

    def set_functions(self, node: int, functions: Sequence[str]) -> None:
        """Replace the function tags of a ``node``: the ``functions`` ["SBJ"] make NP-SBJ."""
        listed = functions.split("-") if isinstance(functions, str) else functions
        tree = tree_edits.set_functions(self.working_tree(), node, listed)
        self._save_tree("Change the function", tree)

    def set_edge(self, node: int, label: str) -> None:
        """Label the edge from ``node`` to its parent, as in TIGER. A blank ``label`` clears it."""
        self._save_tree("Label an edge", tree_edits.set_edge(self.working_tree(), node, label))

    def insert_empty(
        self, position: int, text: str = "*", *, parent: int | None = None, tag: str = EMPTY_TAG
    ) -> int:
        """Insert an empty element, and return its node.

        Args:
            position: The terminal before which it goes.
            text: How it is written, such as "*T*".
            parent: The phrase that it joins. With None, one is chosen from its position.
            tag: Its tag.
        """
        tree, node = tree_edits.insert_empty(self.working_tree(), position, text, parent, tag)
        self._save_tree(f"Insert {text}", tree)
        return node

    def coindex(self, node: int, antecedent: int) -> None:
        """Give a ``node`` and its ``antecedent`` the same index, as in *T*-1 and WHNP-1.

        Each may be a phrase or an empty element.
        """
        self._save_tree("Co-index", tree_edits.coindex(self.working_tree(), node, antecedent))

    def set_index(self, node: int, index: int | None) -> None:
        """Set the co-reference ``index`` of a ``node``, or remove it with None."""
        self._save_tree("Change the index", tree_edits.set_index(self.working_tree(), node, index))

    def link(self, node: int, parent: int, label: str = "") -> None:
        """Add a secondary edge, with an optional ``label``, from ``node`` to another ``parent``."""
        tree = tree_edits.link(self.working_tree(), node, parent, label)
        self._save_tree("Add a secondary edge", tree)

    def unlink(self, node: int, parent: int | None = None) -> None:
        """Remove the secondary edge from ``node`` to ``parent``.

        With no ``parent``, remove all that start or end at the node.
        """
        tree = tree_edits.unlink(self.working_tree(), node, parent)
        self._save_tree("Remove a secondary edge", tree)

    def copy(self, phrase: int) -> str:
        """Return the subtree under ``phrase`` as bracket text, for ``paste``."""
        part = tree_edits.subtree(self.working_tree(), phrase)
        return bracket_text.write_brackets(part, indented=False)

    def paste(self, nodes: Iterable[int], brackets: str) -> int:
        """Give the words under ``nodes`` the phrases and tags of ``brackets``, a copied subtree.

        Returns:
            The top phrase of the pasted subtree.
        """
        tree = self.working_tree()
        terminals = terminals_of(tree, validation.check_nodes(tree, nodes))
        tree, phrase = tree_edits.graft(tree, terminals, bracket_text.read_brackets(brackets))
        self._save_tree("Paste", tree)
        return phrase

    def accept(self, nodes: Iterable[int]) -> None:
        """Make proposed phrases and tags the user's own."""
        tree = self.working_tree().copy()
        proposed = [
            node
            for node in validation.check_nodes(tree, nodes)
            if is_proposed(tree, node) or (node < 0 and is_proposed_tag(tree, ~node))
        ]
        if not proposed:
            raise EditError("Only a proposed phrase can be accepted.")
        for node in proposed:
            fields, at = (tree.word_fields, ~node) if node < 0 else (tree.phrase_fields, node)
            fields[PROPOSED][at] = ""
        self._save_tree("Accept", tree_edits.normalise(tree)[0])

    def remove_proposals(self) -> None:
        self._save_tree("Remove the proposals", tree_edits.without_proposals(self.working_tree()))

    def _tree_by(self, annotator: str) -> Record:
        if annotator not in self._history.document.annotations:
            known = ", ".join(STARTING_POINTS)
            raise EditError(f"There is no annotator “{annotator}”. Choose one, or {known}.")
        return self._history.annotation(annotator, self._key).tree or Record([])

    def _read(self, given: Tree | str | Any) -> Record:
        sentence = self._sentence
        if isinstance(given, str):
            tree = bracket_text.read_brackets(given, list(sentence.words))
        else:
            try:
                tree = (given if isinstance(given, Tree) else Tree.from_nltk(given))._record
            except (BrokenSentence, AttributeError, TypeError) as error:
                raise EditError(f"That is not a tree: {error}.") from error
            for ours, at in zip(sentence.words, tree.overt_terminals(), strict=False):
                if normalise_word(ours) != normalise_word(tree.words[at]):
                    raise EditError(
                        f"The sentence has “{ours}” where the tree has “{tree.words[at]}”."
                    )
        return bracket_text.adapt_tree(tree, sentence.corpus.record(sentence.index))

    def _adopt(self, title: str, tree: Record) -> None:
        self._save_tree(title, accept_all(tree), range(len(self.words)))

    def _save_tree(self, title: str, tree: Record, tagged: Iterable[int] = ()) -> None:
        """Store a tree as the user's own, as an undo step called ``title``.

        ``tagged`` are the words whose tags the user has set, even if only to what they were.
        """
        said = self.annotation
        said = replace(said, tags=(*said.tags, *((word, "") for word in tagged)))
        tree = accept_all(tree) if said.status is Status.DONE else tree
        self._save_edit(title, with_own_tree(said, tree, self._sentence.tags))
