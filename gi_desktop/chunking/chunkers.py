"""The chunker commands: run one on the corpus, use its chunks as supervision, report its score."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.data.corpus.chunk_candidates import extract_candidates
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_tags
from engine.models.chunking.factory import ChunkerConfig, build_chunker
from engine.models.chunking.rules import shipped_rules
from engine.models.chunking.scoring import ChunkScores, score_chunks
from engine.models.chunking.sources import (
    TITLES,
    Chunker,
    ChunkProvenance,
    overlap_warning,
    provenance_of,
    run_chunker,
)
from engine.models.supervision.units import has_base_chunks
from engine.support.errors import InputError
from engine.support.formatting import format_count, format_score
from gi_desktop.chunking.details_dialog import ChunkerDetailsDialog
from gi_desktop.chunking.grammar_editor import GrammarEditor
from gi_desktop.chunking.training_dialog import ChunkerRequest, ChunkerTrainingDialog
from gi_desktop.commands.opening import summarise_problems
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.jobs import Report
from gi_desktop.messages import ask, inform, show_dialog, show_failure
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar

_CHUNKING, _SCORING, _TOPIC = "chunking", "chunk score", "chunker"
_AS_UNITS = (
    "These are base chunks, so “How” is Units: verb groups and prepositions only open phrases."
)
_TAKEN_LITERALLY = "These are base chunks, which “How: Units” usually suits better."
_ChunkerOutput = tuple[Chunker, Corpus, list[str], str]


class ChunkerCommands:
    """The commands for the "rules", "crf" and "pcfg" chunkers.

    An edited grammar is stored in the project's ``facts``, as "rules grammar" or "pcfg grammar".
    """

    def __init__(
        self, window: QWidget, session: Session, notices: NoticeBar, tag: Callable[[], None]
    ) -> None:
        self._window, self._session, self._notices = window, session, notices
        self._tag = tag
        self._latest: tuple[str, Chunker] | None = None
        self._source: Corpus | None = None
        self._scores: ChunkScores | None = None
        self._is_base = False
        self._remark: tuple[Corpus | None, str] = None, ""
        self._drafts: dict[str, str] = {}
        session.corpus_changed.connect(self._start_afresh)
        session.state_changed.connect(self._follow)

    def choose(self, chunker: str) -> None:
        """Run the named chunker, first asking for tags, training data or rules if it needs them."""
        if not (state := self._session.state):
            return
        text = state.corpus.text
        if chunker == "rules" and not (text.tagged_share or state.corrections.tags):
            heading = "The rules need part-of-speech tags, and this text has none."
            advice = "Tag it first, and then choose the rules again."
            ask(self._window, heading, advice, {"Tag it…": self._tag})
        elif chunker != "rules":
            edit = partial(self.edit_grammar, chunker)
            show_dialog(ChunkerTrainingDialog(self._window, state, chunker, self.run, edit))
        elif self._grammar(chunker) or shipped_rules(text) or not text.tagged_share:
            self.run(ChunkerRequest(ChunkerConfig(chunker), ""))
        else:
            self.edit_grammar(chunker)

    def edit_grammar(self, chunker: str) -> None:
        def use(source: str) -> None:
            if project := self._session.project:
                try:
                    project.remember(**{f"{chunker} grammar": source})
                except InputError as error:
                    show_failure(self._window, "The grammar could not be kept.", error)
                    return
                self.run(ChunkerRequest(ChunkerConfig(chunker), ""))

        if self._session.state:
            grammar = self._grammar(chunker)
            editor = GrammarEditor(self._window, self._session, chunker, grammar, use)
            if chunker in self._drafts:
                editor.source.setPlainText(self._drafts[chunker])
            editor.finished.connect(lambda: self._drafts.update({chunker: editor.grammar}))
            show_dialog(editor)

    def run(self, request: ChunkerRequest) -> None:
        if not (state := self._session.state):
            return
        name = request.order.chunker
        grammar = self._grammar(name)
        how = request.how or ("your grammar" if grammar else "shipped grammar")

        def work(report: Report) -> _ChunkerOutput:
            corpus = with_tags(state.corpus, state.corrections.tags)
            examples = request.examples(report) if request.examples else None
            order = replace(request.order, examples=examples, grammar=grammar)
            chunker = build_chunker(order, corpus.text, report)
            source = run_chunker(
                corpus, chunker, ChunkProvenance(name, how), lambda at: report(f"chunking {at}")
            )
            remarks = [summarise_problems(examples.problems)] if examples else []
            if examples and name == "crf":
                remarks.append(overlap_warning(corpus.text, examples.text))
            return chunker, source, extract_candidates(source).kinds(), " ".join(remarks).strip()

        failed = partial(show_failure, self._window, f"The {TITLES[name]} cannot be used.")
        self._session.jobs.start(_CHUNKING, TITLES[name], work, partial(self._use, name), failed)

    def show_details(self) -> None:
        if self._source and provenance_of(self._source):
            show_dialog(
                ChunkerDetailsDialog(self._window, self._session, self._source, self._scores)
            )
        else:
            inform(self._window, "No chunker is in use.", "Choose one under “From”.")

    def save(self) -> None:
        if self._latest is None:
            inform(self._window, "There is no chunker to save.", "Choose one under “From” first.")
            return
        name, chunker = self._latest
        kinds = {".rules" if name == "rules" else ".npz": "Chunker"}
        jobs, saved = self._session.jobs, partial(self._notices.post, "export")
        save_in_a_job(self._window, jobs, "chunker", kinds, chunker.save, saved, f"{name} chunker")

    def _grammar(self, chunker: str) -> str | None:
        project = self._session.project
        grammar = project.facts.get(f"{chunker} grammar") if project else None
        return grammar if isinstance(grammar, str) else None

    def _use(self, name: str, made: _ChunkerOutput) -> None:
        chunker, source, kinds, remark = made
        self._latest = name, chunker
        ticked = tuple(kind for kind in self._session.settings.chunks if kind in kinds)
        self._session.use_chunk_source(source, ticked or tuple(kinds), strategy="units")
        unused = "" if kinds else "The chunker found no NP, VP or PP, so the trees are unchanged."
        self._remark = source, f"{remark} {unused}".strip()

    def _start_afresh(self) -> None:
        self._session.jobs.drop(_CHUNKING)
        self._session.jobs.drop(_SCORING)
        self._source, self._scores, self._is_base = None, None, False
        self._remark = None, ""
        self._drafts.clear()

    def _follow(self) -> None:
        if not (state := self._session.state):
            return
        source = state.chunk_source or state.corpus
        if source is not self._source:
            self._session.jobs.drop(_CHUNKING)
            self._session.jobs.drop(_SCORING)
            self._source, self._scores = source, None
            self._is_base = bool(provenance_of(source))
            made, remark = self._remark
            self._notices.post("training", remark if made is source else "")
            if provenance_of(source):
                score = partial(score_chunks, state.corpus, source.chunk_spans)
                self._session.jobs.start(_SCORING, "Scoring the chunks", score, self._scored)
            elif source.has_chunks.any() and not source.has_tree.any():
                self._session.jobs.start(
                    _SCORING,
                    "Looking at the chunks",
                    lambda _: has_base_chunks(source),
                    self._judged,
                )
        self._post_notice()

    def _judged(self, is_base: bool) -> None:
        self._is_base = is_base
        self._post_notice()

    def _scored(self, scores: ChunkScores | None) -> None:
        self._scores = scores
        self._post_notice()

    def _post_notice(self) -> None:
        settings, parts = self._session.settings, []
        actions: dict[str, Callable[[], object]] = {}
        if self._source and (maker := provenance_of(self._source)):
            scores, count = self._scores, format_count(len(self._source.chunk_spans.start), "chunk")
            score = (
                f", F1 {format_score(scores.overall.f1, 1)} against {scores.against}"
                if scores
                else ""
            )
            parts.append(f"{maker}: {count}{score}.")
            actions["Details…"] = self.show_details
            if maker.chunker == "crf":
                actions["Train again…"] = partial(self.choose, "crf")
            else:
                actions["Edit the grammar…"] = partial(self.edit_grammar, maker.chunker)
        if self._is_base and settings.chunks:
            parts.append(_AS_UNITS if settings.strategy == "units" else _TAKEN_LITERALLY)
        self._notices.post(_TOPIC, " ".join(parts), actions)
