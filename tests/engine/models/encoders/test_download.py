"""Downloading an encoder from a stand-in hub."""

import json
import shutil
from types import SimpleNamespace

import numpy as np
import pytest

from engine import Project, Settings, sample_corpus
from engine.models.encoders.download import describe_encoder, download_encoder
from engine.models.encoders.locations import EncoderError, find_encoder
from engine.support.progress import Cancelled, Monitor
from tests.model_hub import NAME, serving

SHAPE = {"hidden_size": 8, "num_hidden_layers": 1, "num_attention_heads": 1}
CONFIG = {"model_type": "bert", "max_position_embeddings": 16, **SHAPE}
WEIGHTS = np.random.default_rng(0).bytes(5_000_000)


@pytest.fixture
def hub(monkeypatch):
    files = {"config.json": json.dumps(CONFIG).encode(), "tokenizer.json": b"{}"}
    with serving({**files, "model.safetensors": WEIGHTS}) as served:
        monkeypatch.setenv("HF_ENDPOINT", served.address)
        yield served


def test_size_and_licence_are_known_before_anything_is_fetched(hub):
    offer = describe_encoder(NAME)
    assert (offer.size, offer.licence) == (sum(map(len, hub.files.values())), "cc-by-4.0")
    assert not hub.ranges


def test_a_cancelled_or_broken_download_goes_on_where_it_stopped(hub):
    heard = []
    with pytest.raises(Cancelled):
        download_encoder(NAME, Monitor(heard.append, lambda: "1 of 5 MB" in heard))
    hub.cut_after = 1_000_000
    with pytest.raises(EncoderError, match="goes on from there"):
        download_encoder(NAME)
    assert find_encoder(NAME) is None
    hub.cut_after = None
    assert (download_encoder(NAME) / "model.safetensors").read_bytes() == WEIGHTS
    assert hub.ranges == [0, 2 << 20, (2 << 20) + 1_000_000]
    assert download_encoder(NAME) == find_encoder(NAME) and len(hub.ranges) == 3


def test_damaged_weights_are_thrown_away(hub):
    hub.corrupts = True
    with pytest.raises(EncoderError, match="arrived damaged"):
        download_encoder(NAME)
    hub.corrupts = False
    assert download_encoder(NAME) and hub.ranges == [0, 0]


def test_a_full_disk_is_found_out_first(hub, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1_000_000))
    with pytest.raises(EncoderError, match="needs 4 MB more"):
        download_encoder(NAME)
    assert not hub.ranges


def test_an_unsupported_model_is_refused_before_its_weights(hub):
    hub.files["config.json"] = json.dumps({**CONFIG, "model_type": "t5"}).encode()
    with pytest.raises(EncoderError, match="type t5 are not supported"):
        download_encoder(NAME)
    del hub.files["model.safetensors"]
    with pytest.raises(EncoderError, match=r"has no model\.safetensors"):
        download_encoder(NAME)
    with pytest.raises(EncoderError, match="no public model of that name"):
        download_encoder("nobody/nothing")
    assert not hub.ranges


def test_no_network_is_said_plainly(monkeypatch):
    with serving({}) as gone:
        monkeypatch.setenv("HF_ENDPOINT", gone.address)
    with pytest.raises(EncoderError, match="could not be reached"):
        download_encoder(NAME)


def test_stored_settings_download_nothing(hub):
    project = Project.create(None, sample_corpus()[:9])
    project.use(project.scope, Settings(method="span", options={"encoder": NAME}))
    assert "is not on this computer" in project.induce().model.notes[0] and not hub.ranges
