"""Paths of the bundled resources, the user's data folder and the cache folder."""

import os
from importlib.resources import files
from pathlib import Path

import platformdirs


def resource(*parts: str) -> Path:
    """A file or folder that ships with the product."""
    return Path(str(files("gi_resources"))).joinpath(*parts)


def user_folder(*parts: str) -> Path:
    """The folder for preferences, tagset profiles and unnamed projects. GI_HOME moves it."""
    home = os.environ.get("GI_HOME") or platformdirs.user_data_dir("gi-desktop", appauthor=False)
    return Path(home).joinpath(*parts)


def cache_folder(*parts: str) -> Path:
    """The folder for what can be made again, and so may be deleted at any time."""
    return platformdirs.user_cache_path("gi-desktop", appauthor=False).joinpath(*parts)


def is_checkout() -> bool:
    """Whether this is a working copy. Installing renames the folder of resources."""
    return resource().name == "resources"
