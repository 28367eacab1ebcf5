"""The edits that can be made to one sentence. Each is saved as it is made, as one undo step."""

from engine.application.project.editor.base import AnnotationTask
from engine.application.project.editor.status import StatusEditor
from engine.application.project.editor.words import WordEditor
from engine.data.editing.validation import EditError

__all__ = ["AnnotationTask", "EditError", "Editor"]


class Editor(StatusEditor, WordEditor):
    """Edits one sentence of a project. Get it from ``Project.edit``.

    It keeps referring to the same sentence while others are added, split or removed.

    Spans count words from 0, punctuation included, and exclude their end. A *node* is a number:
    phrases count from 0 in the order in which they open, and ``~i`` is terminal ``i``, where the
    terminals are the words and empty elements. An impossible edit raises ``EditError``.

    >>> import engine
    >>> editor = engine.Project.create(None, engine.sample_corpus()).edit(0)
    >>> editor.start_from("words")
    >>> editor.set_functions(editor.wrap([~0, ~1, ~2], "NP"), ["SBJ"])
    >>> print(editor.tree.to_nltk()[0])
    (NP-SBJ (DT The) (JJ old) (NN gardener))
    """
