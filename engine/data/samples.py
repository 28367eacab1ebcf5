"""The bundled sample corpora, which are model-labelled, and writing them out as practice files."""

import re
from pathlib import Path

from engine.data.corpus.corpus import Corpus
from engine.data.formats.reading import read_corpus
from engine.data.formats.staging import stage_text, write_failure
from engine.support.errors import InputError, Problem, SettingError
from engine.support.paths import resource

_FILES = {
    "english": "english.mrg",
    "german": "german.mrg",
    "spanish": "spanish.mrg",
    "japanese": "japanese.mrg",
    "french": "french.conllu",
}
LANGUAGES = tuple(_FILES)
# The others are too small to train even a rough tagger on.
TAGGER_LANGUAGES = LANGUAGES[:3]
_SPACE_BEFORE_MARK = re.compile(r" (?=[.,;:?!]|'\w|n't\b)")


def sample_corpus(language: str = "english") -> Corpus:
    """Read the model-labelled sample for a ``language``.

    The languages are "english", "german", "spanish", "japanese" and "french". The French sample is
    a dependency treebank, and comes with derived trees.

    >>> str(sample_corpus()[0])
    'The old gardener planted yellow tulips along the river .'
    """
    if language not in LANGUAGES:
        raise SettingError(f"there is no sample {language!r}; choose from {', '.join(LANGUAGES)}")
    path = sample_path(language)
    return read_corpus(path, phrases="dependencies" if path.suffix == ".conllu" else None)


def sample_path(language: str) -> Path:
    return resource("samples", _FILES[language])


def write_samples(folder: Path) -> list[Path]:
    """Write the sample files into a folder, and return their paths.

    Nothing is written if that would replace a file that has been changed.
    """
    texts = {folder / name: text for name, text in _sample_files().items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            if path.exists() and path.read_bytes() != text.encode():
                cause = "nothing was written, because this file exists; choose another folder"
                raise InputError(Problem(str(path), None, cause))
    except OSError as error:
        raise write_failure(folder, error) from error
    for path, text in texts.items():
        stage_text(path, text).commit()
    return list(texts)


def _sample_files() -> dict[str, str]:
    tagged = (map("{}/{}".format, each.words, each.tags) for each in sample_corpus("german"))
    raw = (_detokenise(str(sentence)) for sentence in sample_corpus("english"))
    return {
        **{name: resource("samples", name).read_text("utf-8") for name in _FILES.values()},
        "german-tagged.txt": "".join(" ".join(words) + "\n" for words in tagged),
        "english-raw.txt": "".join(f"{line}\n" for line in raw),
    }


def _detokenise(tokens: str) -> str:
    return _SPACE_BEFORE_MARK.sub("", tokens.replace("`` ", "“").replace(" ''", "”"))
