"""How the time to read field linguists' files grows at ten times the size."""

import os
import time
from pathlib import Path

from engine import read_corpus
from tests.benchmarks.measuring import table
from tests.engine.data.formats.office_files import docx, paragraph, xlsx
from tests.engine.data.formats.samples import SENTENCES, glossed_eaf, sample

SMALL = 1_000


def repeated(name, first, last, count):
    """The sample, with what stands from ``first`` up to ``last`` many times over."""
    text = sample(name)
    start, end = text.index(first), text.rindex(last) if last else len(text)
    return text[:start] + text[start:end] * (count // len(SENTENCES)) + text[end:]


def sentences(count):
    return SENTENCES * (count // len(SENTENCES))


FILES = {
    "FLEx": lambda count: repeated("flex", "<phrase>", "</phrases>", count).encode(),
    "Toolbox": lambda count: repeated("toolbox", "\\ref", "", count).encode(),
    "ELAN": lambda count: glossed_eaf(sentences(count)).encode(),
    "CLDF": lambda count: repeated("cldf", "1,", "", count).encode(),
    "Word": lambda count: docx(*(paragraph(" ".join(s[:3]) + ".") for s in sentences(count))),
    "Excel": lambda count: xlsx(
        {"A": [["Text", "Gloss"], *([" ".join(s), "DET beast act"] for s in sentences(count))]}
    ),
}


def measured(make, count):
    """The least processor time of three runs."""
    path = Path(os.environ["GI_HOME"]) / "input"
    path.write_bytes(make(count))

    times = []
    for _ in range(3):
        began = time.process_time()
        assert len(read_corpus(path)) == count
        times.append(time.process_time() - began)
    return min(times)


def run():
    times = {name: (measured(f, SMALL), measured(f, 10 * SMALL)) for name, f in FILES.items()}
    headings = ["File", f"{SMALL:,} sentences, s", f"{10 * SMALL:,} sentences, s", "Growth"]
    rows = [[name, small, large, f"{large / small:.1f}"] for name, (small, large) in times.items()]
    table("Reading field files", headings, rows)
