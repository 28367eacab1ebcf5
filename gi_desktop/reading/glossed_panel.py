"""The reading options for glossed text: each tier's role, and words or morphemes as leaves.

A tier may also be a marker or a column, depending on the format.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from PySide6.QtWidgets import QComboBox, QGridLayout, QRadioButton

from engine.data.formats.excerpts import FileExcerpt
from engine.data.formats.glossed.roles import Roles
from engine.data.formats.glossed.survey import DOCUMENTS, TierSurvey, parse_documents, survey_tiers
from engine.data.formats.options import ROLES, ReadingOptions
from engine.support.formatting import truncate
from gi_desktop.jobs import Jobs
from gi_desktop.reading.panel import ReadingPanel
from gi_desktop.widgets import ValueComboBox, caption, column, label, plain_tooltip, row

_COLUMNS = 3


class GlossedPanel(ReadingPanel):
    """``choices`` has a combo box for each role, whose value is a tuple of tier names."""

    def __init__(
        self, excerpts: Sequence[FileExcerpt], options: ReadingOptions, jobs: Jobs
    ) -> None:
        super().__init__(excerpts, options, jobs)
        self._jobs, self._given = jobs, options
        self._chosen: Roles | None = None
        texts = [(each.format, each.text) for each in excerpts]
        self._documents = cache(partial(parse_documents, texts))
        kinds = [DOCUMENTS[each.format] for each in excerpts if each.format in DOCUMENTS]
        self._defaults = kinds[0].defaults
        self.choices: dict[str, ValueComboBox] = {}
        grid = QGridLayout()
        for at, role in enumerate(r for r in ROLES if any(r in kind.roles for kind in kinds)):
            title = ROLES[role].capitalize()
            box = self.choices[role] = ValueComboBox(title, chosen=partial(self._choose, role))
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.setMinimumContentsLength(12)
            line, place = divmod(at, _COLUMNS)
            grid.addWidget(caption(title, box), line, 2 * place)
            grid.addWidget(box, line, 2 * place + 1)
            grid.setColumnStretch(2 * place + 1, 1)
        self.words, self.morphemes = QRadioButton("&Words"), QRadioButton("&Morphemes")
        self.words.setToolTip(plain_tooltip("Morphemes and glosses stand under each word."))
        self.morphemes.setToolTip(
            plain_tooltip("A phrase can then hold part of a word, such as a clitic.")
        )
        (self.morphemes if options.leaves == "morphemes" else self.words).setChecked(True)
        self.morphemes.toggled.connect(self.changed)
        about = f"What each {kinds[0].noun} holds is a guess. Correct it if the preview is wrong."
        leaves = row(label("Build the trees on"), self.words, self.morphemes, None)
        self.setLayout(column(label(about, wrap=True), grid, leaves))
        self.setFocusProxy(next(iter(self.choices.values())))
        self._survey()

    def apply(self, options: ReadingOptions) -> ReadingOptions:
        options = replace(options, leaves="morphemes" if self.morphemes.isChecked() else "words")
        if self._chosen is None:
            return options
        tiers = (f"{role}={name}" for role, names in self._chosen.items() for name in names or [""])
        return replace(options, tiers=tuple(tiers))

    def _choose(self, role: str, names: tuple[str, ...]) -> None:
        # A tier can have only one role, so remove any earlier choice that uses it.
        others = (self._chosen or {}).items()
        self._chosen = {r: n for r, n in others if not {*n} & {*names}} | {role: list(names)}
        self._survey()
        self.changed.emit()

    def _survey(self) -> None:
        documents, options = self._documents, self.apply(self._given)
        self._jobs.start("tiers", "", lambda _: survey_tiers(documents(), options), self._offer)

    def _offer(self, survey: TierSurvey) -> None:
        def title(name: str) -> str:
            return survey.tiers.get(name, (name,))[0]

        singles = [
            ((name,), f"{shown}   \u2068{truncate(example, 32)}\u2069", truncate(example, 300))
            for name, (shown, example) in survey.tiers.items()
        ]
        for role, box in self.choices.items():
            names = tuple(survey.roles.get(role, ()))
            is_listed = len(names) < 2 and all(name in survey.tiers for name in names)
            several = [] if is_listed else [(names, ", ".join(map(title, names)), "")]
            box.offer([((), self._defaults.get(role, "none"), ""), *several, *singles])
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
            box.show_value(names)
        if self._chosen is None:
            # Start from the choices that apply here. The project's may name other files' tiers.
            self._chosen = survey.chosen
            if self.apply(self._given).tiers != self._given.tiers:
                self.changed.emit()
