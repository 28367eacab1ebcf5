"""A node's id is stored without its sentence's, or a large treebank would be mostly ids.

>>> stored = abbreviated({"id": ["s7_1", "n4"]}, "s7")
>>> stored == abbreviated({"id": ["s8_1", "n4"]}, "s8"), spelled_out(stored, "s7")
(True, {'id': ['s7_1', 'n4']})
"""

Fields = dict[str, list[str]]
# No reader lets this character through.
_SENTENCE = "\0"


def abbreviated(fields: Fields, sentence: str) -> Fields:
    return _with_start(fields, sentence, _SENTENCE) if sentence else fields


def spelled_out(fields: Fields, sentence: str) -> Fields:
    return _with_start(fields, _SENTENCE, sentence)


def _with_start(fields: Fields, old: str, new: str) -> Fields:
    if "id" not in fields:
        return fields
    ids = [new + name[len(old) :] if name.startswith(old) else name for name in fields["id"]]
    return {**fields, "id": ids}
