"""The visible part of a tree, after hiding traces or punctuation and collapsing phrases."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from engine.application.drawing.layout import (
    BranchStyle,
    Interlinear,
    Measure,
    MeasuredTree,
    TreeLayout,
    estimate_width,
    place_nodes,
)
from engine.application.drawing.marked_tree import MarkedTree
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.interlinear import GLOSS, NORM_BY, interlinear_rows, quote_translation
from engine.data.corpus.labels import INDUCED_LABEL, category
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import with_terminals
from engine.evaluation.marks import Mark
from engine.support.caching import cached

_WORDS_UNDER_A_ROOF = 6
_NO_ROW = ("word", "tag", "id", "edge", "xpos", NORM_BY)
# Placeholders for missing tags and labels, which give the user something to click in the editor.
_NO_TAG, _NO_LABEL, _BLANK_ROOT = "?", "( )", "(root)"


@dataclass(frozen=True)
class DisplayOptions:
    """Which details of a tree are shown.

    Attributes:
        edges: Show grammatical functions and secondary edges, as in TIGER.
        rows: The word fields, such as "lemma", to show under the words.
        glosses: Show any normal forms, morphemes, glosses and translation.
    """

    traces: bool = False
    function_tags: bool = True
    punctuation: bool = True
    edges: bool = False
    rows: tuple[str, ...] = ()
    glosses: bool = True


@dataclass(frozen=True)
class VisibleTree:
    """A tree as it is drawn, with a mapping back to the full tree.

    Attributes:
        tree: The full tree.
        record: The visible tree.
        phrases: For each visible phrase, its number in the full tree.
        terminals: For each visible terminal, the terminals of the full tree that it stands for.
        roofs: The visible terminals that stand for a contiguous run of a collapsed phrase's words.
        rows: The text under each visible terminal, by field name.
        folded: The collapsed phrases that keep their separate words, without tags or inner phrases.
    """

    tree: MarkedTree
    record: Record
    phrases: list[int]
    terminals: list[list[int]]
    roofs: frozenset[int]
    rows: dict[str, list[str]]
    translation: str = ""
    folded: frozenset[int] = frozenset()

    @cached
    def bare(self) -> Record:
        """The visible tree without the uninformative X of induced phrases. A treebank's X stays."""
        labels, tree = self.record.labels, self.tree
        if not tree.origins and 2 * tree.record.labels.count(INDUCED_LABEL) <= len(tree.yields):
            return self.record
        return replace(self.record, labels=["" if x == INDUCED_LABEL else x for x in labels])

    @cached
    def labelled_where_wrong(self) -> Record:
        """As ``bare``, but a phrase that differs from gold keeps its X, so that it stands out."""
        marks = map(self.tree.mark_of, self.phrases)
        labels = [
            bare if mark in (Mark.MATCHED, Mark.UNSCORED) else label
            for label, bare, mark in zip(self.record.labels, self.bare.labels, marks, strict=True)
        ]
        return replace(self.record, labels=labels)

    def lay_out(self, branches: BranchStyle, measure: Measure = estimate_width) -> TreeLayout:
        return lay_out_aligned([self], branches, measure)[0]


def lay_out_aligned(
    outlines: Sequence[VisibleTree], branches: BranchStyle, measure: Measure = estimate_width
) -> list[TreeLayout]:
    """Lay out several trees, aligning their words if they show the same ones.

    Only the last tree gets the translation.
    """
    compact = branches is not BranchStyle.SLANTED
    trees = [
        MeasuredTree(
            each.bare if compact else each.record,
            measure,
            compact,
            Interlinear([*each.rows.values()], GLOSS in each.rows, each.translation * is_last),
        )
        for each, is_last in zip(outlines, [*[False] * (len(outlines) - 1), True], strict=False)
    ]
    shared = None
    if len(trees) > 1 and all(tree.record.words == trees[0].record.words for tree in trees):
        shared = list(map(max, *(tree.columns for tree in trees)))
    return [
        place_nodes(tree, shared or tree.columns, outline.roofs, branches)
        for tree, outline in zip(trees, outlines, strict=True)
    ]


def build_visible_tree(
    tree: MarkedTree,
    detail: DisplayOptions,
    collapsed: Collection[int] = (),
    keep_words: bool = False,
) -> VisibleTree:
    """Build the visible part of a tree.

    Args:
        collapsed: The phrases to collapse. The words of each become one terminal.
        keep_words: Fold those phrases instead, so that their words stay separate terminals.
    """
    record = tree.record
    everything = range(len(record.words))
    shown = [
        at
        for at in everything
        if (detail.traces or not record.empty[at])
        and (detail.punctuation or at not in tree.punctuation)
    ] or list(everything)
    # Outer phrases have lower numbers, so in reverse order they override the inner ones.
    roof = {at: phrase for phrase in sorted(collapsed, reverse=True) for at in tree.yields[phrase]}
    folds, roof = (roof, {}) if keep_words else ({}, roof)
    runs: list[list[int]] = []
    for at in shown:
        if runs and at in roof and roof.get(runs[-1][0]) == roof[at]:
            runs[-1].append(at)
        else:
            runs.append([at])
    words, parents = list(record.words), list(record.parents)
    tags = _display_labels(record.tags, record.word_fields, detail, _NO_TAG * tree.in_editor)
    if tree.in_editor and GLOSS in record.word_fields:
        # Add "?" to proposed tags, so that they are not mistaken for the linguist's own classes.
        tags = [
            tag + "?" * (at in tree.proposed_tags and tag != _NO_TAG) for at, tag in enumerate(tags)
        ]
    labels = _display_labels(
        record.labels, record.phrase_fields, detail, _NO_LABEL * tree.in_editor
    )
    if labels[:1] == [_NO_LABEL]:
        labels[0] = _BLANK_ROOT
    for run in runs:
        if (first := run[0]) in roof:
            words[first] = _abridge([record.words[at] for at in run])
            tags[first], parents[first] = "", roof[first]
    for at, phrase in folds.items():
        tags[at], parents[at] = "", phrase
    numbered = Record(
        *(words, tags, parents, record.empty),
        labels,
        record.phrase_parents,
        phrase_fields={"number": [str(phrase) for phrase in range(len(record.labels))]},
        links=record.links if detail.edges else [],
    )
    drawn = with_terminals(numbered, [run[0] for run in runs])
    phrases = [int(number) for number in drawn.phrase_fields.pop("number")]
    roofs = frozenset(at for at, run in enumerate(runs) if run[0] in roof)
    interlinear, rows = interlinear_rows(record) if detail.glosses else (), {}
    for name in (*interlinear, *detail.rows):
        values = record.word_fields.get(name) or [""] * len(record.words)
        rows[name] = [
            _abridge([values[at] for at in run]) * (name in interlinear)
            if run[0] in roof
            else values[run[0]]
            for run in runs
        ]
    translation = tree.translation and quote_translation(tree.translation) * detail.glosses
    outermost = set(folds.values())
    folded = frozenset(at for at, phrase in enumerate(phrases) if phrase in outermost)
    return VisibleTree(tree, drawn, phrases, runs, roofs, rows, translation, folded)


def _display_labels(
    labels: list[str], fields: dict[str, list[str]], detail: DisplayOptions, blank: str
) -> list[str]:
    names = [name or blank for name in (labels if detail.function_tags else map(category, labels))]
    if not (detail.edges and "edge" in fields):
        return names
    pairs = zip(names, fields["edge"], strict=True)
    return [f"{name}:{edge}" if edge.strip("-") else name for name, edge in pairs]


def _abridge(words: list[str]) -> str:
    long = len(words) > _WORDS_UNDER_A_ROOF
    return " ".join([*words[:3], "…", *words[-2:]] if long else words)


def word_fields_of(corpus: Corpus) -> list[str]:
    """Return the names of the word fields that can be shown in a row under the words."""
    return [name for name in corpus.terminals.texts if name not in _NO_ROW]
