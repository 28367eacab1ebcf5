"""A node's id is stored without its sentence's, or a large treebank would be mostly ids.

>>> stored = abbreviated({"id": ["s7_1", "n4"]}, "s7")
>>> stored == abbreviated({"id": ["s8_1", "n4"]}, "s8"), spelled_out(stored, "s7")
(True, {'id': ['s7_1', 'n4']})
"""

from collections.abc import Iterable

Fields = dict[str, list[str]]
# No reader lets this character through.
SENTENCE = "\0"


def abbreviated(fields: Fields, sentence: str) -> Fields:
    return _with_start(fields, sentence, SENTENCE) if sentence else fields


def abbreviate_column(ids: Iterable[str], sentences: Iterable[str]) -> list[str]:
    """``sentences`` has the id of each node's sentence."""
    return [
        SENTENCE + name[len(sentence) :] if sentence and name.startswith(sentence) else name
        for name, sentence in zip(ids, sentences, strict=True)
    ]


def spelled_out(fields: Fields, sentence: str) -> Fields:
    return _with_start(fields, SENTENCE, sentence)


def _with_start(fields: Fields, old: str, new: str) -> Fields:
    if "id" not in fields:
        return fields
    ids = [new + name[len(old) :] if name.startswith(old) else name for name in fields["id"]]
    return {**fields, "id": ids}
