"""Search in a project: saved searches, tables of matches, and search-and-replace on trees."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from engine.application.analysis.result import run_analysis
from engine.application.project import provenance
from engine.application.project.base import ProjectBase
from engine.application.project.document import OWNER, Change
from engine.application.project.editor.base import mark_edited, with_own_tree
from engine.application.search.hits import Hits
from engine.application.search.layers import (
    CHUNKS,
    CORRECTED,
    GOLD,
    INDUCED,
    SearchLayer,
    SearchLayers,
)
from engine.application.search.query import Query, read_query
from engine.application.search.replacing import Replacement, ReplaceOutcome, replace_matches
from engine.application.search.table import Coding, MatchTable, tabulate
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin
from engine.data.dependencies.to_phrases import has_derived_trees
from engine.data.editing.bracket_text import adapt_tree
from engine.data.editing.nodes import MARK_OF_ORIGIN, PROPOSED, accept_all, phrase_spans
from engine.data.editing.tree_edits import build_tree
from engine.data.editing.validation import EditError
from engine.models.supervision.annotation import Status
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.arrays import Array
from engine.support.errors import InputError, SettingError
from engine.support.progress import Report, silent

SEARCHES = "searches"
YES, PARTLY, NO, FROM_FILE = "yes", "partly", "no", "from the file"
_CHECKED = {provenance.PERSON: YES, provenance.BOTH: PARTLY, provenance.MODEL: NO}


@dataclass(frozen=True)
class SavedSearch:
    pattern: str
    layer: str = GOLD
    codings: tuple[Coding, ...] = ()


class ReplacementResult(NamedTuple):
    """How many matches were ``replaced``, and the sentence and cause for each one ``left_out``."""

    replaced: int
    left_out: list[str]


def list_searches(project: ProjectBase) -> dict[str, SavedSearch]:
    def read_coding(stored: Mapping[str, Any]) -> Coding:
        cases = tuple((value, pattern) for value, pattern in stored["cases"])
        return Coding(stored["name"], cases, stored["otherwise"])

    return {
        name: SavedSearch(each["pattern"], each["layer"], tuple(map(read_coding, each["codings"])))
        for name, each in project.facts.get(SEARCHES, {}).items()
    }


def save_search(project: ProjectBase, name: str, search: SavedSearch | None) -> None:
    """Save a search under a name, replacing any of that name. None deletes it."""
    if not name.strip():
        raise SettingError("a saved search needs a name")
    stored = {key: each for key, each in project.facts.get(SEARCHES, {}).items() if key != name}
    if search:
        codings = [vars(coding) for coding in search.codings]
        stored[name] = {**vars(search), "codings": codings}
    project.remember(**{SEARCHES: stored})


def open_layer(
    layers: SearchLayers, name: str, query: Query, annotations: Corrections
) -> SearchLayer:
    """As ``SearchLayers.layer``, with the user's own trees in the corrected layer."""
    if name == CORRECTED:
        pairs = ((at, said.own_tree) for at, said in annotations.annotations.items())
        layers = replace(layers, own={at: accept_all(tree) for at, tree in pairs if tree})
    return layers.layer(name, query)


def _describe_sentences(
    corpus: Corpus, layer: str, annotations: Corrections, indices: Array
) -> dict[str, list[str]]:
    """The id and file of some sentences, and whether a person has checked their trees."""
    is_source = layer in (GOLD, CORRECTED)
    if is_source and not has_derived_trees(corpus):
        checked = [
            _CHECKED.get(maker, FROM_FILE) for maker in provenance.read_makers(corpus, indices)
        ]
    else:
        checked = [NO] * len(indices)
    for row, said in annotations.take(indices).annotations.items() if layer != GOLD else ():
        if layer == CHUNKS and said.status is Status.DONE:
            checked[row] = YES
        elif said.own_tree or not is_source:
            checked[row] = _CHECKED[provenance.maker_of(said)]
    files = corpus.sentences.texts["file"][indices].tolist()
    return {
        "sentence": [corpus[at].id for at in indices.tolist()],
        "file": [corpus.strings[number] for number in files],
        "checked": checked,
    }


def find_in_project(
    project: ProjectBase, pattern: str, layer: str, codings: Sequence[Coding] = ()
) -> tuple[SearchLayer, MatchTable]:
    """Search a layer, and return it with the table of matches.

    Trees are induced only if the layer or the pattern needs them.
    """
    query, scope = read_query(pattern), project.scope
    layers = SearchLayers(scope.corpus, scope.indices)
    if layer in (INDUCED, CHUNKS) or query.marks:
        result = run_analysis(scope, project.settings, project.supervision)
        if result.error_message:
            raise InputError(result.error_message)
        layers = result.layers
    return tabulate_layer(layers, layer, query, scope.whole, project.corrections, codings)


def tabulate_layer(
    layers: SearchLayers,
    name: str,
    query: Query,
    whole: Corpus,
    annotations: Corrections = NO_CORRECTIONS,
    codings: Sequence[Coding] = (),
    report: Report = silent,
    most: int | None = None,
) -> tuple[SearchLayer, MatchTable]:
    """Search the layer ``name``, and return it with the table of matches.

    Args:
        whole: The whole corpus, which gives each sentence's id and file.
        annotations: The user's annotations of the whole corpus.
        most: The search is refused if it has more matches than this.
    """
    layer = open_layer(layers, name, query, annotations)
    describe = partial(_describe_sentences, whole, layer.name, annotations)
    return layer, tabulate(query, layer, describe, codings, report, most)


def preview_replacement(
    project: ProjectBase,
    layer: SearchLayer,
    hits: Hits,
    replacement: Replacement,
    matches: Iterable[int] | None = None,
    report: Report = silent,
) -> Iterator[ReplaceOutcome]:
    """Yield what the replacement would do at each of the ``matches``, by default all ``hits``."""
    if layer.name == CHUNKS:
        raise SettingError("Chunks are not trees. Search the trees to replace something in them.")
    chosen = range(hits.count) if matches is None else sorted(set(matches))
    return replace_matches(hits, chosen, replacement, partial(_start_tree, project, layer), report)


def apply_replacement(
    project: ProjectBase,
    layer: SearchLayer,
    hits: Hits,
    replacement: Replacement,
    matches: Iterable[int] | None = None,
    report: Report = silent,
) -> ReplacementResult:
    """Make the replacement in one undo step.

    The changed trees become the user's own. The source's trees are kept as they are.
    """
    trees, count, left_out = {}, 0, []
    for outcome in preview_replacement(project, layer, hits, replacement, matches, report):
        if outcome.problem:
            left_out.append(f"Sentence {outcome.sentence + 1:,}: {outcome.problem}")
        else:
            trees[outcome.sentence], count = outcome.after, count + 1
    document, changes = project.history.current(), {}
    for index, tree in trees.items():
        report("")
        said = document.by_annotator[OWNER][index]
        if said.status is Status.DONE and not said.own_tree:
            # Only its chunks were finished, and nobody has checked the rest of the tree.
            said = replace(said, status=Status.EDITED)
        tree = accept_all(tree) if said.status is Status.DONE else tree
        changed = with_own_tree(said, tree, document.corpus[index].tags)
        changes[OWNER, document.key(index)] = mark_edited(changed)
    project.history.record("Replace by pattern", Change(changes))
    return ReplacementResult(count, left_out)


def _start_tree(project: ProjectBase, layer: SearchLayer, index: int) -> Record:
    """The searched tree of a sentence, ready to edit, with its proposed parts marked."""
    document = project.history.current()
    searched, said = layer.record(index), document.by_annotator[OWNER][index]
    sentence = document.corpus.record(index) if index < len(document.order) else Record([])
    words = ([each.words[at] for at in each.overt_terminals()] for each in (searched, sentence))
    if next(words) != next(words):
        raise EditError("The sentence has changed since the search.")
    if own := said.own_tree:
        if _shape(own) != _shape(searched):
            raise EditError("You have changed this tree. Search the corrected trees instead.")
        return own
    if not searched.labels:
        if len(searched.overt_terminals()) < len(searched.words):
            raise EditError("This sentence has no tree.")
        return build_tree(replace(sentence, fields={}))
    tree = replace(adapt_tree(searched, sentence), fields={})
    if _shape(tree) != _shape(searched):
        raise EditError("This tree cannot be edited by pattern.")
    corrected = dict(said.tags)
    if layer.name != INDUCED:
        if not {*said.chunks} <= {*phrase_spans(tree).values()}:
            raise EditError("You have marked chunks here that this tree does not have.")
        for word, terminal in enumerate(tree.overt_terminals()):
            tree.tags[terminal] = corrected.get(word, tree.tags[terminal])
        return tree
    mine = {at for at, span in phrase_spans(tree).items() if span in said.all_chunks}
    proposed = MARK_OF_ORIGIN[Origin.INDUCED]
    tree.phrase_fields[PROPOSED] = [proposed * (at not in mine) for at in range(len(tree.labels))]
    # A parser's tags are kept as proposals. Induced word classes are not tags, and are dropped.
    tags = document.corpus[index].tags
    marks = [""] * len(tree.words)
    for word, terminal in enumerate(tree.overt_terminals()):
        if (known := corrected.get(word, tags[word])) or not layer.predicts_tags:
            tree.tags[terminal] = known
        elif tree.tags[terminal]:
            marks[terminal] = proposed
    tree.word_fields |= {PROPOSED: marks} if any(marks) else {}
    return tree


def _shape(tree: Record) -> tuple[object, ...]:
    return tree.parents, tree.phrase_parents, tree.labels
