"""Files of many sentences, made by repeating the public corpora with new ids."""

import os
import re
from itertools import cycle, islice
from pathlib import Path

from engine import induce, read_corpus, write_corpus
from tests.benchmarks.measuring import corpus_path, repeated_treebank


def _text(name, pattern):
    return "".join(path.read_text("utf-8") for path in sorted(corpus_path(name).glob(pattern)))


def _numbered(sentences, count):
    return enumerate(islice(cycle(sentences), count), 1)


def make_files(count):
    """By name: the three formats, and gold and induced trees with one on each line."""
    folder = Path(os.environ["GI_HOME"])
    names = ("ud.conllu", "tiger.xml", "negra.export", "gold.mrg", "test.mrg")
    paths = {name.partition(".")[0]: folder / f"{count}-{name}" for name in names}
    with paths["ud"].open("w", encoding="utf-8") as out:
        sentences = _text("ud-german-gsd", "*.conllu").strip().split("\n\n")
        for number, sentence in _numbered(sentences, count):
            out.write(re.sub(r"# (sent_id|text) = .*", rf"\g<0> {number}", sentence) + "\n\n")
    with paths["tiger"].open("w", encoding="utf-8") as out:
        sentences = re.findall(r"<s .*?</s>", _text("squoia-de", "*.xml"), re.DOTALL)
        out.write('<?xml version="1.0" encoding="UTF-8"?>\n<corpus id="all">\n<body>\n')
        for number, sentence in _numbered(sentences, count):
            old = sentence.split('"', 2)[1]
            out.write(sentence.replace(f'="{old}', f'="s{number}') + "\n")
        out.write("</body>\n</corpus>\n")
    german = read_corpus(corpus_path("squoia-de"))
    write_corpus(german.take(list(islice(cycle(range(len(german))), count))), paths["negra"])
    gold = read_corpus(repeated_treebank(count))
    write_corpus(gold, paths["gold"])
    write_corpus(induce(gold).trees, paths["test"])
    return paths
