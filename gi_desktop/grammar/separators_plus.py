"""The Grammar page for Separators+: its estimated word order and parts of speech, both editable."""

from functools import partial

from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QWidget

from engine.data.corpus.parts_of_speech import PartOfSpeech
from engine.data.corpus.word_order import OrderEstimate, RelativePosition
from engine.models.induction.separators_plus.model import PartOfSpeechEntry, SeparatorsPlusModel
from gi_desktop.session import Session
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, row

_BEFORE, _AFTER, _BOTH = RelativePosition
_AT_PAUSES = "{0:,} stand just after a pause, and {1:,} just before one."
# For each word-order parameter: its title, the typological name of each value, and a template for
# the counts behind the estimate.
_FINDINGS = {
    "verbs": (
        "Verb and object",
        {_BEFORE: "Verb first (VO)", _AFTER: "Verb last (OV)", _BOTH: "Verb second or last"},
        "{0:,} nouns follow a sentence's last verb, and {1:,} precede its first.",
    ),
    "adpositions": ("Adpositions", {_BEFORE: "Prepositions", _AFTER: "Postpositions"}, _AT_PAUSES),
    "modifiers": (
        "Adjective and noun",
        {_BEFORE: "Adjective first", _AFTER: "Noun first"},
        "{0:,} adjectives stand just before a noun, and {1:,} just after one.",
    ),
    "determiners": (
        "Determiner and noun",
        {_BEFORE: "Determiner first", _AFTER: "Noun first", _BOTH: "Either order"},
        _AT_PAUSES,
    ),
}
_ABOUT = (
    "The word order was estimated from the tags and the punctuation, without any tree. A pause is "
    "a comma, a stop or the edge of a sentence. If you know better, change it here."
)
_MOST_WORDS = 12


class SeparatorsPlusPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._entries: tuple[PartOfSpeechEntry, ...] = ()
        self.sides = {
            name: ValueComboBox(title, chosen=partial(self._set_option, name))
            for name, (title, _, _) in _FINDINGS.items()
        }
        self.evidence = {name: label(wrap=True) for name in _FINDINGS}
        grid = QGridLayout()
        grid.setColumnStretch(2, 1)
        grid.setHorizontalSpacing(14)
        for at, (name, (title, _, _)) in enumerate(_FINDINGS.items()):
            for place, each in enumerate(
                (label(title, bold=True), self.sides[name], self.evidence[name])
            ):
                grid.addWidget(each, at, place)
        self.special = label(wrap=True)
        headings = ("Tag", "Count", "Taken as", "Decided by", "Commonest words")
        self.table = TextTable("Tags and their parts of speech", headings)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        parts = [(part, str(part), "") for part in PartOfSpeech]
        self.part = ValueComboBox("Part of speech", parts, self._move)
        self.reset = button("Undo all my changes", lambda: session.change(options={}))
        moving = row(caption("Take the &selected tags as", self.part), self.part, None, self.reset)
        about = label(_ABOUT, wrap=True)
        self.setLayout(column(about, grid, self.special, (self.table, 1), moving, margin=10))

    def show_model(self, model: SeparatorsPlusModel) -> None:
        options = self._session.settings.method_options()
        for name in _FINDINGS:
            self._show_finding(name, getattr(model.found, name), options.chosen_side(name))
        uses = (
            ("Adpositions that mostly join a noun to a noun", model.linkers),
            ("Adpositions that mostly open a clause", model.subordinators),
            ("Pronouns that mostly open a relative clause", model.relatives),
        )
        self.special.setText(
            "\n".join(
                f"{title}: {', '.join(words[:_MOST_WORDS])}" for title, words in uses if words
            )
        )
        selected = {self._entries[at].tag for at in self.table.selected_rows()[:1]}
        self._entries = model.tags
        self.table.show_rows(
            [
                (each.tag, each.frequency, str(each.part), each.source, each.examples)
                for each in model.tags
            ]
        )
        for at, entry in enumerate(model.tags):
            if entry.tag in selected:
                self.table.select_row(at)
        self.reset.setEnabled(bool(self._session.settings.options))
        self._show_selection()

    def _show_finding(
        self, name: str, found: OrderEstimate, chosen: RelativePosition | None
    ) -> None:
        _, titles, counted = _FINDINGS[name]
        own = [(str(side), title, "") for side, title in titles.items()]
        self.sides[name].offer([("auto", f"{titles[found.side]}, as found", ""), *own])
        self.sides[name].show_value(str(chosen or "auto"))
        self.evidence[name].setText(counted.format(found.before, found.after))

    def _show_selection(self) -> None:
        rows = self.table.selected_rows()
        self.part.setEnabled(bool(rows))
        if rows:
            self.part.show_value(self._entries[rows[0]].part)

    def _set_option(self, name: str, value: str) -> None:
        """Set one option. ``direction`` sets two sides at once, so it is replaced by those."""
        now = self._session.settings.method_options()
        options = {each: str(side) for each in _FINDINGS if (side := now.chosen_side(each))}
        options |= {"parts": " ".join(now.parts), name: value}
        self._session.change(options={k: v for k, v in options.items() if v not in ("", "auto")})

    def _move(self, part: PartOfSpeech) -> None:
        parts = self._session.settings.method_options().chosen_parts()
        parts.update((self._entries[at].tag, part) for at in self.table.selected_rows())
        self._set_option("parts", " ".join(f"{tag}={each}" for tag, each in parts.items()))
