"""Export a tree figure as LaTeX source for the forest package."""

from collections.abc import Callable

from engine.application.drawing import glossed_example
from engine.application.drawing.figure import POINTS_PER_UNIT, TreeFigure
from engine.application.drawing.glossed_example import as_example, example_texts, field_in_latex
from engine.application.drawing.latex_scripts import escape_with_fonts, font_macro, scripts_in
from engine.application.drawing.layout import Box, BranchStyle, TreeLayout, is_right_to_left
from engine.application.drawing.outline import VisibleTree
from engine.application.drawing.styles import STYLES
from engine.data.corpus.interlinear import GLOSS
from engine.evaluation.marks import Mark

# Branches bend one row down, as on screen, so that none runs through a sister's label.
_SLANTED = (
    "l sep=12pt, edge path'={(!u.parent anchor) +(0,-12pt) coordinate (bend)\n"
    "    (!u.parent anchor) -- (bend -| .child anchor) -- (.child anchor)}"
)
_SQUARE = (
    "l sep=6pt, s sep=3pt, inner sep=1pt,\n"
    "    edge path'={(!u.parent anchor) -- +(0,-3pt) -| (.child anchor)}"
)
_ROW_STYLE = (
    r"  girow/.style={no edge, font=\footnotesize\strut, for parent={l sep=0pt}, l sep=0pt},"
)


def as_forest(figure: TreeFigure, whole_document: bool = True) -> str:
    """Return a standalone document, or a fragment whose comments list the preamble it needs."""
    texts = [
        text
        for title, outline in figure.panels
        for text in (title, *outline.record.words, *outline.record.tags, *outline.record.labels)
    ]
    texts += [text for _, outline in figure.panels for row in outline.rows.values() for text in row]
    tree = figure.panels[-1][1].tree
    texts += example_texts(tree) if figure.example else [figure.panels[-1][1].translation]
    texts += [link.label for _, outline in figure.panels for link in outline.record.links]
    scripts = sorted(scripts_in("".join(texts)))
    preamble = [
        r"\usepackage{fontspec}" if scripts else r"\usepackage[T1]{fontenc}\usepackage{lmodern}"
    ]
    preamble += [*map(font_macro, scripts), r"\usepackage[linguistics]{forest}"]
    engine = ["% !TEX program = xelatex"] if scripts else []
    body, page = _body(figure), "border=4pt"
    if figure.example:
        preamble += [r"\usepackage{adjustbox}", glossed_example.PREAMBLE]
        fitted = "\n".join([r"\begin{adjustbox}{max width=\linewidth}", body, r"\end{adjustbox}"])
        body, page = as_example(tree, fitted), f"{page}, preview"
    if whole_document:
        head = [rf"\documentclass[{page}]{{standalone}}", *preamble, r"\begin{document}%"]
        return "\n".join([*engine, *head, body, "\\end{document}\n"])
    needs = (f"%   {line}" for line in "\n".join(preamble).split("\n"))
    return "\n".join([*engine, "% In the preamble:", *needs, body, ""])


def _body(figure: TreeFigure) -> str:
    key = figure.key()
    trees = [
        _tree(figure, outline, layout)
        for (_, outline), layout in zip(figure.panels, figure.layouts(), strict=True)
    ]
    titles = [escape_with_fonts(title) for title, _ in figure.panels]
    translation = "" if figure.example else figure.panels[-1][1].translation
    if not (key or any(titles) or translation) and len(trees) == 1:
        return f"{trees[0]}%"
    if figure.stacked:
        rows = [row for pair in zip(titles, trees, strict=True) for row in pair if row]
    else:
        rows = [" & ".join(row) for row in (titles, trees) if any(row)]
    columns = 1 if figure.stacked else len(trees)
    if translation:
        width = round(sum(each.width for each in figure.layouts()[-columns:]) * POINTS_PER_UNIT)
        cell = rf"{{p{{{width}pt}}}}{{\raggedright {escape_with_fonts(translation)}}}"
        rows.append(rf"\multicolumn{{{columns}}}{cell}")
    if key:
        samples = "\\quad\n".join(
            rf"\tikz[baseline=-.5ex]\draw[{_style(mark)}] (0,0) -- (20pt,0); {STYLES[mark].title}"
            for mark in key
        )
        rows.append(rf"\multicolumn{{{columns}}}{{l}}{{\footnotesize {samples}}}")
    table = [rf"\begin{{tabular}}{{{'l' * columns}}}", " \\\\[4pt]\n".join(rows), r"\end{tabular}%"]
    return "\n".join([*map(_definition, key), *table])


def _style(mark: Mark) -> str:
    return f"gi{mark.name.lower()}"


def _definition(mark: Mark) -> str:
    style, name = STYLES[mark], _style(mark)
    width = style.width / 2
    dashes = " ".join(
        f"{'off' if at % 2 else 'on'} {dash * width:g}pt" for at, dash in enumerate(style.dashes)
    )
    line = f"draw={name}, line width={width:g}pt" + f", dash pattern={dashes}" * bool(dashes)
    colour = rf"\definecolor{{{name}}}{{HTML}}{{{style.light[1:].upper()}}}"
    return rf"{colour}\tikzset{{{name}/.style={{{line}}}}}%"


def _tree(figure: TreeFigure, outline: VisibleTree, layout: TreeLayout) -> str:
    record = outline.bare if figure.is_compact else outline.record
    if not record.labels:
        return escape_with_fonts(" ".join(record.words))
    children, mirrored = record.children(), is_right_to_left(record.words)
    # forest cannot lay out crossing branches, so such a tree gets explicit node positions.
    placed = not record.is_continuous()
    pinned = outline.lay_out(BranchStyle.SLANTED) if placed else layout

    is_glossed = GLOSS in outline.rows

    def opened(
        text: str, box: Box, *options: str, write: Callable[[str], str] = escape_with_fonts
    ) -> str:
        if placed:
            x, y = (round(value * POINTS_PER_UNIT, 1) for value in (box.x, pinned.height - box.y))
            options += (f"before drawing tree={{x={x}pt, y={y}pt}}",)
        return ", ".join([f"[{{{write(text)}}}", *filter(None, options)])

    def name(node: int) -> str:
        return f"gi{'p' if node >= 0 else 't'}{max(node, ~node)}"

    def named(node: int) -> str:
        return f"name={name(node)}" * any(node in link[:2] for link in record.links)

    def rows_under(terminal: int) -> str:
        cells = zip(outline.rows.values(), pinned.rows, strict=True)
        nested = [" " + opened(row[terminal], boxes[terminal], "girow") for row, boxes in cells]
        return "" if is_glossed else "".join(nested) + "]" * len(nested)

    def word_at(terminal: int, *options: str) -> str:
        """A glossed word is one node, whose lines are flush with each other."""
        word, box = record.words[terminal], pinned.words[terminal]
        if not is_glossed:
            return opened(word, box, *options)
        cells = [field_in_latex("word", word)]
        cells += [field_in_latex(field, row[terminal]) for field, row in outline.rows.items()]
        lines = "\\\\".join(rf"\strut {cell}" for cell in cells)
        flush = f"align={'right' if mirrored else 'left'}, base=top"
        return opened(lines, box, *options, flush, write=str)

    lines: list[str] = []
    pending: list[tuple[int | None, int, str]] = [(min(layout.phrases), 1, "")]
    while pending:
        node, depth, edge = pending.pop()
        indent = "  " * min(depth, 30)
        if node is None:
            lines[-1] += "]"
        elif node >= 0:
            mark = figure.mark_of(outline, node)
            colour = "" if mark is None else f"text={_style(mark)}"
            blank = "" if record.labels[node] else "shape=coordinate"
            lines.append(
                indent
                + opened(
                    record.labels[node], pinned.phrases[node], edge, colour, blank, named(node)
                )
            )
            edge = "" if mark is None else f"edge={_style(mark)}"
            below = children[node] if mirrored else reversed(children[node])
            pending += [(None, 0, ""), *((child, depth + 1, edge) for child in below)]
        elif tag := record.tags[~node]:
            above = opened(tag, pinned.tags[~node], edge, "gitag", named(node))
            word = word_at(~node, "giword")
            lines.append(f"{indent}{above} {word}{rows_under(~node)}]]")
        else:
            shape = "roof" if ~node in outline.roofs else ""
            word = word_at(~node, edge, "tier=word, baseline", shape, named(node))
            lines.append(f"{indent}{word}{rows_under(~node)}]")
    shared = _SQUARE if figure.is_compact or placed else _SLANTED
    settings = [
        r"  gitag/.style={tier=tag, font=\footnotesize, l sep=0pt},",
        "  giword/.style={tier=word, no edge, baseline},",
        f"  for tree={{parent anchor=south, child anchor=north, l=0pt, {shared}}}",
    ]
    if outline.rows and not is_glossed:
        settings.insert(0, _ROW_STYLE)
    lines += [
        rf"  \draw[densely dashed, ->] ({name(child)}) to[bend left=20] "
        rf"node[fill=white, inner sep=1pt, font=\scriptsize] {{{escape_with_fonts(label)}}} "
        f"({name(parent)});"
        for child, parent, label in record.links
        if all(node < 0 or node in layout.phrases for node in (child, parent))
    ]
    return "\n".join([r"\begin{forest}", *settings, *lines, r"\end{forest}"])
