"""Corpora in the user's NLTK data folders, and those that NLTK's downloader can add."""

from engine.data.catalogue.downloader import PackageListing
from engine.data.catalogue.errors import CatalogueError
from engine.data.catalogue.installed import InstalledCorpus, NltkLibrary, find_installed
from engine.data.catalogue.job import CatalogueJob
from engine.data.catalogue.known import KNOWN_CORPORA, CorpusDescription
from engine.data.catalogue.tasks import start_download, start_fetching_listings, start_scan

__all__ = [
    "KNOWN_CORPORA",
    "CatalogueError",
    "CatalogueJob",
    "CorpusDescription",
    "InstalledCorpus",
    "NltkLibrary",
    "PackageListing",
    "find_installed",
    "start_download",
    "start_fetching_listings",
    "start_scan",
]
