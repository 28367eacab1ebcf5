from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from engine import read_corpus
from engine.data.samples import sample_path
from gi_desktop.dialogs.corpus_details import CorpusDetailsDialog
from gi_desktop.dialogs.rules import PhraseRulesDialog
from tests.gi_desktop.driver import CTRL, cells
from tests.gi_desktop.tree_work import click_node, drag_node, point_of, tree_of, write


def test_a_hindi_treebank_is_opened_supervised_corrected_and_exported(user, corpora, tmp_path):
    window, path = user.window, corpora / "ud" / "hi_pud-ud-test.conllu"
    user.press(Qt.Key.Key_O, CTRL)
    user.name_file(path)
    assert window.controls.method.currentText() == "Separators+"
    assert window.trees_tab.trees.left.title.text() == "Derived from dependencies"
    assert "baseline" in window.status.details.text()
    plain = user.session.result.comparison.score.f1
    user.click(window.controls.kinds["NP"])
    user.click(window.controls.kinds["PP"])
    assert user.session.result.comparison.score.f1 > plain + 5

    user.annotate("Whole trees")
    user.click_cell(window.sentences.table, 9, 2)
    assert "(NP-advmod (DET बहुत))" in tree_of(user)
    drag_node(user, point_of(user, "NP-advmod"), point_of(user, "NP-obj"))
    click_node(user, "NP-obj")
    user.keys("Return")
    user.export(tmp_path / "corrected.conllu")

    before, after = (list(read_corpus(p).records()) for p in (path, tmp_path / "corrected.conllu"))
    changed = [
        (at, old.words[word], new.words[int(head) - 1])
        for at, (old, new) in enumerate(zip(before, after, strict=True))
        for word, head in enumerate(new.word_fields["head"])
        if head != old.word_fields["head"][word]
    ]
    assert changed == [(9, "बहुत", "कोड")]
    assert all(old.tags == new.tags for old, new in zip(before, after, strict=True))
    assert "annotated_by = person" in after[9].fields["comments"]


def test_the_arcs_show_relations_lemmas_and_features(user):
    tab = user.window.trees_tab
    user.open_sample()
    assert not tab.arcs.isVisible()
    user.open_sample("french")
    user.click(tab.arcs)
    view = tab.source_arcs.arcs
    assert view.isVisible() and not tab.trees.isVisible()
    assert view.rows[0].relations[:3] == ["det", "amod", "nsubj"]
    assert view.columns[5] == ["tulipes", "tulipe", "NOUN", "Gender=Fem", "Number=Plur"]
    user.keys("PgDown")
    assert view.columns[1][0] == "enfants"
    user.keys("Ctrl+D")
    assert tab.trees.isVisible()


def test_a_words_function_goes_to_its_phrase_and_shows_in_the_arcs(user):
    user.open_sample("french")
    user.annotate("Whole trees")
    tab, phrase = user.window.trees_tab, None
    while phrase is None:
        user.keys("PgDown")
        tree = user.session.shown.tree
        phrase = next(
            (at for at, held in enumerate(tree.children()) if len(held) == 1 and held[0] < 0), None
        )
    word = ~tree.children()[phrase][0]
    click_node(user, tree.words[word])
    user.keys("G", "Ctrl+A")
    write(user, "vocative")
    user.keys("Return")
    changed = user.session.shown.tree
    assert changed.tags == tree.tags and changed.labels[phrase].endswith("-vocative")
    user.click(tab.arcs)
    assert tab.source_arcs.arcs.rows[0].relations[word] == "vocative"
    assert "with 1 tree of yours" in user.window.status.details.text()
    assert "over no chunks" not in user.window.status.details.text()


def test_a_search_for_a_relation_says_how_to_write_it(user):
    user.open_sample("french")
    search = user.window.sentences.search
    user.type(search.field, "nsubj")
    assert any("relation:nsubj" in each.text() for each in search.findChildren(QLabel))
    user.type(search.field, "relation:nsubj")
    assert len(user.session.list_filter[1])


def test_the_word_order_is_shown_and_can_be_changed(user):
    user.open_sample("japanese")
    score = user.window.status.score.text()
    user.click_tab("Grammar")
    page = user.window.grammar_tab.contents.page
    assert page.sides["verbs"].currentText() == "Verb last (OV), as found"
    assert page.sides["adpositions"].currentText() == "Postpositions, as found"
    assert "noun to a noun: no" in page.special.text()
    user.choose(page.sides["adpositions"], "Prepositions")
    user.choose(page.sides["verbs"], "Verb first (VO)")
    assert "BELOW the baseline" in user.window.status.details.text()
    assert "score less than plain left-branching" in user.notice("remarks")
    user.click(page.reset)
    assert user.window.status.score.text() == score

    row = cells(page.table, 0).index("ADJ")
    user.click_cell(page.table, row)
    user.choose(page.part, "adverb")
    assert (cells(page.table, 2)[row], cells(page.table, 3)[row]) == ("adverb", "your choice")
    assert user.window.status.score.text() != score


def test_the_tag_column_and_the_phrase_rules_can_be_changed(user, saved):
    text = sample_path("french").read_text("utf-8").replace("\tNOUN\t_\t", "\tNOUN\tnom\t")
    user.open(saved(text, "corpus.conllu"))
    assert user.session.state.corpus[0].tags[2] == "NOUN"
    user.menu("Details and problems")
    details = user.dialog(CorpusDetailsDialog)
    user.choose(details.tags, "XPOS")
    user.click(details.again)
    assert user.session.state.corpus[0].tags[2] == "nom"

    user.menu("Rules for deriving phrases")
    rules = user.dialog(PhraseRulesDialog)
    rules.text.setPlainText(rules.text.toPlainText().replace('"PP case"', '"KP case"'))
    user.click(rules.save)
    assert "KP-obl" in user.session.pair.gold.record.labels
