"""The one error that the catalogue raises."""

from pathlib import Path
from typing import Self


class CatalogueError(Exception):
    """A failure, with a ``message`` for a non-programmer and the technical ``cause`` apart."""

    def __init__(self, message: str, cause: str = "") -> None:
        super().__init__(message, cause)
        self.message = message
        self.cause = cause

    def __str__(self) -> str:
        return self.message

    @classmethod
    def cannot_save(cls, folder: Path, error: OSError) -> Self:
        return cls(f"Nothing can be saved in {folder}. Check that you may write there.", str(error))
