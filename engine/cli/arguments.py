"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Inputs = Annotated[
    list[Path],
    Argument(metavar="INPUT...", help="Files, folders, .gz or .zip archives.", readable=False),
]
Output = Annotated[
    Path,
    Option("--output", "-o", metavar="OUT", help="The file to write; its extension is the format."),
]
To = Annotated[
    str | None, Option("--to", metavar="FORMAT", help="The format to write, whatever OUT ends in.")
]
Format = Annotated[
    str | None, Option("--format", metavar="FORMAT", help="The input's format, if not as detected.")
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The input's encoding, if not as detected.")
]
TagsetName = Annotated[
    str | None,
    Option(metavar="NAME|FILE", help="penn, stts, eagles, universal, or a profile's file."),
]
SkipBroken = Annotated[
    bool, Option("--skip-broken", help="Exit with 0 even if some of the input cannot be read.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
MaxLength = Annotated[
    int | None,
    Option(metavar="N", min=1, help="Only sentences of at most N words, without punctuation."),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run on the Dask cluster at tcp://HOST:PORT, if you trust it."),
]
