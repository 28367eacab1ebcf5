"""``gi-engine draw``: save one sentence's trees as a figure."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from engine.cli import settings
from engine.cli.files import CommandFiles, reads_input, refuse_overwriting
from engine.cli.parse_source import Parses, induce_or_read_parses
from engine.cli.reporting import print_messages
from engine.support.errors import InputError, SettingError
from engine.support.formatting import format_count

if TYPE_CHECKING:
    from engine.application.drawing.marked_tree import MarkedTree
    from engine.application.search.query import Query
    from engine.data.corpus.tagset import Tagset

_TREES = {"gold": ("gold",), "induced": ("induced",), "pair": ("gold", "induced")}
_TREES_HELP = "gold, induced or pair. The default is gold, or the pair if a method is chosen."
_STYLE_HELP = "Square branches that need less room. The default for over 15 words."


@reads_input()
@settings.takes_settings()
def draw(
    input: Annotated[Path, Argument(metavar="INPUT", help="A file or folder.", readable=False)],
    sentence: Annotated[int, Option(metavar="N", min=1, help="The sentence, counted from 1.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help="A .svg, .pdf, .png or .tex file.")
    ],
    trees: Annotated[str | None, Option(metavar="WHICH", help=_TREES_HELP)] = None,
    stacked: Annotated[bool, Option("--stacked", help="One tree above the other.")] = False,
    compact: Annotated[bool | None, Option("--compact/--classic", help=_STYLE_HELP)] = None,
    collapse: Annotated[
        str | None, Option(metavar="PATTERN", help="Draw the phrases that match as triangles.")
    ] = None,
    marks: Annotated[bool, Option(help="Mark the differences from gold.")] = True,
    traces: Annotated[bool, Option(help="Show empty elements.")] = True,
    function_tags: Annotated[bool, Option(help="Show NP-SBJ, not NP.")] = True,
    punctuation: Annotated[bool, Option(help="Show punctuation.")] = True,
    edges: Annotated[bool, Option(help="Show TIGER's edge labels, and secondary edges.")] = False,
    rows: Annotated[
        str, Option(metavar="NAMES", help="Fields to show under the words, such as lemma,morph.")
    ] = "",
    glosses: Annotated[bool, Option(help="Show morphemes, glosses and the translation.")] = True,
    example: Annotated[
        bool, Option("--example", help="LaTeX: a numbered, glossed example with the tree under it.")
    ] = False,
    fragment: Annotated[bool, Option("--fragment", help="LaTeX with no preamble.")] = False,
    parses: Parses = None,
    *,
    files: CommandFiles,
    given: settings.SettingOptions,
) -> None:
    """Draw a sentence's tree, or its gold and induced trees, as SVG, PDF, PNG or LaTeX forest."""
    from engine.application.analysis.tree_pair import TreePair, gold_only_pair
    from engine.application.drawing.figure import TreeFigure
    from engine.application.drawing.figure_files import figure_format, save_figure
    from engine.application.drawing.outline import (
        DisplayOptions,
        build_visible_tree,
        word_fields_of,
    )
    from engine.application.search.query import read_query
    from engine.evaluation.chunk_layer import chunks_as_trees, has_only_chunks
    from engine.models.supervision.corrections import NO_CORRECTIONS

    if figure_format(output) != ".tex" and example:
        raise SettingError("--example is for LaTeX; write to a .tex file")
    refuse_overwriting([output], [input, parses, given.chunk_file])
    if trees is not None and trees not in _TREES:
        raise SettingError(f"--trees takes gold, induced or pair, not {trees!r}")
    query = None if collapse is None else read_query(collapse)
    chosen = given.apply()
    corpus, index = files.read([input]), sentence - 1
    if index >= len(corpus):
        held = format_count(len(corpus), "sentence")
        raise InputError(f"there is no sentence {sentence:,}: {input} has {held}")
    under, known = tuple(rows.replace(",", " ").split()), word_fields_of(corpus)
    if missing := [name for name in under if name not in known]:
        raise SettingError(
            f"{input} has no field {missing[0]!r}; it has {', '.join(known) or 'none'}"
        )
    pair = gold_only_pair(chunks_as_trees(corpus) if has_only_chunks(corpus) else corpus, index)
    compared = parses or given.method or given.options or chosen.chunks
    wanted = _TREES[trees or ("induced" if not pair.gold else "pair" if compared else "gold")]
    if compared or "induced" in wanted:
        result = induce_or_read_parses(files, corpus, chosen, given.chunk_file, parses)
        found = result.pair(index, result.preview(index, chosen, NO_CORRECTIONS))
        pair = found if found.gold else TreePair(pair.gold, found.test)
    titles = {"gold": "Gold", "induced": "Parser" if parses else "Induced"}
    detail, panels = DisplayOptions(traces, function_tags, punctuation, edges, under, glosses), []
    for name in wanted:
        if (tree := pair.gold if name == "gold" else pair.test) is None:
            raise InputError(f"sentence {sentence:,} has no {titles[name].lower()} tree")
        outline = build_visible_tree(
            tree, detail, _find_matching_phrases(query, tree, corpus.tagset) if query else ()
        )
        panels.append((titles[name] if wanted[1:] else "", outline))
    if query and not any(outline.roofs for _, outline in panels):
        print_messages("note", [f"no phrase matches {query.text}, so none is collapsed"])
    figure = TreeFigure(panels, stacked, compact, marks, example=example)
    print_messages("warning", save_figure(figure, output, fragment))
    print_messages("wrote", [f"sentence {sentence:,} to {output}"])
    files.finish()


def _find_matching_phrases(query: "Query", tree: "MarkedTree", tagset: "Tagset") -> list[int]:
    import numpy as np

    from engine.application.search.execution import find
    from engine.application.search.hits import NO_NODE
    from engine.application.search.layers import GOLD, SearchLayer
    from engine.data.corpus.builder import build_corpus

    corpus, only = build_corpus([tree.record]).with_tagset(tagset), np.zeros(1, np.int64)
    marks = np.array(tree.marks, np.uint8) if tree.marks else None
    hits = find(query, SearchLayer(GOLD, corpus, only, only, marks)).within(0)
    return [hit.node for hit in hits if 0 <= hit.node < NO_NODE and not hit.name]
