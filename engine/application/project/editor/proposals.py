"""Edits that involve the span parser: reparsing around a correction, and choosing alternatives."""

from collections.abc import Collection
from dataclasses import replace

from engine.application.project.document import OWNER
from engine.application.project.editor.chunks import ChunkEditor
from engine.application.review.alternatives import Alternative
from engine.application.review.effort import as_constraints, measure_effort
from engine.application.review.reparsing import (
    confirm_changes,
    has_proposals,
    merge_parse,
    tree_constraints,
)
from engine.data.corpus.layers import with_tags
from engine.data.corpus.record import Record
from engine.data.corpus.text import Text
from engine.data.editing import tree_edits
from engine.data.editing.nodes import phrase_spans
from engine.models.induction.base import Model
from engine.models.induction.examples import Constraints, example_from_tree, iter_sentences
from engine.models.induction.span import SpanModel
from engine.models.supervision.annotation import Effort, Status, spans_cross


class ProposalEditor(ChunkEditor):
    def reparse(
        self, before: Record, touched: Collection[int] = (), model: Model | None = None
    ) -> dict[int, int] | None:
        """Propose the rest of the tree again, keeping the edits made since ``before``.

        Args:
            before: An earlier ``working_tree``. Phrases that have changed since become the user's.
            touched: More phrases that become the user's.
            model: The parser to use, by default the one last used with the project's settings.

        Returns:
            The new number of each phrase that stays, or None if nothing was parsed. Parsing needs a
            span parser, and a tree that still has proposals.
        """
        said, tree = self.annotation, self.annotation.own_tree
        if not (tree and has_proposals(tree)) or tree == before or said.status is Status.DONE:
            return None
        parser = self._span_model(model)
        if not (parser and parser.parser) or len(tree.overt_terminals()) != len(
            before.overt_terminals()
        ):
            return None
        tree, removed = confirm_changes(before, tree, touched)
        own = tree_constraints(tree, ()).phrases
        rejected = {
            *said.rejected,
            *(s for s in removed if not any(spans_cross(s, c) for c in own)),
        }
        parse = next(parser.predict(self.text_for_parser(), [tree_constraints(tree, rejected)]))
        tree, numbers = merge_parse(tree, parse)
        with self._history.one_step("Parse again"):
            self._save_edit("", replace(said, rejected=tuple(sorted(rejected))))
            self._save_tree("", tree)
        return numbers

    def choose_alternative(self, node: int, choice: Alternative) -> int | None:
        """Give a proposed node one of its alternatives, and return the node that results."""
        start, end, label = choice.chunk
        tree = self.working_tree()
        if node < 0:
            self.relabel(node, label)
        elif choice.is_present:
            self.accept([node])
        elif not label:
            self.remove([node])
            return None
        elif phrase_spans(tree)[node][:2] == (start, end):
            self.set_category(node, label)
        else:
            terminals = range(tree.overt_terminals()[start], tree.overt_terminals()[end - 1] + 1)
            tree = tree_edits.remove(tree, [node]) if node else tree
            tree, node = tree_edits.bracket(tree, terminals, label)
            self._save_tree(f"Mark {label}", tree)
        return node

    def text_for_parser(self) -> Text:
        """This sentence with the user's tags."""
        corpus = self._project.scope.sentence(self._sentence.index)
        return with_tags(corpus, [(0, *tag) for tag in self.annotation.tags]).text

    def _span_model(self, model: Model | None = None) -> SpanModel | None:
        """``model`` or else the latest one, if it is a span parser that can answer at once."""
        latest = (
            m for settings, m in self._project.scope.latest if settings == self._project.settings
        )
        model = model or next(latest, None)
        is_usable = isinstance(model, SpanModel) and model.is_ready_for(self.text_for_parser())
        return model if isinstance(model, SpanModel) and is_usable else None

    def _measure_effort(self, tree: Record) -> Effort | None:
        """Measure how far the parser's unaided proposal is from this finished tree.

        An effort that was recorded earlier is kept. Otherwise the result is None if no span parser
        is ready, or if it has already learned from this sentence.
        """
        if self.annotation.effort or not (model := self._span_model()):
            return self.annotation.effort
        scope = self._project.scope
        corpus = scope.sentence(self._sentence.index)
        example = example_from_tree(tree, next(iter_sentences(corpus.text)))
        if model.has_seen(example.words_digest):
            return None
        given = () if self._project.settings.word_classes else enumerate(corpus[0].tags)
        known = Constraints(tags={word: tag for word, tag in given if tag})
        proposed = as_constraints(next(model.predict(corpus.text, [known])))
        proposed = replace(proposed, tags={**proposed.tags, **known.tags})
        said = self._history.document.annotations.get(OWNER, {}).values()
        serial = max((each.effort.serial for each in said if each.effort), default=0) + 1
        return measure_effort(serial, proposed, example.known, corpus.text.punctuation.tolist())
