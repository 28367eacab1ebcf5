"""Evaluation protocols: the conventions for which brackets count, such as EVALB's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.text import Text
from engine.support.errors import SettingError


@dataclass(frozen=True)
class EvalbParameters:
    """What an EVALB parameter file says. Each mapping sends a name to the one that it equals."""

    labelled: bool = True
    deleted: frozenset[str] = frozenset()
    equal_labels: Mapping[str, str] = field(default_factory=dict)
    equal_words: Mapping[str, str] = field(default_factory=dict)
    cutoff_length: int = 40
    not_in_length: frozenset[str] = frozenset()
    whole_labels: bool = False


COLLINS = EvalbParameters(
    deleted=frozenset({"TOP", "-NONE-", ",", ":", "``", "''", "."}), equal_labels={"PRT": "ADVP"}
)


@dataclass(frozen=True)
class EvaluationProtocol:
    """An evaluation protocol: like EVALB with ``parameters``, and otherwise unlabelled spans."""

    name: str
    help: str
    counts_whole_sentence: bool = False
    averages_sentences: bool = False
    parameters: EvalbParameters | None = None

    def text_of(self, corpus: Corpus) -> Text:
        """The corpus's words, where "punctuation" is whatever this protocol leaves out."""
        text = corpus.text
        # Collins's list names Penn tags, and would leave another treebank's punctuation in.
        foreign = text.tagset.name != "penn" and not text.tagset.guessed
        if self.parameters is None or (self.parameters is COLLINS and foreign):
            return text
        tags = corpus.overt_column("tag")
        deleted = np.zeros(len(corpus.strings), np.bool_)
        for tag in corpus.distinct(tags):
            deleted[tag] = corpus.strings[tag] in self.parameters.deleted
        return replace(text, punctuation=deleted[tags])


PROTOCOLS = {
    protocol.name: protocol
    for protocol in (
        EvaluationProtocol(
            "induction",
            "Unlabelled spans, summed over the corpus. Punctuation, one-word spans and the whole "
            "sentence are left out.",
        ),
        EvaluationProtocol(
            "klein-manning",
            "As induction, but the whole sentence counts where it has two words or more.",
            counts_whole_sentence=True,
        ),
        EvaluationProtocol(
            "sentence-mean",
            "The spans of induction, with each score averaged over the sentences where it is "
            "defined. A sentence with no span in either tree plays no part.",
            averages_sentences=True,
        ),
        EvaluationProtocol(
            "evalb",
            "Labelled brackets as a multiset, with Collins's parameters.",
            parameters=COLLINS,
        ),
    )
}

# It compares chunks, not trees, so it is no choice for induced trees.
CONLLEVAL = EvaluationProtocol(
    "conlleval",
    "Chunks that agree in label and in every word, punctuation included.",
    parameters=EvalbParameters(whole_labels=True),
)


def named_protocol(name: str) -> EvaluationProtocol:
    if name not in PROTOCOLS:
        raise SettingError(f"there is no protocol {name!r}; choose from {', '.join(PROTOCOLS)}")
    return PROTOCOLS[name]
