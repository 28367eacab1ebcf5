"""The catalogue's three slow tasks, each started as a job that can be stopped."""

import tempfile
from functools import partial
from pathlib import Path

from engine.data.catalogue.downloader import PackageListing, download, fetch_listings
from engine.data.catalogue.errors import CatalogueError
from engine.data.catalogue.installed import InstalledCorpus, NltkLibrary, scan_library
from engine.data.catalogue.job import CatalogueJob
from engine.support.progress import Report


def start_scan() -> CatalogueJob[NltkLibrary]:
    """Start looking through the user's NLTK data folders. This needs no network."""
    return CatalogueJob(_scan)


def start_fetching_listings(
    index_url: str | None = None,
) -> CatalogueJob[dict[str, PackageListing]]:
    """Start reading the index of downloads."""
    return CatalogueJob(partial(_fetch_listings, index_url))


def start_download(
    package_id: str, data_folder: Path, index_url: str | None = None
) -> CatalogueJob[InstalledCorpus]:
    """Start a download that ends up in `data_folder` whole or not at all."""
    try:
        data_folder.mkdir(mode=0o755, parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".download-", dir=data_folder))
    except OSError as error:
        raise CatalogueError.cannot_save(data_folder, error) from error
    return CatalogueJob(partial(download, package_id, data_folder, scratch, index_url), scratch)


def _scan(_report: Report) -> NltkLibrary:
    return scan_library()


def _fetch_listings(index_url: str | None, _report: Report) -> dict[str, PackageListing]:
    return fetch_listings(index_url)
