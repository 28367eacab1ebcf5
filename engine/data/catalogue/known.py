"""The NLTK packages in formats that can be read, and which of their files hold the sentences."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CorpusDescription:
    """What a package holds and which of its files to open."""

    id: str
    title: str
    language: str
    annotation: str
    file_pattern: str
    """A regular expression for the data files, as paths below the package's own folder."""
    folder: str | None = None
    """A folder with only those files and a README, to be opened in their place."""


KNOWN_CORPORA = (
    # The package has the same text again as raw, tagged and parsed; only `combined` has it all.
    CorpusDescription(
        "treebank", "Penn Treebank sample", "English", "Trees", r"combined/.+\.mrg", "combined"
    ),
    CorpusDescription("cess_esp", "CESS-ESP treebank", "Spanish", "Trees", r".+\.tbf", "."),
    CorpusDescription("cess_cat", "CESS-CAT treebank", "Catalan", "Trees", r".+\.tbf", "."),
    CorpusDescription("conll2000", "CoNLL-2000 corpus", "English", "Chunks", r"(train|test)\.txt"),
    CorpusDescription(
        "dependency_treebank", "Penn dependency sample", "English", "Dependencies", r".+\.dp", "."
    ),
    # Opened file by file, since a table of contents and a category list lie among the texts.
    CorpusDescription("brown", "Brown corpus", "English", "Tags", r"c[a-z]\d\d"),
)


def describe(package_id: str) -> CorpusDescription:
    """Describe a package. For an unknown one, such as a full Penn Treebank, use its tree files."""
    for known in KNOWN_CORPORA:
        if known.id == package_id:
            return known
    return CorpusDescription(package_id, package_id, "", "Trees", r"(?i).+\.(mrg|psd|tbf)")
