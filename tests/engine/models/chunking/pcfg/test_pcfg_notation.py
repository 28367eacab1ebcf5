import pytest

from engine.models.chunking.pcfg.notation import read_grammar
from engine.support.errors import InputError


def test_variables_alternatives_weights_and_comments():
    grammar = read_grammar(
        "\ufeff# Agreement\r\n@values c = Nom Acc Dat\r\n@chunks NP.{c:Nom,Acc}\r\n\r\n"
        "NP.{c:Nom,Acc} → D.{c} N.{c}'[3] | $# # a tag may hold #\r\nNP.Nom -> $# [0.5]"
    )
    assert grammar.rules == (
        ("NP.Nom", ("D.Nom", "N.Nom"), 1, 3, 5),
        ("NP.Acc", ("D.Acc", "N.Acc"), 1, 3, 5),
        ("NP.Nom", ("$#",), 0, 1.5, 5),
        ("NP.Acc", ("$#",), 0, 1, 5),
    )
    assert (grammar.start, grammar.chunks) == ("NP.Nom", ("NP.Nom", "NP.Acc"))
    assert [grammar.chunk_label(name) for name in ("NP.Acc.Pl", "NP.Accent")] == [1, -1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A x y", "one arrow"),
        ("A B -> x", "one category"),
        ("A -> x y", "head"),
        ("A -> x' y'", "head"),
        ("A -> x |", "at least one daughter"),
        ("A -> x [0]", "not a weight"),
        ("A -> x [nan]", "not a weight"),
        ("A -> x [0,5]", "not a weight"),
        ("A -> x [0.5", "not a weight"),
        ("A -> x' [1] y", "weight comes last"),
        ("A -> <end>", "reserved"),
        ("A -> 'x'", "reserved"),
        ("A.{g} -> x", "{g} has no values"),
        ("A.{c:Gen} -> x", "not a value"),
        ("A.{c -> x", "a variable is written"),
        ("S -> S", "circle"),
        ("A -> A' x", "never ends"),
        ("A.{c} -> yy", "did you mean y?"),
        ("x -> y", "is a tag"),
        ("@start T", "no rule builds"),
        ("@chunks T", "no rule builds"),
        ("@robust fourgram", "unigram, bigram, trigram"),
        ("@pieces S", "@robust"),
        ("@values g", "@values c ="),
        ("@begin S", "not a declaration"),
    ],
)
def test_a_mistake_is_told_once_with_its_line(line, cause):
    text = f"@values c = Nom Acc\nS -> x y'\n{line}\nB -> y"
    with pytest.raises(InputError) as error:
        read_grammar(text, "mine.pcfg", "x y".split())
    [problem] = error.value.problems
    assert str(problem).startswith("mine.pcfg, line 3: ")
    assert cause in problem.message


def test_every_faulty_line_is_told():
    with pytest.raises(InputError) as error:
        read_grammar("S -> x y\nS -> x\nS x")
    assert [problem.line for problem in error.value.problems] == [1, 3]
    with pytest.raises(InputError, match="there is no rule"):
        read_grammar("# Nothing yet")


def test_too_many_trigram_rules_are_refused():
    rules = "\n".join(f"A{number} -> x" for number in range(100))
    with pytest.raises(InputError, match=r"line 1: .* fewer @pieces"):
        read_grammar(f"@robust trigram\n{rules}")
