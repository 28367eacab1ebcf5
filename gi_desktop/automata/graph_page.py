"""The Graph page: one or two automata, with the path of typed tags or of a clicked word."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from engine.data.dependencies.tree_algorithms import dependents
from engine.data.dependencies.treebank import DependencyTree
from engine.models.automata.automaton import CHILDREN, LEFT, SIDES, AutomatonKey, Symbols
from engine.models.automata.rule_bodies import RuleBody, dependent_bodies, phrase_bodies
from engine.support.formatting import truncate
from gi_desktop.automata.graph_pane import GraphPane
from gi_desktop.automata.page import AutomataPage, AutomatonSelection
from gi_desktop.automata.study import AutomataStudy, CorpusSamples
from gi_desktop.widgets import ElidedLabel, caption, column, label, plain_tooltip, row

_NOTHING = "ε"
_HOW_TO_READ = (
    "Follow the arrows from start. Each adds one symbol to the sequence, with its probability."
)


def _describe_automaton(data: CorpusSamples, key: AutomatonKey) -> str:
    """Describe in a sentence what an automaton models, with its commonest samples."""
    head, side = key
    subject = f"The children of {head}, in order"
    if side != CHILDREN:
        subject = f"What {head} takes on its {side}, nearest first"
    shares = (
        f"{' '.join(symbols) or 'nothing'} {count / data.counts[key]:.0%}"
        for symbols, count in data.commonest.get(key, ())
    )
    return f"{subject}: {', '.join(shares)}"


class GraphPage(AutomataPage):
    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__(focus)
        self._tree: DependencyTree | None = None
        self._key: AutomatonKey = focus.key
        self.panes = [GraphPane(focus, name) for name in ("Automaton", "Automaton to compare with")]
        self.gist = ElidedLabel()
        self.gist.setFont(label(bold=True).font())
        self.path = QLineEdit(clearButtonEnabled=True)
        self.path.setAccessibleName("Path")
        self.path.setToolTip(
            plain_tooltip(f"Tags with spaces between them. {_NOTHING} is no tag at all.")
        )
        self.words = QListWidget()
        self.words.setAccessibleName("Words of the current sentence")
        self.words.setFlow(QListWidget.Flow.LeftToRight)
        self.words.setHorizontalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.words.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        bar = self.words.horizontalScrollBar().sizeHint().height()
        self.words.setFixedHeight(2 * self.fontMetrics().height() + bar + 6)
        graphs = row(*((pane, 1) for pane in self.panes))
        graphs.setSpacing(10)
        layout = column(
            self.gist, (graphs, 1), row(caption("Path", self.path), self.path), self.words, margin=6
        )
        layout.setSpacing(4)
        self.setLayout(layout)
        self.path.textEdited.connect(self._typed)
        self.words.currentRowChanged.connect(self._word_chosen)

    def show_study(self, study: AutomataStudy) -> None:
        tree, key = study.data.tree_of(self.focus.session.current), self.focus.key
        if tree is not self._tree:
            self._show_words(tree)
        if key != self._key:
            self._key, body = key, self._body(study)
            if body and body[:2] == key:
                self.path.setText(" ".join(body.symbols) or _NOTHING)
            else:
                self.path.clear()
                self._forget_word()
        self._mark_dependents()
        self.gist.show_text(_describe_automaton(study.data, key), _HOW_TO_READ)
        order = "in order" if key[1] == CHILDREN else f"from the {key[0]} outwards"
        self.path.setPlaceholderText(f"Type tags, {order}, or click a word below")
        if self.is_new(study, key, self.path.text()):
            self.panes[1].setVisible(len(study.learned) > 1)
            self.layout().activate()  # type: ignore[union-attr]
            for pane, learned in zip(self.panes, study.learned, strict=False):
                pane.show_automaton(learned, key, self._symbols(learned.model.alphabet))

    def _symbols(self, alphabet: frozenset[str]) -> Symbols | None:
        spelled = {tag.casefold(): tag for tag in alphabet}
        typed = self.path.text().split()
        tags = (tag if tag in alphabet else spelled.get(tag.casefold(), tag) for tag in typed)
        return tuple(tag for tag in tags if tag != _NOTHING) if typed else None

    def _show_words(self, tree: DependencyTree | None) -> None:
        if self.words.currentRow() >= 0:
            self.path.clear()
        self._tree, metrics = tree, self.fontMetrics()
        with QSignalBlocker(self.words):
            self.words.clear()
            for word, tag in zip(tree.words, tree.tags, strict=True) if tree else ():
                lines = truncate(word, 24), tag
                item = QListWidgetItem("\n".join(lines), self.words)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                width = max(map(metrics.horizontalAdvance, lines)) + 12
                item.setSizeHint(QSize(width, 2 * metrics.height() + 4))
        usable = bool(tree and tree.heads)
        self.words.setEnabled(usable)
        flaw = f"This is a sentence with {tree.flaw}." if tree and not usable else ""
        self.words.setToolTip(plain_tooltip(flaw or "Click a word to light its path."))

    def _body(self, study: AutomataStudy) -> RuleBody | None:
        """Return the selected word's dependents on the chosen side, or its phrase's children."""
        tree, word = self._tree, self.words.currentRow()
        if not tree or not tree.heads or word < 0:
            return None
        if not study.data.source.phrases:
            return dependent_bodies(tree)[2 * word + (self.focus.key[1] != LEFT)]
        record = study.data.corpus.record(tree.index)
        parent = record.parents[record.overt_terminals()[tree.positions[word]]]
        return phrase_bodies(record, tree).get(parent)

    def _mark_dependents(self) -> None:
        tree, word, side = self._tree, self.words.currentRow(), self.focus.key[1]
        marked = []
        if tree and tree.heads and word >= 0 and side in SIDES:
            marked = dependents(tree.heads)[SIDES.index(side)][word]
        for at in range(self.words.count()):
            font = self.words.font()
            font.setUnderline(at in marked)
            self.words.item(at).setFont(font)

    def _forget_word(self) -> None:
        with QSignalBlocker(self.words):
            self.words.setCurrentRow(-1)

    def _typed(self) -> None:
        self._forget_word()
        self.refresh()

    def _word_chosen(self) -> None:
        if self.focus.study and (body := self._body(self.focus.study)):
            self._key = body[:2]
            self.path.setText(" ".join(body.symbols) or _NOTHING)
            self.focus.look_at(self._key)
