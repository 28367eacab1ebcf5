"""Commands that import annotations from another project or file, and compare annotators."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QRadioButton, QWidget

from engine.application.project.editor import AnnotationTask
from engine.application.project.importing import ImportedAnnotations, read_annotations
from engine.application.project.project import Project
from engine.support.formatting import format_count
from gi_desktop.commands.opening import summarise_problems
from gi_desktop.editing.annotators_dialog import AnnotatorsDialog
from gi_desktop.editing.edits import EditController
from gi_desktop.file_dialogs import choose_open_paths
from gi_desktop.messages import inform, show_dialog, show_failure
from gi_desktop.session import Session
from gi_desktop.widgets import column, label, row

Button = QDialogButtonBox.StandardButton


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, path: Path, imported: ImportedAnnotations, replaced: int
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import annotations")
        found = (
            f"{path.name} annotates {format_count(len(imported.annotations), 'sentence')} of ours."
        )
        if imported.unmatched:
            found += f" Another {imported.unmatched:,} match none of ours, and are left out."
        if imported.proposals:
            found += (
                f" {format_count(imported.proposals, 'tree')} that no person finished are left out."
            )
        self.theirs = QRadioButton("Keep them apart, under the &name")
        self.theirs.setChecked(True)
        self.name = QLineEdit(path.stem)
        self.name.setAccessibleName("Annotator's name")
        warning = (
            f" (this replaces yours in {format_count(replaced, 'sentence')})" if replaced else ""
        )
        self.mine = QRadioButton(f"Make them &my own corrections{warning}")
        buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.name.textChanged.connect(
            lambda name: buttons.button(Button.Ok).setEnabled(bool(name.strip()))
        )
        summary = label(f"{found} {summarise_problems(imported.problems)}", wrap=True)
        self.setLayout(column(summary, row(self.theirs, self.name), self.mine, buttons, margin=12))
        self.setMinimumWidth(480)


class ImportCommands:
    def __init__(self, window: QWidget, session: Session, edits: EditController) -> None:
        self._window, self._session, self._edits = window, session, edits

    def choose(self) -> None:
        choose_open_paths(self._window, "Import a project, treebank or chunk file", self._read)

    def compare(self, annotator: str = "") -> None:
        project = self._session.project
        if project and project.annotators:
            show_dialog(
                AnnotatorsDialog(
                    self._window,
                    project,
                    self._session.jobs,
                    self._edits,
                    annotator or project.annotators[0],
                )
            )
        else:
            how = "Bring in another person's project or file with File > Import annotations."
            inform(self._window, "This project has no other annotator.", how)

    def _read(self, paths: list[Path]) -> None:
        if project := self._session.project:
            self._session.jobs.start(
                "open",
                "Reading",
                lambda _: read_annotations(
                    paths[0],
                    project.corpus,
                    project.reading_options(),
                    trees=None if project.task is AnnotationTask.TREES else False,
                ),
                partial(self._ask_whose, project, paths[0]),
                partial(show_failure, self._window, f"{paths[0].name} cannot be imported."),
            )

    def _ask_whose(self, project: Project, path: Path, imported: ImportedAnnotations) -> None:
        mine = (project.corrections[at] for at in imported.annotations)
        replaced = sum(bool(said.chunks or said.tree) for said in mine)
        dialog = ImportDialog(self._window, path, imported, replaced)

        def take_in() -> None:
            name = dialog.name.text().strip() if dialog.theirs.isChecked() else None
            self._edits.run_in_bulk(
                lambda: project.import_annotations(imported, name),
                lambda _: self.compare(name) if name else None,
            )

        dialog.accepted.connect(take_in)
        show_dialog(dialog)
