"""One sentence of a project as a screen shows it. Nothing here learns, or reads a whole corpus."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from engine.analysis.draft import editor_pair, scored_pair
from engine.analysis.induction import Induction
from engine.analysis.pair import TreePair
from engine.analysis.result import Result
from engine.caching import cached
from engine.corpus.builder import one_sentence
from engine.corpus.corpus import Corpus
from engine.corpus.record import Record
from engine.corpus.spans import Origin
from engine.editing.bracket_text import fit_tree
from engine.editing.nodes import MARK_OF_ORIGIN, PROPOSED
from engine.evaluation.comparison import Comparison
from engine.project.editor import Editor, Task
from engine.project.project import Project
from engine.review.proposals import Proposal, propose


@dataclass(frozen=True)
class Shown:
    """``tree`` is what Done would keep, and ``pair`` what is scored.

    ``in_editor`` is the pair for editing whole trees, and None where only chunks are edited.
    ``has_proposal`` is False while ``tree`` only stands in for one.
    """

    tree: Record | None = None
    in_editor: TreePair | None = None
    preview: Induction | None = None
    has_proposal: bool = False
    score: Callable[[], tuple[TreePair, Comparison | None]] = lambda: (TreePair(), None)

    @cached
    def _scored(self) -> tuple[TreePair, Comparison | None]:
        return self.score()

    @property
    def pair(self) -> TreePair:
        return self._scored[0]

    @property
    def comparison(self) -> Comparison | None:
        return self._scored[1]


def show_sentence(project: Project, result: Result, index: int, suggests: bool = True) -> Shown:
    """``result`` has the same text as the project, but may be older than its settings and edits."""
    said, seen = project.corrections[index], project.supervision[index]
    serves_as_gold = said.tree is not None and seen.tree is None
    is_whole = project.task is Task.TREES or (said.own_tree is not None and not serves_as_gold)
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
        proposal, sentence = Proposal(said.tree), one_sentence(project.corpus, index)
    elif is_whole and not said.tree:
        proposal = _other_start(project, result, index) or proposal
    tree, confidences = proposal or Proposal(project.without_proposal(index))
    in_editor = None
    if is_whole:
        tree = Editor(project, project.document.key(index), tree).working_tree()
        in_editor = editor_pair(sentence, tree, confidences)
    return Shown(tree, in_editor, preview, proposal is not None, score)


def _score(
    result: Result, index: int, sentence: Corpus, proposal: Proposal | None, protocol: str
) -> tuple[TreePair, Comparison | None]:
    if proposal is None or (result.parses and result.comparison):
        return result.pair(index, None), None
    return scored_pair(sentence, proposal.tree, protocol, proposal.confidences)


def _other_start(project: Project, result: Result, index: int) -> Proposal | None:
    """The bare words or the gold tree, if the user starts from those."""
    if project.start == "words":
        return Proposal(project.without_proposal(index))
    if project.start != "gold" or result.parses or not project.corpus.has_tree[index]:
        return None
    record = project.corpus.record(index)
    return Proposal(replace(fit_tree(record, record), fields={}))


def _parser_proposal(result: Result, index: int) -> Proposal | None:
    if (found := result.parser_tree(index)) is None:
        return None
    tree = replace(fit_tree(found, result.scope.whole.record(index)), fields={})
    tree.phrase_fields[PROPOSED] = [MARK_OF_ORIGIN[Origin.INDUCED]] * len(tree.labels)
    return Proposal(tree)
