"""``gi-engine encoder``: list or download the span parser's pretrained encoders."""

from typing import Annotated

from typer import Argument

from engine.cli.reporting import print_messages, progress


def encoder(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="A Hugging Face name to download, or a folder.")
    ] = None,
) -> None:
    """List the pretrained encoders for the method span, or download and check one."""
    from engine.models.encoders.download import download_encoder
    from engine.models.encoders.locations import RECOMMENDED_ENCODERS, find_encoder
    from engine.models.encoders.vectors import open_encoder

    if name:
        folder = download_encoder(name, progress)
        open_encoder(name).load()
        print_messages("ready", [f"{name} is in {folder}; use it with --set encoder={name}"])
        return
    for offer in RECOMMENDED_ENCODERS:
        place = "It is on this computer." if find_encoder(offer.name) else "Not downloaded."
        facts = f"{offer.size / 1e6:,.0f} MB, {offer.licence}. {offer.remark}"
        print(offer.name, facts, place, sep="\n    ")
