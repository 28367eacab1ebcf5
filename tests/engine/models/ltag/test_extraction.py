import pytest
from hypothesis import given

from engine.data.corpus.profiles import named_profile
from engine.models.ltag.argument_rules import (
    argument_rules_for,
    argument_rules_from_text,
    own_argument_rules_path,
)
from engine.models.ltag.derivations import derive_tree
from engine.models.ltag.extraction import Extractor
from engine.models.ltag.trees import SUBSTITUTION, sites_of
from engine.support.errors import InputError
from tests.generated import labelled_spans, trees

PENN = named_profile("penn")
SOURCE = """( (S (NP-SBJ (NNP Ada)) (VP (MD will) (VP (VB mend) (NP (NP (DT the) (NN gate))
  (PP (IN of) (NP (NNS farms)))) (NP-TMP (NN today)) (NP (-NONE- *)))) (. .)) )"""


def extracted(corpus, rules=None):
    steps = Extractor(PENN, rules).derivation(corpus.record(0))
    return {s.word: (str(s.tree), steps[s.parent].word if s.parent >= 0 else None) for s in steps}


def test_arguments_are_slots_and_recursion_gives_auxiliary_trees(read):
    assert extracted(read(SOURCE)) == {
        "Ada": ("(NP ◇)", "will"),
        "will": ("(S NP↓ (VP ◇ VP↓))", None),
        "mend": ("(VP ◇ NP↓)", "will"),
        "the": ("(NP ◇ …)", "gate"),
        "gate": ("(NP ◇)", "mend"),
        "of": ("(NP NP* (PP ◇ NP↓))", "gate"),
        "farms": ("(NP ◇)", "of"),
        "today": ("(VP … (NP ◇))", "mend"),
        ".": ("(S … ◇)", "will"),
    }


def test_the_users_own_rules_make_will_adjoin_as_in_the_paper(read):
    path = own_argument_rules_path(PENN)
    edited = argument_rules_for(PENN).source.replace('feet = ""', 'feet = "VP"')
    path.parent.mkdir(parents=True)
    path.write_text(edited)
    found = extracted(read(SOURCE))
    assert found["will"] == ("(VP ◇ VP*)", "mend")
    assert found["mend"] == ("(S NP↓ (VP ◇ NP↓))", None)


def test_a_coordinator_anchors_the_auxiliary_tree(read):
    found = extracted(read("(NP (NP (NN salt)) (CC and) (NP (NN oil)))"))
    assert found["and"] == ("(NP NP* ◇ NP↓)", "salt")


@pytest.mark.parametrize("feet", ["", "VP NP"])
@given(record=trees())
def test_any_tree_is_restored_by_legal_attachments(record, feet):
    text = f'version = 1\nfeet = "{feet}"\nfirst_after_head = "PP"\n[arguments]\n"S VP" = "NP S"'
    steps = Extractor(PENN, argument_rules_from_text(text, "")).derivation(record)
    again = derive_tree(steps)
    assert (again.words, again.tags) == (record.words, record.tags)
    assert labelled_spans(again) == labelled_spans(record)
    for at, step in enumerate(steps):
        for number, site in enumerate(sites_of(step.tree)):
            guests = [s.tree for s in steps if (s.parent, s.site) == (at, number)]
            assert all(tree.needs == site.takes for tree in guests)
            assert site.operation != SUBSTITUTION or len(guests) == 1


def test_crossing_branches_are_split_and_counted(read):
    corpus = read("(S (VP (VB 0=up) (VB 2=go)) (NN 1=we))", "a.discbracket")
    extractor, record = Extractor(PENN), corpus.record(0)
    steps = extractor.derivation(record)
    assert derive_tree(steps).labels == ["S", "VP", "VP"]
    assert not extractor.restores(record, steps)


def test_the_wsj_sample_is_restored(public):
    corpus, extractor = public("wsj-sample"), Extractor(PENN)
    records = [corpus.record(at) for at in range(0, len(corpus), 16)]
    assert all(extractor.restores(record, extractor.derivation(record)) for record in records)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version = 2", "version = 1"),
        ("version = 1\nfoot = 'VP'", "'foot' is not one of the keys"),
        ("version = 1\narguments = 'VP'", "must be a table"),
        ("version = 1\n[arguments]\nVP = ['NP']", "one pair of quotes"),
        ("version = 1\n[arguments", "line|end of document"),
    ],
)
def test_bad_rules_name_their_file_and_fault(text, cause):
    with pytest.raises(InputError, match=f"mine.toml.*({cause})"):
        argument_rules_from_text(text, "mine.toml")
