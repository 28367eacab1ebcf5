"""The Grammar tab: what the current method has learned."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabWidget

from engine.application.review.cross_validation import as_adaptive_learner
from engine.models.induction.adaptive.model import AdaptiveModel
from engine.models.induction.separators.model import SeparatorModel
from engine.models.induction.separators_plus.model import SeparatorsPlusModel
from engine.models.induction.smallest_grammar.model import SmallestGrammar
from engine.models.induction.span import SpanModel
from engine.models.induction.unsuparse.merging import MergingModel
from engine.models.induction.unsuparse.model import RuleModel
from engine.models.induction.word_classes import WordClassModel
from gi_desktop.grammar.em_page import em_pages
from gi_desktop.grammar.separators import SeparatorsPage
from gi_desktop.grammar.separators_plus import SeparatorsPlusPage
from gi_desktop.grammar.smallest_grammar import SmallestGrammarPage
from gi_desktop.grammar.unsuparse_pairs import UnsuParsePairsPage
from gi_desktop.grammar.unsuparse_rules import UnsuParseRulesPage
from gi_desktop.grammar.word_classes import WordClassesPage
from gi_desktop.learning import ProductionsPage
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.widgets import label

_NO_GRAMMAR = "These trees come with no grammar. Choose another method, such as Separators."


class GrammarTab(LazyPage, QTabWidget):
    """``pages`` has a widget with ``show_model`` for each type of model that has a grammar."""

    def __init__(self, session: Session) -> None:
        super().__init__(documentMode=True, tabBarAutoHide=True)
        self.setAccessibleName("Grammar")
        self._session = session
        self.hint = label(wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.pages: dict[type, Any] = {
            SeparatorModel: SeparatorsPage(session),
            SeparatorsPlusModel: SeparatorsPlusPage(session),
            MergingModel: UnsuParsePairsPage(),
            RuleModel: UnsuParseRulesPage(session),
            SmallestGrammar: SmallestGrammarPage(),
            **dict.fromkeys((AdaptiveModel, SpanModel), ProductionsPage(session)),
            **em_pages(session),
        }
        self.word_classes = WordClassesPage()
        self._stack = QStackedWidget()
        for page in (self.hint, *dict.fromkeys(self.pages.values())):
            self._stack.addWidget(page)
        self.addTab(self._stack, "What the method learned")
        session.result_changed.connect(self.refresh)

    @property
    def page(self) -> Any:
        return self._stack.currentWidget()

    def fill(self) -> None:
        result = self._session.result
        model = result.induction.model if result and result.induction else None
        if adaptive := as_adaptive_learner(model):
            model = adaptive.model
        if isinstance(model, WordClassModel):
            self.word_classes.show_model(model)
            if self.count() == 1:
                self.addTab(self.word_classes, "Word classes")
            model = model.inner
        else:
            self.removeTab(1)
        page = self.pages.get(type(model))
        if page:
            page.show_model(model)
        elif result is None:
            self.hint.setText("Open a corpus to see the grammar that is learned from it.")
        else:
            self.hint.setText(result.error_message or _NO_GRAMMAR)
        self._stack.setCurrentWidget(page or self.hint)
