"""``gi-engine simulate``: measure a learning curve with an annotator simulated from gold trees."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Context, Option

from engine.cli import arguments, settings
from engine.cli.files import CommandFiles, reads_input, refuse_overwriting
from engine.cli.reporting import print_json, print_messages, print_table, progress
from engine.support.errors import SettingError


@reads_input()
@settings.takes_settings("method", "chunks", "level", "strategy", "chunks_from")
def simulate(
    context: Context,
    inputs: arguments.Inputs,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="OUT", help="Save the plot as .svg, .pdf or .png."),
    ] = None,
    method: Annotated[
        str, Option(metavar="NAME", help="adaptive corrects chunks; span, whole trees and tags.")
    ] = "adaptive",
    sentences: Annotated[
        int, Option(metavar="N", min=1, help="Read as many words as N random sentences have.")
    ] = 200,
    order: Annotated[str, Option(metavar="NAME", help="queue, random or both.")] = "both",
    runs: Annotated[int, Option(metavar="N", min=1, help="Average over N seeds.")] = 1,
    chunks: Annotated[
        str, Option(metavar="NP,VP,PP", help="The kinds of chunk that the annotator marks.")
    ] = "NP,VP,PP",
    level: Annotated[str, Option(metavar="N|all", help="Mark chunks down to this level.")] = "all",
    scheduler: arguments.Scheduler = None,
    as_json: arguments.Json = False,
    *,
    files: CommandFiles,
    given: settings.SettingOptions,
) -> None:
    """Replay an annotator from gold trees, and show what each round teaches the learner."""
    from engine.application.analysis.models import fetch_encoder
    from engine.application.analysis.scope import Scope
    from engine.application.drawing.learning_plots import draw_simulation
    from engine.application.drawing.plots import picture_format, save_plot
    from engine.application.review.simulation import ORDERS, run_simulations
    from engine.support.cluster import run_on

    if method not in ("adaptive", "span"):
        raise SettingError(f"--method takes adaptive or span, not {method!r}")
    chosen = replace(given, method=method, chunks=chunks, level=level).apply()
    if order not in (*ORDERS, "both"):
        raise SettingError(f"--order takes {', '.join(ORDERS)} or both, not {order!r}")
    if not chosen.chunks and method == "adaptive":
        raise SettingError("the annotator needs a kind of chunk to mark; choose from NP, VP, PP")
    if output:
        picture_format(output)
        refuse_overwriting([output], inputs)
    context.with_resource(run_on(scheduler, progress))
    files.prefer_upos()
    scope = Scope(files.read(inputs), given.max_length)
    orders = ORDERS if order == "both" else [order]
    fetch_encoder(chosen, progress)
    replays = run_simulations(scope, chosen, sentences, orders, runs, progress)
    curves = {name: replay.points for name, replay in replays.items()}
    held_out = {
        name: {
            f"{key}_per_sentence": n / count
            for key, n in zip(edits._fields[1:], totals, strict=True)
        }
        for name, (_, edits) in replays.items()
        for count, *totals in [edits]
    }
    measure, titled = f"F1 ({chosen.protocol})", {f"{k} order": v for k, v in curves.items()}
    progress(" ")
    if as_json:
        rounds = {name: [point._asdict() for point in points] for name, points in curves.items()}
        last = held_out[orders[-1]] | {"held_out": held_out}
        print_json({"protocol": chosen.protocol, "runs": runs, **rounds, **last})
    else:
        for title, points in titled.items():
            rows = [[str(n), *map(round, point[:3]), point.f1] for n, point in enumerate(points)]
            print_table(f"In {title}", ("Round", "Sentences", "Words", "Edits", measure), rows)
        rows = [[f"{name} order", *each.values()] for name, each in held_out.items()]
        headings = "After the last round", "Brackets", "Bracket edits", "Tag edits"
        print_table("For each held-out sentence", headings, rows)
    if output:
        save_plot(partial(draw_simulation, titled, measure), output, (10, 3.6))
        print_messages("wrote", [output])
    files.finish()
