"""Prepare one sentence of a project for display: its tree, proposal, confidences and score.

Nothing here trains a model or reads a whole corpus, so it is quick enough for the UI thread.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from engine.application.analysis.draft_pair import editor_pair, scored_pair
from engine.application.analysis.induction import Induction
from engine.application.analysis.result import AnalysisResult
from engine.application.analysis.tree_pair import TreePair
from engine.application.project.editor import AnnotationTask, Editor
from engine.application.project.project import Project
from engine.application.review.alternatives import Confidences
from engine.application.review.proposals import Proposal, propose
from engine.application.review.reparsing import has_proposals, tree_constraints
from engine.data.corpus.builder import extract_sentence
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin
from engine.data.editing.bracket_text import adapt_tree
from engine.data.editing.nodes import MARK_OF_ORIGIN, PROPOSED
from engine.evaluation.comparison import Comparison
from engine.models.induction.learner import Marginals
from engine.models.induction.span import SpanModel
from engine.support.caching import cached


@dataclass(frozen=True)
class SentenceDisplay:
    """What the window displays for one sentence.

    Attributes:
        tree: The tree that marking the sentence done would store.
        in_editor: The trees for the tree editor, or None where only chunks are edited.
        preview: The sentence as parsed with the latest model, if it was.
        has_proposal: False while ``tree`` is only a placeholder for a proposal.
        score: Computes ``pair``, the trees that are scored, and their ``comparison``.
        confidences: The span parser's confidences.
        is_waiting: Whether a proposal is still to come.
    """

    tree: Record | None = None
    in_editor: TreePair | None = None
    preview: Induction | None = None
    has_proposal: bool = False
    score: Callable[[], tuple[TreePair, Comparison | None]] = lambda: (TreePair(), None)
    confidences: Confidences | None = None
    is_waiting: bool = False

    @cached
    def _scored(self) -> tuple[TreePair, Comparison | None]:
        return self.score()

    @property
    def pair(self) -> TreePair:
        return self._scored[0]

    @property
    def comparison(self) -> Comparison | None:
        return self._scored[1]


def prepare_display(
    project: Project, result: AnalysisResult, index: int, suggests: bool = True
) -> SentenceDisplay:
    """Work out what to display for sentence ``index``.

    Args:
        result: The latest result. It has the same text as the project, but may be older than the
            project's settings and annotations.
        suggests: Whether to include the chunks that the model suggests.
    """
    said, seen = project.corrections[index], project.supervision[index]
    serves_as_gold = said.tree is not None and seen.tree is None
    is_whole = project.task is AnnotationTask.TREES or (
        said.own_tree is not None and not serves_as_gold
    )
    # The result can only preview the chunks of its own source.
    is_same_source = result.scope.chunk_source is project.scope.chunk_source
    settings = project.settings if is_same_source else result.settings
    preview = None if seen.own_tree else result.preview(index, settings, project.supervision)
    sentence = result.scope.sentence(index)
    proposal = Proposal(seen.tree) if seen.tree else _parser_proposal(result, index)
    if preview:
        proposal = propose(preview, seen, is_whole, suggests)
    score = partial(_score, result, index, sentence, proposal, settings.protocol)
    if serves_as_gold and said.tree:
        proposal, sentence = Proposal(said.tree), extract_sentence(project.corpus, index)
    elif is_whole and not said.tree:
        proposal = _starting_tree(project, result, index) or proposal
    tree, confidences, marginals = proposal or Proposal(project.chunk_tree(index))
    in_editor = sure = None
    is_waiting = proposal is None and (result.is_waiting or not result.can_parse(index))
    if is_whole:
        editor = Editor(project, project.document.key(index), tree)
        tree = editor.working_tree()
        marginals = marginals or _marginals_of(editor, result, index)
        sure = Confidences(tree, marginals) if marginals else None
        confidences = sure.phrases if sure else confidences
        in_editor = editor_pair(sentence, tree, confidences, sure.least_certain if sure else None)
    return SentenceDisplay(tree, in_editor, preview, proposal is not None, score, sure, is_waiting)


def _marginals_of(editor: Editor, result: AnalysisResult, index: int) -> Marginals | None:
    """The span parser's marginals for a tree that is being edited and still has proposals."""
    model, said = result.model, editor.annotation
    if not (isinstance(model, SpanModel) and model.parser and said.own_tree):
        return None
    if not (has_proposals(said.own_tree) or PROPOSED in said.own_tree.word_fields):
        return None
    known = tree_constraints(said.own_tree, said.rejected)
    return (
        next(model.marginals(editor.text_for_parser(), [known]))
        if result.can_parse(index)
        else None
    )


def _score(
    result: AnalysisResult, index: int, sentence: Corpus, proposal: Proposal | None, protocol: str
) -> tuple[TreePair, Comparison | None]:
    if proposal is None or (result.parses and result.comparison):
        return result.pair(index, None), None
    return scored_pair(sentence, proposal.tree, protocol, proposal.confidences)


def _starting_tree(project: Project, result: AnalysisResult, index: int) -> Proposal | None:
    """The bare words or the gold tree, if the user starts from those."""
    if project.start == "words":
        return Proposal(project.chunk_tree(index))
    if project.start != "gold" or result.parses or not project.corpus.has_tree[index]:
        return None
    record = project.corpus.record(index)
    return Proposal(replace(adapt_tree(record, record), fields={}))


def _parser_proposal(result: AnalysisResult, index: int) -> Proposal | None:
    if (found := result.parser_tree(index)) is None:
        return None
    tree = replace(adapt_tree(found, result.scope.whole.record(index)), fields={})
    tree.phrase_fields[PROPOSED] = [MARK_OF_ORIGIN[Origin.INDUCED]] * len(tree.labels)
    return Proposal(tree)
