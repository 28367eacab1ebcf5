"""unsuParse, unsuParse+, word classes and smallest grammars: accuracy, size and speed."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine import Settings, induce
from engine.models.induction import separators, smallest_grammar
from engine.models.induction.base import Evidence
from engine.models.induction.unsuparse import METHOD, PLUS
from engine.models.induction.word_classes import WordClasses, learn_on_word_classes
from engine.models.induction.word_classes.clustering import count_matrix
from tests.benchmarks.measuring import corpus, median_seconds, seconds, table

SETS = {"German10": "squoia-de", "Spanish10": "squoia-es", "WSJ10": "wsj-sample"}
SMALLEST = smallest_grammar.METHOD
RUNS = {
    "unsuParse baseline": (METHOD, {"baseline": True}, False),
    "unsuParse": (METHOD, {}, False),
    "unsuParse+": (PLUS, {}, False),
    "unsuParse+, `flat_gaps=false`": (PLUS, {"flat_gaps": False}, False),
    "unsuParse+, `gap=0`": (PLUS, {"gap": 0}, False),
    "unsuParse+ from words alone": (PLUS, {}, True),
    "separators from words alone": (separators.METHOD, {}, True),
}
SMALLEST_RUNS = {
    "smallest grammar": (SMALLEST, {}, False),
    "smallest grammar, `minimal_parsing=false`": (SMALLEST, {"minimal_parsing": False}, False),
}


@cache
def short(name):
    return induce(corpus(name), Settings(method="right", max_length=10, protocol="klein-manning"))


def learned(method, text, **options):
    return method.learn(Evidence.of_text(text), method.options(**options))


def f1(name, text, method, options, from_words, seed=0):
    evidence, options = Evidence.of_text(text, seed), method.options(**options)
    if from_words:
        return replace(short(name), model=learn_on_word_classes(method, evidence, options)).score.f1
    return replace(short(name), model=method.learn(evidence, options)).score.f1


def accuracy(heading, runs):
    def both(name, run):
        texts = (short(name).corpus.text, corpus(name).text)
        return " / ".join(f"{f1(name, text, *run):.1f}" for text in texts)

    rows = [["right-branching", *(f"{short(name).score.f1:.1f}" for name in SETS.values())]]
    rows += [[title, *(both(name, run) for name in SETS.values())] for title, run in runs.items()]
    title = "F1 under klein-manning, learned from the short sentences / from all"
    table(title, [heading, *SETS], rows)


def seeds():
    text = corpus("squoia-de").text
    found = [f1("squoia-de", text, PLUS, {}, True, seed) for seed in range(5)]
    headings = [*(f"Seed {seed}" for seed in range(5)), "Right-branching"]
    rows = [[*found, short("squoia-de").score.f1]]
    table("unsuParse+ on German10 from words alone", headings, rows)


def first_rules():
    model = learned(PLUS, corpus("wsj-sample").text)
    rules = [(at, rule) for at, rule in enumerate(model.rules[:20], 1) if rule.is_endocentric]
    rows = [(at, model.format_rule(rule), rule.similarity) for at, rule in rules]
    table("Endocentric among the first 20 rules of wsj-sample", ["#", "Rule", "Cosine"], rows)


def class_quality(name, count):
    text = corpus(name).text.take(np.arange(count or len(corpus(name))))
    found = []
    taken = seconds(lambda: found.append(WordClasses.learn(text)))
    ours, gold = found[0].apply(text).content.tags, text.content.tags
    together = count_matrix(ours, gold, ours.max() + 1, gold.max() + 1)
    shares = (100 * float(n) / len(gold) for n in (together.max(1).sum(), together.sum(0).max()))
    return name, f"{len(text):,}", len(found[0].listing), *shares, taken


def grammar_size(name, over):
    content = corpus(name).text.content
    greedy, grammar = (
        learned(SMALLEST, content, over=over, minimal_parsing=m) for m in (False, True)
    )
    codes, names = (content.tags, content.tag_names)
    if over == "words":
        codes, names = content.words, content.vocabulary
    expected = [[names[code] for code in each] for each in np.split(codes, content.offsets[1:-1])]
    sizes = (grammar.corpus_size, greedy.size, grammar.size, grammar.rule_count)
    return name, over, *(f"{size:,}" for size in sizes), grammar.expanded() == expected


def speed():
    text = corpus("wsj-sample").text
    one = text.take(np.array([0]))

    def row(method):
        model = learned(method, text)
        whole = median_seconds(lambda: learned(method, text).parse(text), 3)
        return method.title, whole, 1000 * median_seconds(lambda: model.parse(one))

    rows = [row(method) for method in (separators.METHOD, METHOD, PLUS, SMALLEST)]
    rows = [(title, whole, whole / rows[0][1], single) for title, whole, single in rows]
    headings = ["Method", "Learn and parse (s)", "Times separators", "One sentence (ms)"]
    table("All of wsj-sample", headings, rows)


def run():
    accuracy("Method", RUNS)
    seeds()
    first_rules()
    accuracy("Grammar", SMALLEST_RUNS)
    texts = [("wsj-sample", 60), *((name, None) for name in (*SETS.values(), "craft"))]
    headings = [
        "Corpus",
        "Sentences",
        "Classes",
        "Many-to-one (%)",
        "With one class (%)",
        "Seconds",
    ]
    table("Word classes against gold tags", headings, (class_quality(*each) for each in texts))
    headings = ["Corpus", "Over", "Its size", "Repeats alone", "Minimal parsing", "Rules", "Exact"]
    cases = [(name, over) for name in ("wsj-sample", "squoia-de") for over in ("tags", "words")]
    table("Grammar size", headings, (grammar_size(*each) for each in cases))
    speed()
