"""The self-contained HTML report of an evaluated export: scores, settings and example trees."""

from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path

import numpy as np

from engine.application.analysis.induction import Induction, collect_caveats, corrected_gold_remark
from engine.application.analysis.scope import Scope
from engine.application.analysis.summary import (
    SummaryLines,
    label_table,
    length_table,
    summarise_induction,
)
from engine.application.analysis.tree_pair import induced_pair
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.styles import STYLES
from engine.application.drawing.svg import line_sample, tree_as_svg
from engine.data.corpus.chunk_candidates import EACH_KIND
from engine.evaluation.matching import GOLD
from engine.models.induction.word_classes import WordClassModel
from engine.models.supervision.annotation import Status
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Array
from engine.support.formatting import format_cell, format_count
from engine.support.options import declared_options

_EXAMPLES = 5
_MIN_BRACKETS = 2
_STYLE = """
body { font: 15px/1.45 sans-serif; color: #1a1a1a; background: white; max-width: 72rem;
       margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc }
h3 { font-size: 1rem; margin: 1.6rem 0 0 }
table { border-collapse: collapse }
th, td { padding: .15rem 1.4rem .15rem 0; text-align: left; vertical-align: top }
.figures td + td, .figures th + th { text-align: right }
.pair { display: flex; flex-wrap: wrap; gap: 0 2rem; align-items: flex-end }
figure { margin: .5rem 0; max-width: 100%; overflow-x: auto }
figcaption { color: #555 }
pre { background: #f3f3f3; padding: .6rem; overflow-x: auto }
"""


def render_report(
    title: str,
    scope: Scope,
    induction: Induction,
    indices: Array,
    corrections: Corrections,
    command: str,
) -> str:
    """Render the report.

    Args:
        indices: The position in the project of each sentence of the induction.
        corrections: The user's annotations, numbered as the induction's sentences.
        command: The shell command that repeats the export.
    """
    heading = escape(f"Induced trees: {title}" if title else "Induced trees")
    parts = [f"<h1>{heading}</h1><h2>Totals</h2>", _render_facts(summarise_induction(induction))]
    if comparison := induction.comparison:
        protocol = comparison.protocol
        parts.append(f"<p>Protocol <b>{escape(protocol.name)}</b>: {escape(protocol.help)}</p>")
    parts += [f"<p>{escape(remark)}</p>" for remark in collect_caveats(scope, induction)]
    parts += [
        "<h2>Settings</h2>",
        _render_facts(_describe_settings(scope, induction, corrections)),
        f"<p>In this folder, one command repeats the export:</p><pre>{escape(command)}</pre>",
    ]
    for table in (label_table(comparison), length_table(comparison)) if comparison else ():
        parts.append(f"<h2>{table.title}</h2>{_render_table(table.headings, table.rows)}")
    key = " &ensp; ".join(f"{line_sample(style)} {style.title}" for style in STYLES.values())
    for name, rows in _choose_examples(induction).items():
        parts.append(f"<h2>{name}</h2>" + (f"<p>{key}</p>" if comparison else ""))
        parts += [_render_example(induction, row, int(indices[row]) + 1) for row in rows]
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<title>{heading}</title><style>{_STYLE}</style></head><body>\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )


def _describe_settings(
    scope: Scope, induction: Induction, corrections: Corrections
) -> SummaryLines:
    settings, options = induction.settings, induction.settings.method_options()
    values = [
        f"{name}={option.as_text(getattr(options, name))}"
        for name, option in declared_options(type(options)).items()
        if getattr(options, name) != ()
    ]
    source = Path(scope.chunk_source[0].file).name if scope.chunk_source else "the corpus itself"
    depth = f"to level {settings.level or 'all'}"
    depth = "(the outermost of each)" if settings.level == EACH_KIND else depth
    supervision = f"{', '.join(settings.chunks)} {depth}, from {source}"
    statuses = Counter(said.status for said in corrections.annotations.values())
    corrected = [
        f"{statuses[s]:,} {s}" for s in Status if statuses[s] and s is not Status.UNTOUCHED
    ]
    length = format_count(settings.max_length, "word") if settings.max_length else "any length"
    from_words = isinstance(induction.model, WordClassModel)
    sample, saved = (
        f"{format_count(len(scope.indices), 'sentence')}, up to {length}",
        scope.saved_model,
    )
    return [
        ("Method", settings.method),
        ("Options", ", ".join(values) or "none"),
        ("Seed", str(settings.seed)),
        ("Learned from", f"the saved model {Path(saved.file).name}" if saved else sample),
        ("Supplied chunks", supervision if settings.chunks else "none"),
        ("Strategy", settings.strategy),
        ("Corrected sentences", ", ".join(corrected) or "none"),
        *([("Gold", corrected_gold_remark(scope))] if scope.corrected else []),
        ("Tagset", "induced word classes" if from_words else scope.whole.tagset.title),
        ("Program", f"GI Desktop {version('gi-desktop')}"),
    ]


def _choose_examples(induction: Induction) -> dict[str, list[int]]:
    comparison = induction.comparison
    if comparison is None:
        return {"The first trees": list(range(min(_EXAMPLES, len(induction.corpus))))}
    f1, brackets = comparison.sentence_f1, comparison.counts[:, GOLD]
    # A sentence with next to no structure is trivially right or wrong.
    telling = brackets >= min(_MIN_BRACKETS, brackets.max())
    rows = np.flatnonzero(~np.isnan(f1) & telling)
    return {
        name: rows[np.lexsort((-np.minimum(brackets[rows], 8), sign * f1[rows]))][
            :_EXAMPLES
        ].tolist()
        for name, sign in (("The best trees", -1), ("The worst trees", 1))
    }


def _render_example(induction: Induction, row: int, number: int) -> str:
    def drawn(name: str, tree: MarkedTree | None) -> str:
        if tree is None:
            return ""
        tree = tree.without_empty_elements()
        picture = tree_as_svg(tree.record, tree.marks)
        return f"<figure>{picture}<figcaption>{name}</figcaption></figure>"

    pair = induced_pair(induction, row)
    score = f": {escape(str(pair.score))}" if pair.score else ""
    trees = drawn("Gold", pair.gold) + drawn("Induced", pair.test)
    return f'<h3>Sentence {number:,}{score}</h3><div class="pair">{trees}</div>'


def _render_facts(facts: SummaryLines) -> str:
    rows = (f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>" for name, value in facts)
    return f"<table>{''.join(rows)}</table>"


def _render_table(headings: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    def line(cells: Sequence[str | float | None], tag: str) -> str:
        return (
            f"<tr>{''.join(f'<{tag}>{escape(format_cell(cell))}</{tag}>' for cell in cells)}</tr>"
        )

    body = "".join(line(row, "td") for row in rows)
    return f'<table class="figures">{line(headings, "th")}{body}</table>'
