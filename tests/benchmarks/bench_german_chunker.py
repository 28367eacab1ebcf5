"""The German PCFG chunker: accuracy by training strategy and decoder, decoder errors, and speed."""

import math
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from engine.models.chunking.german.chunker import GermanChunker, shipped_grammar
from engine.models.chunking.german.tokens import analyse_sentences, split_sentence
from engine.models.chunking.pcfg.decoding import Decoder
from engine.models.chunking.pcfg.estimation import Smoothing
from engine.models.chunking.pcfg.lattice import Lattice
from engine.models.chunking.pcfg.model import PcfgModel
from engine.models.chunking.pcfg.robustness import TOP
from engine.models.chunking.pcfg.training import PcfgTrainingOptions, TrainingStrategy
from engine.models.chunking.rules import RuleChunker
from tests.benchmarks.german_gold import case_accuracy, development, held_out, scores
from tests.benchmarks.measuring import corpus, median_seconds, seconds, table
from tests.benchmarks.processes import in_processes
from tests.engine.models.chunking.pcfg.enumeration import cases, chunk_sets

NAME_RULE = "COMMON.{c}.{g:Masc,Fem,Neut} -> NN.{c}.{g}' NAME [3]"
TEXTS = ("novelette", "wikipedia")
FLAT = PcfgTrainingOptions(iterations=3, smoothing=Smoothing(prior=0), flat=True)
# The baseline knows no case, and calls every chunk nominative.
PATTERNS = """NC.Nom: {<APPRART|ART|PDAT|PIAT|PIDAT|PPOSAT>?<ADJA|CARD>*<NN|NE><NE>*}
    {<PPER|PRF|PDS|PIS|PRELS|PWS>}"""


class Variant(NamedTuple):
    """``edit`` is a line of the shipped grammar, and what replaces it."""

    training: PcfgTrainingOptions | None = None
    edit: tuple[str, str] = ("", "")
    tagged: bool = True


VARIANTS = {
    "Untrained": Variant(),
    **{f"Strategy {number}": Variant(PcfgTrainingOptions(number)) for number in TrainingStrategy},
    **{f"Strategy {n}, flat": Variant(replace(FLAT, strategy=n)) for n in TrainingStrategy},
    **{
        f"Strategy 3, {order} rules": Variant(
            PcfgTrainingOptions(), ("@robust bigram", f"@robust {order}")
        )
        for order in ("unigram", "trigram")
    },
    "Untrained, names apart": Variant(edit=(NAME_RULE, "")),
    "Untrained, no tags": Variant(tagged=False),
    "Strategy 3, no tags": Variant(PcfgTrainingOptions(), tagged=False),
}


def run():
    accuracy()
    decoder_errors()
    speed()


def training_texts():
    return [corpus(name).text for name in ("squoia-de", "ud-german-gsd")]


def accuracy():
    found = in_processes(variant_row, ((name,) for name in VARIANTS))
    headings = ["Chunker", "Range", "With case", "Viterbi range", "Viterbi with case"]
    headings += ["Unparsed", "Dev. range", "Dev. case"]
    table("German noun chunks, F1", headings, [baseline_row(), *found.values()])


def variant_row(name):
    training, (line, replacement), tagged = VARIANTS[name]
    assert line in shipped_grammar()
    chunker = GermanChunker.from_grammar(shipped_grammar().replace(line, replacement))
    if training:
        chunker = chunker.train(training_texts(), training)
    return [name, *figures(chunker, (lambda text: text) if tagged else without_tags)]


def baseline_row():
    chunk = RuleChunker.from_grammar(PATTERNS).chunk
    found = listed(chunk(held_out(name)[0]) for name in TEXTS)
    test = (score.f1 for score in scores(found, held_out_gold()))
    return ["Baseline: tag patterns", *test, "", "", "", *development_scores(chunk)]


def without_tags(text):
    return replace(text, tags=np.zeros_like(text.tags), tag_names=[""])


def listed(every):
    return [spans.chunks(at) for spans in every for at in range(spans.sentence_count)]


def held_out_gold():
    return [chunks for name in TEXTS for chunks in held_out(name)[1]]


def development_scores(chunk):
    text, gold = development()
    found = listed([chunk(text)])
    return scores(found, gold)[0].f1, case_accuracy(found, gold)


def figures(chunker, prepared):
    texts = [prepared(held_out(name)[0]) for name in TEXTS]
    for decoder in Decoder:
        found = listed(chunker.chunk(text, decoder=decoder) for text in texts)
        yield from (score.f1 for score in scores(found, held_out_gold()))
    whole = (prepared(corpus(f"german-chunks/{name}.chunks.conll").text) for name in TEXTS)
    sentences = (tokens for text in whole for tokens in analyse_sentences(text))
    yield sum(
        any(not chunker.model.decode(part) for _, part in split_sentence(s)) for s in sentences
    )
    yield from development_scores(lambda text: chunker.chunk(prepared(text)))


def decoder_errors(count=1000):
    misses, contested = dict.fromkeys(Decoder, 0), 0
    for grammar, tokens, parses in cases(Random(0), count):
        exact, model = chunk_sets(parses), PcfgModel.of(grammar)
        contested += len(exact) > 1
        for decoder in Decoder:
            found = exact[frozenset(model.decode(tokens, decoder).chunks)]
            misses[decoder] += found < max(exact.values()) * (1 - 1e-9)
    table(
        f"Missing the best chunk set: {count:,} grammars",
        ["Decoder", "Misses", "% of all", "Cases with a choice", "% of those"],
        [[name, n, 100 * n / count, contested, 100 * n / contested] for name, n in misses.items()],
    )


def speed():
    texts, untrained, made = training_texts(), GermanChunker.from_grammar(), []
    text, lexicalised = (
        texts[0],
        untrained.train(texts, PcfgTrainingOptions(TrainingStrategy.LEXICALISED)),
    )
    training = seconds(lambda: made.append(untrained.train(texts)))

    def words_a_second(chunker, text):
        return f"{len(text.words) / median_seconds(lambda: chunker.chunk(text), 1):,.0f}"

    ours, theirs = against_nltk(untrained.model, text)
    rows = [
        ["Words a second, tagged", words_a_second(made[0], text)],
        ["Words a second, no tags", words_a_second(made[0], without_tags(text))],
        ["Words a second, lexicalised", words_a_second(lexicalised, text)],
        ["Words a second, the baseline", words_a_second(RuleChunker.from_grammar(PATTERNS), text)],
        ["Default training, seconds", training],
        ["Viterbi on 10 sentences, ms", 1000 * ours],
        ["NLTK's `ViterbiParser` on the same, ms", f"{1000 * theirs:,.0f}"],
        ["Times as fast as NLTK", f"{theirs / ours:,.0f}"],
    ]
    table("German chunker speed", ["The German chunker", "Speed"], rows)


def against_nltk(model, text):
    """The same rules and tag weights. The best parses must have the same probability."""
    from nltk import CFG, Nonterminal, ProbabilisticProduction, ViterbiParser

    def production(mother, daughters, probability):
        return ProbabilisticProduction(Nonterminal(mother), daughters, prob=float(probability))

    steps, theirs = model.steps, 0
    rules = [
        production(rule.mother, list(map(Nonterminal, rule.daughters)), probability)
        for rule, probability in zip(steps.rules, model.rules, strict=True)
    ]
    sentences = [tokens for tokens in analyse_sentences(text) if 8 <= len(tokens) <= 12][:10]
    for tokens in sentences:
        lattice = Lattice.of(tokens, steps)
        leaves = zip(lattice.symbol, lattice.position, lattice.weight, strict=True)
        words = [production(steps.symbols[tag], [str(at)], weight) for tag, at, weight in leaves]
        grammar = CFG(Nonterminal(TOP), rules + words, calculate_leftcorners=False)
        parser = ViterbiParser(grammar, max_time=None)
        trees, places = [], list(map(str, range(len(lattice.words))))
        theirs += seconds(lambda: trees.extend(parser.parse(places)))  # noqa: B023
        best = model.decode(tokens, Decoder.VITERBI).log_probability
        assert math.isclose(math.log(trees[0].prob()), best)
    return median_seconds(lambda: [model.decode(s, Decoder.VITERBI) for s in sentences]), theirs
