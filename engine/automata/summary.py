"""Summaries of an automata experiment: a dictionary for JSON, and labelled lines for people."""

from typing import Any

from engine.automata.experiment import Scores
from engine.automata.learners import Learner
from engine.automata.model import Automata
from engine.automata.samples import Material, left_out
from engine.wording import counted, figure


def run_as_dict(
    model: Automata, learner: Learner, training: Material, scores: Scores | None
) -> dict[str, Any]:
    fit, attached, excluded = scores or (None, None, None)
    return {
        "learner": learner.name,
        "alpha": learner.alpha if learner.name != "ngram" else None,
        "alpha_times_samples": learner.bits,
        "order": learner.order if learner.name == "ngram" else None,
        "pooled": learner.pooled,
        "smooth": learner.smooth,
        "states": model.states,
        "edges": model.edges,
        "training_sentences": len(training),
        "training_excluded": training.excluded,
        "perplexity": fit and fit.perplexity,
        "missed": fit and fit.missed,
        "samples": fit and fit.samples,
        "words": attached and attached.words,
        "pos": attached and attached.pos,
        "sentences": attached and attached.sentences,
        "tokens": attached and attached.tokens,
        "unparsed": attached and attached.unparsed,
        "excluded": excluded,
        "automata": [
            {
                "tag": tag,
                "side": side,
                "states": automaton.states,
                "edges": automaton.edges,
                "alpha": model.alphas.get((tag, side)),
            }
            for (tag, side), automaton in model.items()
        ],
    }


def run_facts(
    model: Automata, learner: Learner, training: Material, scores: Scores | None
) -> list[tuple[str, object]]:
    def sentences(count: int, excluded: dict[str, int]) -> str:
        return "; ".join(filter(None, [counted(count, "sentence"), left_out(excluded)]))

    tuned = f" ({learner.bits:g} divided by each sample's size)" if learner.bits else ""
    facts: list[tuple[str, object]] = [
        ("Learner", learner.title + tuned + ", smoothed" * learner.smooth),
        ("Learned from", sentences(len(training), training.excluded)),
        ("Automata", len(model)),
        ("States", f"{model.states:,}"),
        ("Edges", f"{model.edges:,}"),
    ]
    if scores:
        fit, attached, excluded = scores
        facts.append(("Perplexity", figure(fit.perplexity)))
        facts.append(("Missed", f"{fit.missed:,} of {counted(fit.samples, 'sample')}"))
        if not training.phrases:
            facts.append(("Scored", sentences(attached.sentences, excluded)))
            facts.append(("No parse", f"{counted(attached.unparsed, 'sentence')}, scored as wrong"))
            facts += [("%Words", figure(attached.words)), ("%POS", figure(attached.pos))]
    return facts
