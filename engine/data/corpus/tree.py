"""The public ``Tree`` class: one sentence's phrase structure, with conversion to and from NLTK."""

from typing import Any

from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.notation import format_tree, penn_leaves
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import sort_in_preorder, split_discontinuous


class Tree:
    """An immutable phrase-structure tree. It draws itself in a notebook.

    >>> import nltk
    >>> tree = Tree.from_nltk(nltk.Tree.fromstring("(S (NP (PRP We)) (VP (VBD ran)))"))
    >>> tree.words
    ('We', 'ran')
    >>> print(tree)
    (S (NP (PRP We)) (VP (VBD ran)))
    """

    __slots__ = ("_record",)

    def __init__(self, record: Record) -> None:
        self._record = record

    @property
    def words(self) -> tuple[str, ...]:
        """The words in order, without empty elements."""
        return tuple(self._record.words[index] for index in self._record.overt_terminals())

    @property
    def tags(self) -> tuple[str, ...]:
        return tuple(self._record.tags[index] for index in self._record.overt_terminals())

    def to_nltk(self) -> Any:
        """Convert to an ``nltk.Tree``. That cannot hold crossing branches, so phrases are split."""
        import nltk

        record, _ = split_discontinuous(self._record)
        open_phrases = [nltk.Tree("", [])]
        for node in record.walk():
            if node is None:
                open_phrases.pop()
            elif node < 0:
                word, tag = record.words[~node], record.tags[~node]
                open_phrases[-1].append(nltk.Tree(tag, [word]) if tag else word)
            else:
                phrase = nltk.Tree(record.labels[node], [])
                open_phrases[-1].append(phrase)
                open_phrases.append(phrase)
        return open_phrases[0][0]

    @classmethod
    def from_nltk(cls, tree: Any) -> "Tree":
        """Convert from NLTK.

        Args:
            tree: An ``nltk.Tree`` whose leaves are words, or (word, tag) pairs as in chunk trees.
        """
        record = Record([])
        pending = [(tree, -1)]
        while pending:
            node, parent = pending.pop()
            if isinstance(node, str):
                word, tag = node, ""
            elif isinstance(node, tuple):
                word, tag = node
            elif parent >= 0 and len(node) == 1 and isinstance(node[0], str):
                word, tag = node[0], str(node.label())
            else:
                pending.extend((child, len(record.labels)) for child in reversed(node))
                record.labels.append(str(node.label()))
                record.phrase_parents.append(parent)
                continue
            record.words.append(word)
            record.tags.append(tag)
            record.parents.append(parent)
            record.empty.append(tag == EMPTY_TAG)
        return cls(sort_in_preorder(record))

    def __str__(self) -> str:
        record, _ = split_discontinuous(self._record)
        return format_tree(record, penn_leaves(record))

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._shape() == other._shape()

    def __hash__(self) -> int:
        return hash(self._shape())

    def _shape(self) -> tuple[object, ...]:
        record = self._record
        return (
            *record.words,
            *record.tags,
            *record.parents,
            *record.labels,
            *record.phrase_parents,
        )

    def _repr_svg_(self) -> str:
        from engine.application.drawing.svg import tree_as_svg

        return tree_as_svg(self._record)
