"""Read NLTK's index and fetch packages with NLTK's own downloader."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.error import HTTPError

from engine.data.catalogue.errors import CatalogueError
from engine.data.catalogue.installed import InstalledCorpus, find_installed
from engine.data.catalogue.known import KNOWN_CORPORA
from engine.support.progress import Progress, Report, silent

OFFLINE = (
    "NLTK’s download site could not be reached. Check your internet connection and try again. "
    "Corpora already on this computer still open."
)
PROXY_REFUSED = (
    "This computer reaches the internet through a proxy, which NLTK’s downloader refuses to use. "
    "Show the technical cause below to whoever looks after your network."
)
SITE_ERROR = "NLTK’s download site answered with an error. Try again later."
BAD_INDEX = (
    "The list of downloads could not be understood. If this network has a sign-in page, "
    "sign in with your browser first. Otherwise try again later."
)
NOT_OFFERED = "NLTK’s download site does not offer this corpus now."
INTERRUPTED = (
    "The download did not finish, and nothing was kept. "
    "Check your internet connection and free disk space, then try again."
)
DAMAGED = "The corpus arrived damaged, so it was thrown away. Try again later."
NO_SENTENCES = "The download does not hold the expected files, so it was thrown away."


@dataclass(frozen=True)
class PackageListing:
    """A package in NLTK's index. A field that the index does not give is None."""

    id: str
    size_bytes: int
    licence: str | None
    copyright: str | None
    author: str | None
    webpage: str | None


def fetch_listings(index_url: str | None = None) -> dict[str, PackageListing]:
    """Return, by package id, the readable corpora in an index: NLTK's own unless one is given."""
    _, packages = _read_index(index_url)
    return {
        package_id: PackageListing(
            id=package_id,
            size_bytes=package.size,
            licence=_stated(package, "license"),
            copyright=_stated(package, "copyright"),
            author=_stated(package, "author"),
            webpage=_stated(package, "webpage"),
        )
        for package_id, package in packages.items()
    }


def download(
    package_id: str,
    data_folder: Path,
    scratch: Path,
    index_url: str | None = None,
    report: Report = silent,
) -> InstalledCorpus:
    """Fetch a package into `scratch`, and move it into `data_folder` once it is known to be whole.

    The two folders must be on one file system. The caller removes `scratch`.
    """
    from nltk.downloader import ErrorMessage, ProgressMessage

    downloader, packages = _read_index(index_url)
    if package_id not in packages:
        raise CatalogueError(NOT_OFFERED)
    package = packages[package_id]
    for event in downloader.incr_download(package, str(scratch)):
        if isinstance(event, ProgressMessage):
            report(Progress(f"{event.progress:.0f}%", share=event.progress / 100))
        elif isinstance(event, ErrorMessage):
            cause = str(event.message)
            in_transit = cause.startswith("Error downloading")
            raise CatalogueError(INTERRUPTED if in_transit else DAMAGED, cause)
    # Older versions of NLTK compare the checksum only when asked.
    if downloader.status(package, str(scratch)) != downloader.INSTALLED:
        raise CatalogueError(DAMAGED, "The checksum differs from the one in the index.")
    if _installed_in(scratch, package_id) is None:
        raise CatalogueError(NO_SENTENCES)
    _move_into_place(package_id, scratch / "corpora", data_folder / "corpora")
    if (corpus := _installed_in(data_folder, package_id)) is None:
        raise CatalogueError(NO_SENTENCES)
    return corpus


def _read_index(index_url: str | None) -> tuple[Any, dict[str, Any]]:
    """Return NLTK's downloader, and those of its packages that we can read."""
    from nltk.downloader import Downloader

    downloader = Downloader(server_index_url=index_url)
    try:
        packages = list(downloader.packages())
    except HTTPError as error:
        raise CatalogueError(SITE_ERROR, str(error)) from error
    except OSError as error:
        message = PROXY_REFUSED if "proxied fetch" in str(error) else OFFLINE
        raise CatalogueError(message, str(error)) from error
    except (SyntaxError, ValueError, TypeError) as error:
        raise CatalogueError(BAD_INDEX, str(error)) from error
    if not packages:
        raise CatalogueError(BAD_INDEX, "The index lists no packages.")
    readable = {known.id for known in KNOWN_CORPORA}
    return downloader, {package.id: package for package in packages if package.id in readable}


def _stated(package: object, term: str) -> str | None:
    text = " ".join(str(getattr(package, term, "")).split())
    # NLTK writes "Unknown" where the index is silent.
    return None if text in ("", "Unknown") else text


def _installed_in(data_folder: Path, package_id: str) -> InstalledCorpus | None:
    corpora = find_installed([data_folder])
    return next((corpus for corpus in corpora if corpus.description.id == package_id), None)


def _move_into_place(package_id: str, source: Path, target: Path) -> None:
    try:
        target.mkdir(mode=0o755, exist_ok=True)
        (source / f"{package_id}.zip").replace(target / f"{package_id}.zip")
        # A folder that is there already may hold the user's own files.
        if (source / package_id).is_dir() and not (target / package_id).exists():
            (source / package_id).rename(target / package_id)
    except OSError as error:
        raise CatalogueError.cannot_save(target, error) from error
