"""Find the readable corpora in NLTK data folders, unzipped or not."""

import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from engine.data.catalogue.known import CorpusDescription, describe


@dataclass(frozen=True)
class InstalledCorpus:
    """A corpus on this computer."""

    description: CorpusDescription
    location: Path
    """The package's folder or zip file."""
    paths: tuple[Path, ...]
    """What to open. A path may continue inside the zip file."""


@dataclass(frozen=True)
class NltkLibrary:
    """The corpora that the user has installed, and the folder where NLTK would put more."""

    corpora: tuple[InstalledCorpus, ...]
    download_folder: Path


def scan_library() -> NltkLibrary:
    """Look through every folder on NLTK's data path, without touching the network."""
    import nltk.data
    from nltk.downloader import Downloader

    folders = [Path(folder) for folder in nltk.data.path]
    return NltkLibrary(find_installed(folders), Path(Downloader().default_download_dir()))


def find_installed(data_folders: Iterable[Path]) -> tuple[InstalledCorpus, ...]:
    """List each corpus once: an earlier data folder wins, and an unzipped copy wins over a zip."""
    found: dict[str, InstalledCorpus] = {}
    for data_folder in data_folders:
        try:
            locations = sorted((data_folder / "corpora").iterdir())
        except OSError:
            continue
        for location in locations:
            package_id = location.name.removesuffix(".zip")
            if package_id not in found and (corpus := _inspect(location, describe(package_id))):
                found[package_id] = corpus
    return tuple(found.values())


def _inspect(location: Path, description: CorpusDescription) -> InstalledCorpus | None:
    try:
        root, names = _list_files(location)
    except (OSError, zipfile.BadZipFile):
        return None
    data_files = sorted(
        name
        for name in names
        if re.fullmatch(description.file_pattern, name) and not Path(name).name.startswith(".")
    )
    if not data_files:
        return None
    to_open = data_files if description.folder is None else [description.folder]
    return InstalledCorpus(description, location, tuple(root / name for name in to_open))


def _list_files(location: Path) -> tuple[Path, list[str]]:
    """Return a package's own folder, and its files as paths below that."""
    if location.is_dir():
        files = (path for path in location.rglob("*") if path.is_file())
        return location, [path.relative_to(location).as_posix() for path in files]
    if location.suffix != ".zip":
        return location, []
    prefix = f"{location.stem}/"
    with zipfile.ZipFile(location) as archive:
        members = [name for name in archive.namelist() if name.startswith(prefix)]
    return location / location.stem, [name.removeprefix(prefix) for name in members]
