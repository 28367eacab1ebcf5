"""The subcategorisation frames of a German verb, and the number of its subject."""

from engine.models.chunking.german.lexicon import classes_of, with_prefix, word_lists

_FRAMES = {
    "Acc": {"Acc": 1, "No": 0.6, "Dat": 0.3, "Pred": 0.01},
    "No": {"No": 1, "Acc": 0.08, "Dat": 0.3, "Pred": 0.01},
    "Dat": {"Dat": 5, "No": 0.5, "Acc": 0.05},
    "Pred": {"Pred": 2, "No": 0.5, "Dat": 0.1, "Acc": 0.02},
}
_COPULA = {"Pred": 1, "No": 0.15, "Dat": 0.02, "Pass": 0.7}
_ENDINGS = ("", "e", "t", "en", "n", "st", "et", "te", "ten", "ete", "eten")


def verb_readings(word: str, tag: str) -> dict[str, float]:
    """The grammar's tags for a verb in lower case with an STTS tag."""
    frames, form = _frames(word), tag[2:]
    if form in ("FIN", "IMP"):
        plural = word.endswith(("n", "sind")) and not word.endswith(("bin", "ann", "hien"))
        numbers = {"Pl": 1, "Sg": 0.002} if plural else {"Sg": 1, "Pl": 0.002}
        return {f"VFIN.{f}.{n}": a * b for f, a in frames.items() for n, b in numbers.items()}
    helping: dict[str, float] = {
        name: frames.pop(name) for name in ("Act", "Pass") if name in frames
    }
    if word in ("lassen", "worden"):
        helping = {"Act" if word == "lassen" else "Pass": 1}
    return with_prefix(f"V{form}", frames) | with_prefix("AUX", helping)


def _frames(word: str) -> dict[str, float]:
    kinds = classes_of("verbs", word)
    if "copulas" in kinds:
        future = word.startswith(("wir", "wer", "wür"))
        return {**_COPULA, "Act": 0.15 if future else 0.005}
    if "modals" in kinds:
        return {"Act": 1, "No": 0.02, "Acc": 0.02}
    if "have" in kinds:
        return {"Act": 1, "Acc": 0.2, "No": 0.01}
    stems = {word.removesuffix(ending) for ending in _ENDINGS}
    stems |= {stem.removeprefix("ge") for stem in stems if word.endswith(("t", "en"))} - {"hör"}
    for kind in ("Pred", "Dat", "No"):
        share = max(word_lists("verbs")[kind].get(stem, 0) for stem in stems)
        if share:
            return {**_FRAMES[kind], kind: _FRAMES[kind][kind] * share}
    return dict(_FRAMES["Acc"])
