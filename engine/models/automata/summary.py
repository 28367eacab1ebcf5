"""Summaries of an automata experiment: a dictionary for JSON, and labelled lines for people."""

from typing import Any

from engine.models.automata.experiment import AutomataScores
from engine.models.automata.learners import AutomataOptions
from engine.models.automata.model import Automata
from engine.models.automata.rule_bodies import BodyDataset, describe_exclusions
from engine.support.formatting import format_count, format_score


def run_as_dict(
    model: Automata, learner: AutomataOptions, training: BodyDataset, scores: AutomataScores | None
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


def summarise_run(
    model: Automata, learner: AutomataOptions, training: BodyDataset, scores: AutomataScores | None
) -> list[tuple[str, object]]:
    def sentences(count: int, excluded: dict[str, int]) -> str:
        return "; ".join(
            filter(None, [format_count(count, "sentence"), describe_exclusions(excluded)])
        )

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
        facts.append(("Perplexity", format_score(fit.perplexity)))
        facts.append(("Missed", f"{fit.missed:,} of {format_count(fit.samples, 'sample')}"))
        if not training.phrases:
            facts.append(("Scored", sentences(attached.sentences, excluded)))
            facts.append(
                ("No parse", f"{format_count(attached.unparsed, 'sentence')}, scored as wrong")
            )
            facts += [
                ("%Words", format_score(attached.words)),
                ("%POS", format_score(attached.pos)),
            ]
    return facts
