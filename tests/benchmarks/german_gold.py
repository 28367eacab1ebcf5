"""Gold noun chunks for German: the test set, and development chunks read off SQUOIA's trees.

A label ends in "?" where the source does not give the case.
"""

import re
from functools import cache

from engine.data.corpus.record import Chunk
from engine.evaluation.score import Score
from tests.benchmarks.measuring import corpus

NOUNS = ("NN", "NE")
ADVERBS = {"ADV", "PROAV", "PAV", "PROP", "PWAV", "PTKNEG"}
CASE_OF_EDGE = {"SB": "Nom", "PD": "Nom", "EP": "Nom", "OA": "Acc", "DA": "Dat", "AG": "Gen"}
CASE_AFTER = {
    **dict.fromkeys("aus bei mit nach seit von zu am beim im vom zum zur".split(), "Dat"),
    **dict.fromkeys("durch für gegen ohne um ans ins aufs".split(), "Acc"),
}


@cache
def held_out(name):
    """A text of german-chunks without its sentences with stranded chunks, and its gold chunks."""
    chunked = corpus(f"german-chunks/{name}.chunks.conll")
    morphology = corpus(f"german-chunks/{name}.morph.conll")
    kept, gold = [], []
    for index, pair in enumerate(zip(chunked.records(), morphology.records(), strict=True)):
        record, analysed = pair
        assert len(record.words) == len(analysed.words)
        if not any(chunk.label in ("sNC", "sPC") for chunk in record.chunks):
            features = analysed.word_fields.get("morph") or [""] * len(record.words)
            found = (_noun_chunk(chunk, record.tags, features) for chunk in record.chunks)
            kept.append(index)
            gold.append([chunk for chunk in found if chunk])
    return chunked.take(kept).text, gold


def _noun_chunk(chunk, tags, features):
    start, end, label = chunk
    while start < end and tags[start] in ("APPR", "KOKOM"):
        start += 1
    while start < end and tags[end - 1] in ("APZR", "APPO"):
        end -= 1
    if label not in ("NC", "PC") or ADVERBS.issuperset(tags[start:end]):
        return None
    places = [at for at in range(start, end) if tags[at] in NOUNS][:1] + [*range(start, end)][::-1]
    cases = (re.search("case=(nom|acc|dat|gen)", features[at]) for at in places)
    case = next((found[1].title() for found in cases if found), "?")
    return Chunk(start, end, f"{'PNC' if tags[start] == 'APPRART' else 'NC'}.{case}")


@cache
def development():
    """Each NP from its first word to its head, with the case that its function implies."""
    treebank = corpus("squoia-de")
    return treebank.text, [list(_from_tree(record)) for record in treebank.records()]


def _from_tree(record):
    children, labels = record.children(), record.labels
    edges = record.phrase_fields.get("edge") or [""] * len(labels)
    word_edges = record.word_fields.get("edge") or [""] * len(record.words)

    def words(node):
        return [~node] if node < 0 else sorted(at for c in children[node] for at in words(c))

    def edge(node):
        return word_edges[~node] if node < 0 else edges[node]

    def is_name(node):
        return record.tags[~node] == "NE" if node < 0 else labels[node] == "PN"

    for node in (node for node, label in enumerate(labels) if label == "NP"):
        heads = [child for child in children[node] if edge(child) == "HD"]
        heads = heads or [child for child in children[node] if child < 0 or is_name(child)][-1:]
        if not heads:
            continue
        start, end = words(node)[0], words(heads[0])[-1] + 1
        for child in children[node]:
            if edge(child) in ("MO", "CM", "NG") and words(child)[0] == start < end - 1:
                start = words(child)[-1] + 1
        while record.tags[end - 1] in NOUNS and record.tags[end : end + 1] == ["NE"]:
            if end not in words(node) or record.words[end].endswith("s"):
                break
            end += 1
        above = node
        while edges[above] == "CJ":
            above = record.phrase_parents[above]
        case, mother = CASE_OF_EDGE.get(edges[above], "?"), record.phrase_parents[above]
        if labels[mother] == "PP":
            governors = [~child for child in children[mother] if child < 0 and edge(child) == "HD"]
            case = CASE_AFTER.get(record.words[governors[0]].lower(), "?") if governors else "?"
        fused = start > 0 and record.tags[start - 1] == "APPRART"
        if start < end:
            yield Chunk(start - fused, end, f"{'PNC' if fused else 'NC'}.{case}")


def scores(found, gold):
    """For range, and for range with category and case. ``found`` lists each sentence's chunks."""
    ranges = labelled = 0
    for ours, theirs in zip(found, gold, strict=True):
        ranges += len({chunk[:2] for chunk in ours} & {chunk[:2] for chunk in theirs})
        labelled += len(set(ours) & set(theirs))
    totals = sum(map(len, gold)), sum(map(len, found))
    return Score.of("range", ranges, *totals), Score.of("case", labelled, *totals)


def case_accuracy(found, gold):
    """Among the chunks with the right range whose case the gold gives, in percent."""
    right = []
    for ours, theirs in zip(found, gold, strict=True):
        labels = {chunk[:2]: chunk.label for chunk in theirs if not chunk.label.endswith("?")}
        right += [labels[chunk[:2]] == chunk.label for chunk in ours if chunk[:2] in labels]
    return 100 * sum(right) / len(right)
