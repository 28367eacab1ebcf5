"""Every kind of job that the window has. Each tour is for a process of its own, so that it meets
every late import and every kernel for the first time: python -m tests.benchmarks.window_tours NAME
"""

import json
import random
import statistics
import sys
import time
from pathlib import Path

from PySide6.QtCore import Qt

from engine import write_corpus
from engine.application.project.searches import SavedSearch
from engine.models.induction.registry import METHODS
from gi_desktop.sentences.model import F1, LENGTH, NUMBER, STATUS
from gi_desktop.trees_tab import VIEWS
from tests.benchmarks.measuring import corpus_path
from tests.benchmarks.window_user import User

_BY_EM = ("ccm", "dmv", "dmv+ccm")


def open_corpus(user, path):
    with user.step("Open and induce"):
        user.window.opening.open([path])


def toggle(user):
    controls = user.window.controls
    with user.step("Chunk toggles, level, strategy, protocol"):
        user.click(controls.kinds["NP"])
        user.choose(controls.level, "2")
        user.choose(controls.strategy, "Constrain")
        user.do(user.session.change, chunks=(), level=1, strategy="correct", protocol="evalb")
        user.choose(user.window.status.protocol, "induction")


def work_the_list(user):
    sentences = user.window.sentences
    with user.step("Sort, filter and select in the list"):
        for column in (F1, LENGTH, STATUS, NUMBER):
            user.do(sentences.table.sortByColumn, column, Qt.SortOrder.DescendingOrder)
        sentences.table.sortByColumn(NUMBER, Qt.SortOrder.AscendingOrder)
        for status in ("untouched", "all"):
            user.choose(sentences.status, status)
        for row in random.Random(0).sample(range(sentences.model.rowCount()), 20):
            user.wait(0.02)
            sentences.table.selectRow(row)
    with user.step("Select the longest sentence"):
        user.do(user.session.select, int(user.session.state.corpus.text.lengths.argmax()))
        user.session.select(0)
    with user.step("Each view, theme and size; the list of commands"):
        for _ in VIEWS:
            user.menu("Try the next view")
            user.menu("Next difference")
        for title in ("Dark theme", "System theme"):
            user.menu(title)
        for title in ("Find a command", "Font and size"):
            user.do(user.menu(title).reject)


def search(user):
    with user.step("Search"):
        for pattern in ("DT NN", "NP < PP", "PP{missing}", ""):
            user.do(user.window.sentences.search.search_for, pattern)


def edit(user):
    with user.step("Edit and undo"):
        user.session.select(5)
        user.menu("Annotate")
        user.window.trees_tab.panel.strip.select(0, 2)
        user.menu("Mark as NP")
        user.menu("Undo")


def errors(user):
    with user.step("Errors tab: each table, a row's sentences"):
        tab = user.tab("Errors")
        for at in (*range(1, tab.bar.count()), 0):
            user.do(tab.bar.setCurrentIndex, at)
        table = tab.tables[tab.title]
        table.select_row(0)
        user.do(table.row_chosen.emit, 0)
        user.click(tab.export)
        user.name_file("errors.csv")
        user.click(user.window.sentences.show_all)
        user.tab("Trees")


def files(user):
    with user.step("Export trees, with scores and a report"):
        dialog = user.menu("Export")
        dialog.evaluated.setChecked(True)
        user.click(dialog.go)
        user.name_file("induced.mrg")
    with user.step("Save the project, and open it again"):
        user.menu("Save the project as")
        user.name_file("work.giproject")
        user.menu("English")
        user.window.opening.open([user.folder / "work.giproject"])


def dialogs(user):
    with user.step("Score details, corpus details, tagset, recovery"):
        for title in ("Score details", "Details and problems", "Tagset", "Recover unnamed work"):
            user.do(user.menu(title).reject)
        user.do(user.session.use_tagset, user.session.state.corpus.tagset)


def similar(user):
    with user.step("Apply to similar, and undo"):
        user.session.select(1)
        user.menu("Annotate")
        user.window.trees_tab.panel.strip.select(0, 2)
        user.menu("Mark as NP")
        dialog = user.menu("Apply to similar")
        user.choose(dialog.by, "the same tags")
        user.choose(dialog.context, "anything")
        user.click(dialog.apply)
        if refusals := user.application.activeModalWidget():
            user.do(refusals.reject)
        user.menu("Undo")
        user.menu("Undo")


def everyday(user, name):
    open_corpus(user, corpus_path(name))
    for part in (toggle, work_the_list, search, edit, errors, dialogs, similar, files):
        part(user)


def methods(user, name):
    open_corpus(user, corpus_path(name))
    with user.step("Grammar tab"):
        user.tab("Grammar")
    for key, method in METHODS.items():
        with user.step(f"Method: {method.title}"):
            user.window.sentences.max_length.setValue(10 if key in _BY_EM else 0)
            user.choose(user.window.controls.method, method.title)
            user.tab("Trees")
            user.tab("Grammar")
    with user.step("Word classes"):
        user.session.change(method="separators", word_classes=True)
    with user.step("Save and apply a model"):
        user.menu("Save the model")
        user.name_file("model.npz")
        user.menu("Apply a saved model")
        user.name_file("model.npz")


def figures(user):
    with user.step("Figure: preview, PDF, PNG, LaTeX, copy"):
        dialog = user.menu("Make a figure")
        for extension in ("pdf", "png", "tex"):
            user.click(dialog.save)
            user.name_file(f"figure.{extension}")
        user.click(dialog.copy)
        user.application.clipboard().clear()  # Qt's offscreen one crashes at exit otherwise.
        dialog.reject()


def automata(user):
    with user.step("Automata tab: learn and lay out"):
        tab = user.tab("Automata")
    with user.step("Automata: more arrows, export"):
        pane = tab.graph.panes[0]
        user.do(pane.slider.setValue, pane.slider.maximum())
        user.click(pane.export)
        user.name_file("graph.svg")
    for title in ("Alpha", "Parse", "Scores", "Rules", "Verb frames"):
        with user.step(f"Automata: {title}"):
            user.tab(title, tab.pages)
            if title == "Rules":
                user.click(tab.grammar.whole)


def compare(user):
    with user.step("Compare tab: grid, plot, two runs, export"):
        tab = user.tab("Compare")
        user.click(tab.run)
        user.click(tab.export)
        user.name_file("grid.csv")
        for title in ("Plot", "Side by side"):
            user.tab(title, tab.pages)
    with user.step("Compare: the paper's tables"):
        user.click(tab.run_paper)
    with user.step("Compare: UNTS bound and conflict graph"):
        user.tab("UNTS bound", tab.pages)
        user.tab("Conflict graph", tab.bound.views)
        user.click(tab.bound.conflicts.uses)
        user.click(user.window.sentences.show_all)
    with user.step("A parser's trees"):
        user.tab("Best treebank", tab.bound.views)
        user.click(tab.bound.use)
        user.tab("Trees")


def studies(user, name):
    open_corpus(user, corpus_path(name))
    for part in (figures, automata, compare):
        part(user)


def chunkers(user):
    source = user.window.controls.source
    with user.step("Rule chunker and its editor"):
        user.choose(source, "Rules")
        user.do(user.menu("Edit the chunk rules").reject)
    with user.step("CRF chunker: train, details, save"):
        dialog = user.choose(source, "CRF…")
        user.click(dialog.options.browse["files"])
        user.name_file("few.mrg")
        user.click(dialog.start)
        user.do(user.menu("Chunker details").reject)
        user.menu("Save the chunker")
        user.name_file("chunker.npz")
    with user.step("Chunks from a file"):
        user.choose(source, "File…")
        user.name_file("few.mrg")
        user.choose(source, "Gold")
        user.session.change(chunks=())


def importing(user):
    with user.step("Import annotations, compare annotators"):
        user.menu("Import annotations")
        user.do(user.do(user.name_file("all.mrg").accept).reject)
        user.menu("Import annotations")
        dialog = user.name_file("few.mrg")
        dialog.mine.click()
        user.do(dialog.accept)
        user.do(user.menu("Compare annotators").reject)


def learning(user):
    with user.step("Adaptive: learn from corrections"):
        user.choose(user.window.controls.method, METHODS["adaptive"].title)
        user.menu("Annotate")
        for _ in range(15):
            user.window.menus.actions["Done, and go to the next"].trigger()
            user.wait(0.1)
    with user.step("Learning tab: queue, doubts, curve"):
        user.tab("Learning")
    user.tab("Trees")
    user.choose(user.window.controls.method, METHODS["separators"].title)


def cotraining(user):
    with user.step("Co-training tab: train, parse, export"):
        tab = user.tab("Co-training")
        tab.controls.first.setValue(100)
        user.choose(tab.controls.unlabelled, "A file…")
        user.name_file("few.mrg")
        user.window.sentences.max_length.setValue(15)
        user.click(tab.train)
        for title in ("Derivation", "Curve"):
            user.tab(title, tab.pages)
        user.click(tab.export)
        user.name_file("parses.mrg")
        user.tab("Trees")
        user.window.sentences.max_length.setValue(0)


def raw_text(user):
    with user.step("Tagger: train, tag pasted text"):
        dialog = user.menu("Paste text")
        dialog.text.setPlainText("The old dog slept. It saw a bird. " * 200)
        user.click(dialog.options.browse["files"])
        user.name_file("few.mrg")
        preview = user.click(dialog.start)
        while preview.jobs.busy:
            user.wait(0.05)
        user.click(next(iter(preview.buttons.values())))
    with user.step("German PCFG chunker: train, editor"):
        user.menu("German")
        dialog = user.choose(user.window.controls.source, "German PCFG…")
        dialog.options.radios["open text"].click()
        user.click(dialog.start)
        user.do(user.menu("Edit the German grammar").reject)
    with user.step("Get a corpus"):
        dialog = user.menu("Get a corpus")
        while dialog.busy:
            user.wait(0.05)
        dialog.reject()


def teaching(user, name):
    open_corpus(user, corpus_path(name))
    write_corpus(user.session.state.corpus.take(range(300)), user.folder / "few.mrg")
    write_corpus(user.session.state.corpus, user.folder / "all.mrg")
    for part in (chunkers, cotraining, importing, learning, raw_text):
        part(user)


def findings(user, name):
    open_corpus(user, corpus_path(name))
    with user.step("Matches tab: example, refine, count, export"):
        tab = user.tab("Matches")
        dialog = user.click(tab.example)
        for node in (2, ~8):
            user.do(dialog.toggle, node)
        user.click(dialog.show_matches)
        for button in (tab.wrong, tab.wrong, tab.right, tab.refine):
            user.click(button)
        for page in (3, 2, 1):
            user.do(tab.view.bar.setCurrentIndex, page)
        user.click(tab.export)
        user.name_file("matches.csv")
    with user.step("Replace by pattern, and undo"):
        user.do(tab.show_search, SavedSearch("@PP"))
        dialog = user.click(tab.replace)
        user.do(dialog.label.insert, "P2")
        user.click(dialog.apply)
        user.menu("Undo")
    with user.step("Span parser: learn from finished trees"):
        user.do(user.session.project.set_task, "trees")
        user.menu("Annotate")
        user.window.sentences.max_length.setValue(15)
        user.choose(user.window.controls.method, METHODS["span"].title)
        for _ in range(3):
            user.menu("Done, and go to the next")
        user.tab("Learning")


def _frames(user, places):
    """Milliseconds from moving the scroll bar to the repainted list."""
    table, times = user.window.sentences.table, []
    for place in places:
        start = time.perf_counter()
        table.verticalScrollBar().setValue(place)
        user.application.processEvents()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times), max(times)


def scale(user, path):
    open_corpus(user, Path(path))
    count = user.window.sentences.model.rowCount()
    frames = {
        "scrolling": _frames(user, range(count // 2, count // 2 + 600, 3)),
        "jumping": _frames(user, random.Random(0).sample(range(count), 200)),
    }
    work_the_list(user)
    with user.step("Chunk toggle"):
        user.click(user.window.controls.kinds["NP"])
    with user.step("Search"):
        user.window.sentences.search.search_for("NP < PP")
    with user.step("Edit"):
        user.menu("Annotate")
        user.window.trees_tab.panel.strip.select(0, 2)
        user.menu("Mark as NP")
    errors(user)
    with user.step("Open another corpus"):
        user.menu("English")
    return frames


def idle(user, _):
    with user.step("Idle"):
        user.wait(10)


TOURS = {
    tour.__name__: tour for tour in (everyday, methods, studies, teaching, findings, scale, idle)
}


def main(tour, corpus):
    user = User()
    try:
        frames = TOURS[tour](user, corpus)
    finally:
        user.window.close()
    print(json.dumps({"steps": user.steps, "frames": frames}))


if __name__ == "__main__":
    main(*sys.argv[1:])
