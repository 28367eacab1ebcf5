"""Download an encoder's files from the Hugging Face Hub, or the mirror that HF_ENDPOINT names.

Downloads here can be resumed. The Hub's own client starts again from nothing after a cancel, and
these files reach a gigabyte.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException
from pathlib import Path
from typing import Any, NamedTuple
from urllib.error import HTTPError, URLError
from urllib.request import HTTPRedirectHandler, Request, build_opener, urlopen

from engine.data.formats.staging import replace_file
from engine.models.encoders.architecture import read_architecture
from engine.models.encoders.locations import (
    CONFIG,
    FILES,
    EncoderError,
    EncoderListing,
    download_folder,
    encoder_folder,
    find_encoder,
    is_hub_name,
)
from engine.support.progress import Report, silent

_BLOCK, _SHA256_LENGTH, _MAX_REDIRECTS = 1 << 20, 64, 5
_KEPT = "What has arrived is kept, and the download goes on from there when you try again."


class _RemoteFile(NamedTuple):
    """``etag`` is the SHA-256 of a large file, and the Git hash of a small one."""

    name: str
    address: str
    size: int
    etag: str


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


def describe_encoder(name: str) -> EncoderListing:
    """Ask the Hub for a model's size and licence."""
    with (
        _translate_errors(name),
        urlopen(f"{_hub()}/api/models/{name}", timeout=_timeout()) as answer,
    ):
        tags = json.load(answer).get("tags", [])
    licences = [tag.removeprefix("license:") for tag in tags if tag.startswith("license:")]
    size = sum(_fetch_metadata(name, file).size for file in FILES)
    return EncoderListing(name, size, ", ".join(licences) or "not stated")


def download_encoder(name: str, report: Report = silent) -> Path:
    """Download an encoder unless it is on this computer already, and return its folder."""
    if find_encoder(name) or not is_hub_name(name):
        return encoder_folder(name)
    folder, files = download_folder(name), [_fetch_metadata(name, file) for file in FILES]
    total, done = sum(file.size for file in files), 0
    with _translate_errors(name):
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            for size in _fetch(file, folder):
                report(f"{(done + size) / 1e6:,.0f} of {total / 1e6:,.0f} MB")
            done += file.size
            if file.name == CONFIG:
                read_architecture(folder)  # An unsupported model is refused before its weights.
    return folder


def _hub() -> str:
    return os.environ.get("HF_ENDPOINT", "https://huggingface.co").rstrip("/")


def _timeout() -> float:
    return float(os.environ.get("HF_HUB_DOWNLOAD_TIMEOUT", 30))


def _fetch_metadata(name: str, file: str) -> _RemoteFile:
    """Ask the Hub for a file's size and checksum.

    A large file redirects to a store, and only the redirect has its checksum, so that is not
    followed.
    """
    address = place = f"{_hub()}/{name}/resolve/main/{file}"
    with _translate_errors(name, file):
        for _ in range(_MAX_REDIRECTS):
            request = Request(place, method="HEAD", headers={"Accept-Encoding": "identity"})
            try:
                with build_opener(_NoRedirects).open(request, timeout=_timeout()) as answer:
                    headers = answer.headers
                    break
            except HTTPError as error:
                headers = error.headers
                if not 300 <= error.code < 400:
                    raise
                if not headers.get("Location", "").startswith("/"):
                    break
                place = _hub() + headers["Location"]
        etag = headers.get("X-Linked-Etag") or headers.get("ETag", "")
        size = int(headers.get("X-Linked-Size") or headers.get("Content-Length", ""))
    return _RemoteFile(file, address, size, "".join(filter(str.isalnum, etag.removeprefix("W/"))))


def _fetch(file: _RemoteFile, folder: Path) -> Iterator[int]:
    """Download or resume one file, yielding the number of bytes so far.

    A partial file is named by its etag, so a file that has changed on the Hub starts afresh.
    """
    target, part = folder / file.name, folder / f"{file.name}.{file.etag[:16]}.part"
    if target.is_file():
        return
    for other in set(folder.glob(f"{file.name}.*.part")) - {part}:
        other.unlink()
    have = part.stat().st_size if part.exists() else 0
    if (lacking := file.size - have - shutil.disk_usage(folder).free) > 0:
        raise EncoderError(f"The disk is too full: {folder} needs {lacking / 1e6:,.0f} MB more.")
    if have < file.size:
        request = Request(file.address, headers={"Range": f"bytes={have}-"} if have else {})
        with urlopen(request, timeout=_timeout()) as answer:
            have = have if answer.status == 206 else 0
            with part.open("ab" if have else "wb") as stream:
                while have <= file.size and (block := answer.read(_BLOCK)):
                    have += stream.write(block)
                    yield have
    if have < file.size:
        raise ConnectionError("the connection was closed")
    with part.open("rb") as stream:
        is_checked = len(file.etag) == _SHA256_LENGTH
        is_sound = not is_checked or hashlib.file_digest(stream, "sha256").hexdigest() == file.etag
    if have > file.size or not is_sound:
        part.unlink()
        raise EncoderError(f"{file.name} arrived damaged, so it was thrown away. Try again.")
    replace_file(part, target)


@contextmanager
def _translate_errors(name: str, file: str = "") -> Iterator[None]:
    """Turn network and disk errors in the block into an ``EncoderError`` for the user."""
    try:
        yield
    except HTTPError as error:
        if error.code not in (401, 403, 404):
            cause = f"The model hub answered with the error {error.code}. Try again later."
        elif file in ("", CONFIG):
            cause = (
                f"There is no folder {name}, and the model hub has no public model of that name."
            )
        else:
            cause = f"{name} cannot be used, because it has no {file}."
        raise EncoderError(cause) from error
    except (URLError, HTTPException, ConnectionError, TimeoutError) as error:
        raise EncoderError(
            f"The model hub could not be reached for {name} ({getattr(error, 'reason', error)}). "
            f"Check your internet connection. {_KEPT}"
        ) from error
    except OSError as error:
        raise EncoderError(f"{name} could not be fetched: {error.strerror}. {_KEPT}") from error
    except (ValueError, AttributeError) as error:
        raise EncoderError(
            "The model hub's answer could not be understood. If this network has a sign-in page, "
            "sign in with your browser first."
        ) from error
