import pytest

from engine import InputError
from engine.models.chunking.pcfg.notation import read_grammar
from engine.models.chunking.rule_notation import read_rules


@pytest.mark.parametrize(
    ("read", "rule"), [(read_rules, "NP: {<NN>}"), (read_grammar, "NP -> ART NN'")]
)
def test_a_later_notation_is_refused_by_name(read, rule):
    assert read(f"# notation 1\n{rule}") == read(f"\n{rule}")
    with pytest.raises(InputError, match=r"mine, line 2: this is in notation 2"):
        read(f"# Mine.\r\n# notation 2\r\n{rule}", "mine")
