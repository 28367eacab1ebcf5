"""``gi-engine search``: find tree or word patterns in a corpus, and tabulate the matches."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from engine.cli import arguments, settings
from engine.cli.files import CommandFiles, check_output, reads_input, refuse_overwriting, write
from engine.cli.parse_source import Parses, induce_or_read_parses
from engine.cli.reporting import print_json, print_messages, progress
from engine.support.errors import SettingError
from engine.support.formatting import format_count

if TYPE_CHECKING:
    from engine.application.search.hits import Hits
    from engine.application.search.layers import SearchLayer
    from engine.application.search.query import Query
    from engine.application.search.table import Coding
    from engine.data.corpus.corpus import Corpus

_PATTERN_HELP = "A Tregex pattern such as 'NP < PP', or words and tags such as 'the JJ NN'."
_COLUMN_HELP = (
    "For --table: column NAME gets VALUE where the pattern fits, as in 'kind:pronoun==x < PRP'. "
    "Repeat it for more values. The first that fits counts."
)


@reads_input()
@settings.takes_settings()
def search(
    pattern: Annotated[str, Argument(metavar="PATTERN", help=_PATTERN_HELP)],
    inputs: arguments.Inputs,
    count: Annotated[bool, Option("--count", help="Print only the number of matches.")] = False,
    layer: Annotated[
        str | None, Option(metavar="NAME", help="gold (the default), induced or chunks.")
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="OUT", help="Write the sentences that match."),
    ] = None,
    table: Annotated[
        Path | None,
        Option(metavar="OUT", help="Write a row for each match, as .csv or .sqlite."),
    ] = None,
    columns: Annotated[
        list[str] | None, Option("--column", metavar="NAME:VALUE=PATTERN", help=_COLUMN_HELP)
    ] = None,
    parses: Parses = None,
    as_json: arguments.Json = False,
    to: arguments.To = None,
    *,
    files: CommandFiles,
    given: settings.SettingOptions,
) -> None:
    """Find nodes by a tree pattern. '@PP{missing}' finds gold PPs that the induced trees miss."""
    import numpy as np

    from engine.application.search.execution import explain_no_match, find
    from engine.application.search.layers import CHUNKS, GOLD, INDUCED, SearchLayers, default_layer
    from engine.application.search.query import read_query

    query = read_query(pattern)
    if (name := layer or default_layer(query)) not in (known := (GOLD, INDUCED, CHUNKS)):
        raise SettingError(f"there is no layer {name!r}; choose from {', '.join(known)}")
    # Settings load every method, which a plain search should not wait for.
    has_chunks = given != settings.SettingOptions() and bool(given.apply().chunks)
    read = [*inputs, *filter(None, (parses, given.chunk_file))]
    if output:
        check_output(output, to, read)
    codings = _read_codings(columns or [], table, query)
    refuse_overwriting([table], [*read, output])
    corpus = files.read(inputs)
    if (
        layer is None
        and not (corpus.has_tree.any() or corpus.has_chunks.any())
        and (given.method or parses)
    ):
        name = default_layer(query, INDUCED)
    as_read = name == GOLD or (name == CHUNKS and not has_chunks)
    if as_read and not (query.marks or parses or given.method or has_chunks):
        indices = np.flatnonzero(corpus.text.within(given.max_length))
        layers = SearchLayers(corpus.take(indices) if given.max_length else corpus, indices)
    else:
        chosen = given.apply()
        layers = induce_or_read_parses(files, corpus, chosen, given.chunk_file, parses).layers
    if table:
        from engine.application.project.searches import tabulate_layer

        searched, rows = tabulate_layer(
            layers, name, query, corpus, codings=codings, report=progress
        )
        rows.save(table)
        print_messages("wrote", [f"{format_count(len(rows), 'row')} to {table}"])
        hits = rows.hits
    else:
        searched = layers.layer(name, query)
        hits = find(query, searched, progress)
    score = layers.score_of(hits.sentences)
    if not hits.count and (reason := explain_no_match(query, searched)):
        print_messages("note", [reason])
    if output and hits.count:
        found = (
            layers.chunked(in_use=name == CHUNKS) if searched.name == CHUNKS else searched.corpus
        )
        write(found.take(searched.rows[np.isin(searched.indices, hits.sentences)]), output, to)
    elif output:
        print_messages("note", [f"nothing matches, so {output} was not written"])
    if count:
        print(hits.count)
    elif as_json:
        totals = {"matches": hits.count, "sentences": len(hits.sentences), "layer": searched.name}
        listed = list(_describe_matches(hits, searched, corpus))
        print_json({**totals, "score": score and score.as_dict(), "found": listed})
    else:
        for match in () if output or table else _describe_matches(hits, searched, corpus):
            named = (f"{key}={node['tree']}" for key, node in match["named"].items())
            print(match["sentence"], match["tree"], *named, sep="\t")
        total = format_count(hits.count, "match", "matches")
        summary = f"{total} in {format_count(len(hits.sentences), 'sentence')}, as {query.reading}"
        print_messages("found", [f"{summary}; they score {score}" if score else summary])
    files.finish()


def _read_codings(columns: list[str], table: Path | None, query: "Query") -> list["Coding"]:
    """Parse the --column options, so that a mistake is refused before the corpus is read."""
    if table is None:
        if columns:
            raise SettingError("--column is for a table; add --table OUT.csv")
        return []
    from engine.application.search.table import Coding, parse_coding
    from engine.application.search.table_files import check_table_path

    check_table_path(table)
    cases: dict[str, list[tuple[str, str]]] = {}
    for column in columns:
        if not (parts := re.fullmatch(r"([^:]+):([^=]*)=(.+)", column, re.DOTALL)):
            raise SettingError(f"--column takes NAME:VALUE=PATTERN, not {column!r}")
        cases.setdefault(parts[1], []).append((parts[2], parts[3]))
    codings = [Coding(name, tuple(each)) for name, each in cases.items()]
    for coding in codings:
        parse_coding(coding, query)
    return codings


def _describe_matches(
    hits: "Hits", layer: "SearchLayer", whole: "Corpus"
) -> Iterator[dict[str, Any]]:
    from engine.application.search.hits import excerpt

    for index in hits.sentences.tolist():
        record = layer.record(index)
        place = {"sentence": index + 1, "file": whole[index].file, "line": whole[index].line}
        matches: list[dict[str, Any]] = []
        for hit in hits.within(index):
            node = {"start": hit.start, "end": hit.end, "tree": excerpt(record, hit)}
            if hit.name:
                matches[-1]["named"][hit.name] = node
            else:
                matches.append({**place, **node, "named": {}})
        yield from matches
