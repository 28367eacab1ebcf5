import multiprocessing
import subprocess
import sys
import time
from urllib.error import HTTPError, URLError

import pytest

from engine.data import catalogue
from engine.data.catalogue import CatalogueError, downloader, find_installed
from engine.support.worker_processes import WORKERS
from tests.nltk_site import (
    CHUNKS,
    TREE,
    TREEBANK,
    LocalSite,
    needs_pipes,
    write_folder,
    write_zip,
)


@pytest.fixture
def site(tmp_path, monkeypatch):
    for worker in WORKERS.values():
        worker.stop()
    yield LocalSite(tmp_path, monkeypatch)
    assert multiprocessing.active_children() == []


def finish(job):
    while not job.poll():
        time.sleep(0.02)
    return job.result()


def paths_by_id(*data_folders):
    return {corpus.description.id: list(corpus.paths) for corpus in find_installed(data_folders)}


def test_the_penn_sample_opens_as_its_combined_folder_even_inside_a_zip(tmp_path):
    archive = write_zip(tmp_path / "corpora", "treebank", TREEBANK)
    assert paths_by_id(tmp_path) == {"treebank": [archive / "treebank" / "combined"]}


def test_an_unzipped_copy_and_an_earlier_data_folder_win(tmp_path):
    write_zip(tmp_path / "first/corpora", "treebank", TREEBANK)
    folder = write_folder(tmp_path / "first/corpora", "treebank", TREEBANK)
    write_folder(tmp_path / "second/corpora", "treebank", TREEBANK)
    found = paths_by_id(tmp_path / "absent", tmp_path / "first", tmp_path / "second")
    assert found == {"treebank": [folder / "combined"]}


def test_only_data_files_are_opened(tmp_path):
    corpora = tmp_path / "corpora"
    chunks = write_folder(corpora, "conll2000", CHUNKS)
    brown = write_folder(corpora, "brown", {"ca01": "Otters/nns", "cats.txt": "ca01 news"})
    spanish = write_folder(corpora, "cess_esp", {"a.tbf": TREE})
    own = write_folder(corpora, "ptb", {"WSJ/00/A.MRG": TREE, "._A.MRG": "", "allcats.txt": ""})
    assert paths_by_id(tmp_path) == {
        "conll2000": [chunks / "test.txt", chunks / "train.txt"],
        "brown": [brown / "ca01"],
        "cess_esp": [spanish],
        "ptb": [own / "WSJ/00/A.MRG"],
    }


def test_word_lists_empty_folders_and_broken_zips_are_passed_over(tmp_path):
    write_folder(tmp_path / "corpora", "stopwords", {"english": "the"})
    (tmp_path / "corpora/brown").mkdir()
    (tmp_path / "corpora/treebank.zip").write_text("cut short")
    assert paths_by_id(tmp_path) == {}


def test_importing_the_catalogue_does_not_import_nltk():
    check = "import sys, engine.data.catalogue; sys.exit('nltk' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_offers_are_the_readable_packages_with_their_terms(site):
    site.publish("treebank", TREEBANK, license="Research   only.", copyright="The makers")
    site.publish("conll2000", CHUNKS)
    site.publish("stopwords", {"english": "the"})
    offers = finish(catalogue.start_fetching_listings(site.url))
    assert {name: (offer.licence, offer.copyright) for name, offer in offers.items()} == {
        "treebank": ("Research only.", "The makers"),
        "conll2000": (None, None),
    }


@pytest.mark.parametrize(
    "index",
    [
        "<html><p>Sign in",
        "<html><p>Sign in</p></html>",
        '<nltk_data><packages><package id="treebank"/></packages></nltk_data>',
    ],
)
def test_a_bad_index_is_explained(site, index):
    site.index.write_text(index)
    with pytest.raises(CatalogueError, match="could not be understood"):
        finish(catalogue.start_fetching_listings(site.url))


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        (URLError("Temporary failure in name resolution"), downloader.OFFLINE),
        (TimeoutError("timed out"), downloader.OFFLINE),
        (HTTPError("index.xml", 503, "Unavailable", None, None), downloader.SITE_ERROR),
        (PermissionError("refusing a proxied fetch"), downloader.PROXY_REFUSED),
    ],
)
def test_network_failures_are_told_apart(tmp_path, monkeypatch, failure, message):
    def fail(*arguments, **options):
        raise failure

    monkeypatch.setattr("nltk.downloader.urlopen", fail)
    with pytest.raises(CatalogueError) as caught:
        downloader.fetch_listings((tmp_path / "index.xml").as_uri())
    assert (caught.value.message, caught.value.cause) == (message, str(failure))


def test_a_download_spares_a_folder_that_is_already_there(site):
    site.publish("treebank", TREEBANK)
    own = write_folder(site.data / "corpora", "treebank", {"notes.txt": "mine"})
    corpus = finish(catalogue.start_download("treebank", site.data, site.url))
    assert corpus.paths == (site.data / "corpora/treebank.zip/treebank/combined",)
    assert [path.name for path in own.iterdir()] == ["notes.txt"]


def test_a_package_without_the_expected_files_is_not_kept(site):
    site.publish("treebank", {"README": "Moved."})
    with pytest.raises(CatalogueError, match="expected files"):
        finish(catalogue.start_download("treebank", site.data, site.url))
    assert site.contents() == []


def test_a_package_that_cannot_be_fetched_leaves_nothing(site):
    site.publish("treebank", TREEBANK).unlink()
    with pytest.raises(CatalogueError, match="did not finish"):
        finish(catalogue.start_download("treebank", site.data, site.url))
    assert site.contents() == []


def test_a_folder_that_cannot_be_made_is_named(site):
    (site.data / "file").touch()
    with pytest.raises(CatalogueError, match=r"Nothing can be saved in .*file"):
        catalogue.start_download("treebank", site.data / "file", site.url)


def test_a_dropped_job_cleans_up_after_itself(site):
    site.publish("treebank", TREEBANK)
    job = catalogue.start_download("treebank", site.data, site.url)
    assert site.contents() != []
    del job
    assert site.contents() == []


@needs_pipes
def test_a_stalled_download_times_out_and_leaves_nothing(site, monkeypatch):
    with site.publish_stalling_treebank():
        job = catalogue.start_download("treebank", site.data, site.url)
        while not site.has_half_a_file():
            assert not job.poll()
            time.sleep(0.02)
        monkeypatch.setattr("engine.data.catalogue.job.SILENCE_LIMIT_SECONDS", 0.2)
        with pytest.raises(CatalogueError, match="No answer came in time"):
            finish(job)
    assert site.contents() == []
