"""File dialogs for opening and saving, which start in the folder that was last used."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from gi_desktop.jobs import Jobs
from gi_desktop.messages import show_dialog, show_failure
from gi_desktop.preferences import Preferences

_READ, _WRITTEN = "folders/read", "folders/written"


def _last_folder(*keys: str) -> str:
    """Return the first existing folder among those stored under the preference ``keys``.

    The fallbacks are the folder of the most recent corpus, and then the user's home.
    """
    preferences = Preferences()
    latest = [str(paths[0].parent) for paths in preferences.recent()[:1]]
    return next(filter(os.path.isdir, [*map(preferences.text, keys), *latest]), str(Path.home()))


def choose_open_paths(
    parent: QWidget,
    title: str,
    chosen: Callable[[list[Path]], object],
    mode: QFileDialog.FileMode = QFileDialog.FileMode.ExistingFile,
) -> None:
    """Show an Open dialog without blocking, and call ``chosen`` with the selected paths."""

    def accepted() -> None:
        paths = [Path(name) for name in dialog.selectedFiles()]
        Preferences().set(_READ, str(paths[0].parent))
        chosen(paths)

    dialog = QFileDialog(parent, title, _last_folder(_READ))
    dialog.setFileMode(mode)
    dialog.accepted.connect(accepted)
    show_dialog(dialog)


def choose_save_path(
    parent: QWidget,
    title: str,
    name: str,
    kinds: Mapping[str, str],
    chosen: Callable[[Path], object],
) -> None:
    """Show a Save dialog without blocking.

    Args:
        name: The suggested file name.
        kinds: The title of each file type, by extension. A file name with no extension gets that of
            the selected type.
        chosen: Called with the path, unless the user cancels.
    """

    def accepted() -> None:
        path = Path(dialog.selectedFiles()[0])
        Preferences().set(_WRITTEN, str(path.parent))
        chosen(path)

    extensions = {f"{kind} (*{extension})": extension for extension, kind in kinds.items()}
    dialog = QFileDialog(parent, title, _last_folder(_WRITTEN, _READ))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(extensions))
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.selectFile(name)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(extensions[kind]))
    dialog.accepted.connect(accepted)
    show_dialog(dialog)


def save_in_a_job(
    parent: QWidget,
    jobs: Jobs,
    what: str,
    kinds: Mapping[str, str],
    save: Callable[[Path], object],
    saved: Callable[[str], object] = lambda _: None,
    name: str = "",
) -> None:
    """Ask where to save something, and write it in a background job.

    Args:
        what: A noun for titles and messages, such as "plot".
        kinds: The title of each file type, by extension.
        save: Writes the file. It runs off the UI thread.
        saved: Called afterwards with a message for the user.
        name: The suggested file name, without extension. By default it is ``what``.
    """

    def start(path: Path) -> None:
        jobs.start(
            f"export to {path}",
            f"Saving the {what}",
            lambda _: save(path),
            lambda _: saved(f"Saved the {what} as {path}"),
            partial(show_failure, parent, f"The {what} could not be saved."),
        )

    stem = "".join(letter if letter.isalnum() else "-" for letter in name or what)
    choose_save_path(parent, f"Save the {what}", stem, kinds, start)
