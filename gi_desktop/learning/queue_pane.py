"""The review queue pane: the sentences to correct next, least certain first or in random order."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.application.review.queue import DEFAULT_ORDER, build_review_queue
from engine.models.supervision.annotation import Status
from engine.support.arrays import Floats, Longs
from gi_desktop.learning.location_table import CorpusLocation, LocationTable, span_text
from gi_desktop.session import Session
from gi_desktop.widgets import ValueComboBox, button

_JOB, _TITLE = "review queue", "the review queue"
_LISTED, _RENEWED_AFTER, _ERRORS = 200, 10, 2
_ORDERS = (
    ("queue", "Least sure first", "Short and varied at first, with the most expected mistakes."),
    ("random", "Random order", "A fair sample of the corpus, which takes fewer edits."),
)


class ReviewQueuePane(LocationTable):
    def __init__(self, session: Session, go: Callable[[CorpusLocation], None]) -> None:
        super().__init__("Correct next", ("#", "Words", "Likely errors", "Sentence"), go)
        self._session = session
        self._sentences = np.zeros(0, np.int64)
        self._done_then = 0
        self.order = ValueComboBox("Order of the queue", _ORDERS, lambda _: self.refresh())
        self.order.show_value(DEFAULT_ORDER)
        self.start = button(
            "Start", self._start, "List these sentences in this order. Enter finishes each."
        )
        self.open.hide()
        self.header.addWidget(self.order)
        self.header.addWidget(self.start)
        session.result_changed.connect(self._rerank_if_due)
        session.model_changed.connect(self._rerank_if_due)

    def say(self, hint: str) -> None:
        super().say(hint)
        self.start.setEnabled(False)

    def refresh(self) -> None:
        state, result, order = self._session.state, self._session.visible, self.order.value
        if state and result and (model := result.model):
            self._done_then = self._done()
            self._session.jobs.start(
                _JOB,
                "Choosing sentences",
                partial(
                    build_review_queue,
                    result.scope,
                    state.settings,
                    model,
                    state.corrections,
                    order,
                ),
                self._arrived,
            )

    def stop(self) -> None:
        self._session.jobs.drop(_JOB)

    def _done(self) -> int:
        said = self._session.state.annotations.annotations if self._session.state else {}
        return sum(annotation.status is Status.DONE for annotation in said.values())

    def _is_in_use(self) -> bool:
        return self._session.list_filter is not None and self._session.list_filter[0] == _TITLE

    def _rerank_if_due(self) -> None:
        """While the user works through the queue, rank it again after every few done sentences."""
        if self._is_in_use() and self._done() >= self._done_then + _RENEWED_AFTER:
            self.refresh()

    def _arrived(self, queue: tuple[Longs, Floats]) -> None:
        session = self._session
        if session.state is None:
            return
        text, self._sentences = session.state.corpus.text, queue[0][:_LISTED]
        rows = [
            (at + 1, int(text.content_lengths[at]), doubt or None, span_text(text, at))
            for at, doubt in zip(self._sentences.tolist(), queue[1].tolist(), strict=False)
        ]
        # An untrained model gives no error estimates. Set the column's visibility first, because a
        # hidden column's width cannot be fitted.
        self.table.setColumnHidden(_ERRORS, not any(each[_ERRORS] for each in rows))
        places = [(at, 0, 1) for at in self._sentences.tolist()]
        self.show_rows(rows, places, "Every sentence is done, or has all its chunks from a source.")
        self.start.setEnabled(bool(rows))
        if self._is_in_use() and session.current is not None:
            # Keep the sentence that is being corrected in the list, at its head.
            others = self._sentences[self._sentences != session.current]
            session.show_only(_TITLE, np.append(session.current, others))

    def _start(self) -> None:
        self._session.show_only(_TITLE, self._sentences)
        self._go((int(self._sentences[0]), 0, 1))
