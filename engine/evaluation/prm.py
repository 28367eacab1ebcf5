"""Read EVALB's parameter (.prm) files as evaluation protocols."""

from pathlib import Path

from engine.data.formats.decoding import decode
from engine.evaluation.protocols import EvalbParameters, EvaluationProtocol
from engine.support.errors import InputError, Problem

# QUOTE_LABEL repairs a mismatch that cannot arise here, since gold decides what is deleted.
_IGNORED = ("DEBUG", "MAX_ERROR", "QUOTE_LABEL")
_VALUE_COUNTS = {
    "LABELED": 1,
    "CUTOFF_LEN": 1,
    "DELETE_LABEL": 1,
    "DELETE_LABEL_FOR_LENGTH": 1,
    "EQ_LABEL": 2,
    "EQ_WORD": 2,
}


def protocol_from_prm(path: Path) -> EvaluationProtocol:
    try:
        text = decode(path.read_bytes(), str(path)).text
    except OSError as error:
        raise InputError(Problem(str(path), None, f"cannot be read: {error.strerror}")) from error
    said: dict[str, list[list[str]]] = {key: [] for key in _VALUE_COUNTS}
    for number, line in enumerate(text.split("\n"), 1):
        key, *values = line.split() or ["#"]
        if key.startswith("#") or key in _IGNORED:
            continue
        if cause := _find_error(key, values):
            raise InputError(Problem(str(path), number, cause))
        said[key].append(values)
    if not any(said.values()):
        raise InputError(Problem(str(path), 1, "the file sets no parameter"))
    parameters = EvalbParameters(
        labelled=all(int(values[0]) for values in said["LABELED"][-1:]),
        deleted=frozenset(values[0] for values in said["DELETE_LABEL"]),
        equal_labels=_equalities(said["EQ_LABEL"]),
        equal_words=_equalities(said["EQ_WORD"]),
        cutoff_length=int([["40"], *said["CUTOFF_LEN"]][-1][0]),
        not_in_length=frozenset(values[0] for values in said["DELETE_LABEL_FOR_LENGTH"]),
    )
    return EvaluationProtocol(
        "evalb", f"EVALB with the parameters of {path.name}.", parameters=parameters
    )


def _find_error(key: str, values: list[str]) -> str | None:
    if key not in _VALUE_COUNTS:
        return f"“{key}” is not a parameter; they are {', '.join([*_VALUE_COUNTS, *_IGNORED])}"
    if len(values) < _VALUE_COUNTS[key]:
        return f"{key} needs {'a value' if _VALUE_COUNTS[key] == 1 else 'two values'}"
    if key in ("LABELED", "CUTOFF_LEN") and not values[0].isdecimal():
        return f"{key} needs a whole number, not “{values[0]}”"
    return None


def _equalities(pairs: list[list[str]]) -> dict[str, str]:
    """Each name mapped to one representative of all that equal it."""
    equal: dict[str, str] = {}
    for first, second, *_ in pairs:
        kept, replaced = equal.get(first, first), equal.get(second, second)
        equal = {name: kept if old == replaced else old for name, old in equal.items()}
        equal[replaced] = kept
    return equal
