"""``gi-engine samples``: write the bundled sample files into a folder."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from engine.cli.reporting import print_messages


def samples(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Where to put them.")],
) -> None:
    """Write small files to try things on: five treebanks, tagged text and raw text."""
    from engine.data.samples import write_samples

    print_messages("wrote", write_samples(folder))
