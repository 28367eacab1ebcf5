"""The catalogue's three slow tasks, each started as a job that can be stopped."""

import tempfile
from functools import partial
from pathlib import Path

from engine.catalogue.downloader import Offer, download, fetch_offers
from engine.catalogue.errors import CatalogueError
from engine.catalogue.installed import InstalledCorpus, Library, survey_library
from engine.catalogue.job import Job
from engine.progress import Report


def start_survey() -> Job[Library]:
    """Start looking through the user's NLTK data folders. This needs no network."""
    return Job(_survey)


def start_fetching_offers(index_url: str | None = None) -> Job[dict[str, Offer]]:
    """Start reading the index of downloads."""
    return Job(partial(_fetch_offers, index_url))


def start_download(
    package_id: str, data_folder: Path, index_url: str | None = None
) -> Job[InstalledCorpus]:
    """Start a download that ends up in `data_folder` whole or not at all."""
    try:
        data_folder.mkdir(mode=0o755, parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".download-", dir=data_folder))
    except OSError as error:
        raise CatalogueError.cannot_save(data_folder, error) from error
    return Job(partial(download, package_id, data_folder, scratch, index_url), scratch)


def _survey(_report: Report) -> Library:
    return survey_library()


def _fetch_offers(index_url: str | None, _report: Report) -> dict[str, Offer]:
    return fetch_offers(index_url)
