"""Check that an installed gi-engine gives what the checkout's gives."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from environments import ROOT
from installation import SAMPLES, Installation, require

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
INDUCE = "induce english.mrg -o induced.mrg --chunks NP,VP,PP --json"
# Between them, these reach every command, method, and library that is imported late.
EVERY_COMMAND = (
    "--version",
    "methods",
    "encoder",
    "samples practice",
    "info latin-1.mrg --json",
    "convert english.mrg -o english.xml",
    INDUCE,
    "induce german.mrg -o span.mrg --method span --trees-from english.mrg --set steps=20",
    f"encoder {ENCODER}",
    "induce german.mrg -o encoded.mrg --method span --trees-from english.mrg --set steps=20"
    f" --set encoder={ENCODER}",
    "info *n.mrg --json",
    "score english.mrg induced.mrg --json",
    "search NP<PP english.mrg --count",
    *(f"draw english.mrg --sentence 1 -o tree.{kind}" for kind in ("svg", "pdf", "png", "tex")),
    "chunk english.mrg -o rules.conll --chunker rules",
    "chunk english.mrg -o crf.conll --chunker crf --train english.mrg",
    "chunk german.mrg -o pcfg.conll --chunker pcfg",
    "tag english.mrg -o tagged.conll --train english.mrg",
    "normalise german.mrg -o normal.jsonl --pairs pairs.tsv",
    "automata english.mrg --learner ngram --pooled --arrows 50 --graph graph.svg",
    "automata english.mrg --pooled --graph graph.graphml --plot alpha.svg --test english.mrg",
    "bound english.mrg --max-length 10 -o bound.mrg",
    "compare english.mrg --methods all --max-length 10 -o grid.pdf",
    "simulate english.mrg --sentences 10 -o curve.png",
    "cotrain --labeled english.mrg --test english.mrg -o parsed.mrg --set rounds=1",
    "project create work.giproject english.mrg",
    "project set work.giproject --chunks NP",
    "project import work.giproject rules.conll",
    "project export work.giproject -o exported.mrg --layer induced",
    "project info work.giproject",
)
# Of these, only their being written is checked: they hold dates, as matplotlib's SVG does.
_UNREPEATABLE = ("*.pdf", "*.png", "*.giproject")
_DATE_OR_ID = re.compile(rb"<dc:date>[^<]*|\b[pm][0-9a-f]{10}\b")


def _with_samples(folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    for sample in SAMPLES.glob("*.mrg"):
        shutil.copyfile(sample, folder / sample.name)
    (folder / "latin-1.mrg").write_text((SAMPLES / "spanish.mrg").read_text("utf-8"), "latin-1")
    (folder / "pairs.tsv").write_text("vnd\tund\nseyn\tsein\nthun\ttun\n", "utf-8")
    return folder


def _by_the_checkout(arguments: list[str], folder: Path, home: Path) -> str:
    start = f"import sys; sys.path[0] = {str(ROOT)!r}; from engine.cli import main; main()"
    command = [sys.executable, "-X", "utf8", "-c", start, *arguments]
    variables = os.environ | {"GI_HOME": str(home)}
    ended = subprocess.run(
        command, cwd=folder, env=variables, capture_output=True, encoding="utf-8"
    )
    require(ended.returncode == 0, f"the checkout itself cannot run {arguments}:\n{ended.stderr}")
    return ended.stdout


def check_commands(installation: Installation, commands: Sequence[str]) -> None:
    ours, theirs = (_with_samples(installation.new_folder()) for _ in range(2))
    for command in commands:
        printed = installation.engine(command.split(), theirs)
        expected = _by_the_checkout(command.split(), ours, installation.home)
        require(printed == expected, f"gi-engine {command} printed\n{printed}\nand not\n{expected}")
        print(f"ok  gi-engine {command}", flush=True)
    for expected_file in filter(Path.is_file, ours.rglob("*")):
        written = theirs / expected_file.relative_to(ours)
        require(written.is_file() and written.stat().st_size, f"{written.name} was not written")
        if not any(map(written.match, _UNREPEATABLE)):
            one, other = (_DATE_OR_ID.sub(b"", f.read_bytes()) for f in (written, expected_file))
            require(one == other, f"{written.name} differs from the checkout's")
    induced, gold = (tagged_words(theirs / name) for name in ("induced.mrg", "english.mrg"))
    require(induced == gold, "the induced trees do not have the sample's words")


def tagged_words(treebank: Path) -> list[list[tuple[str, str]]]:
    """Of a file with one tree a line, read without the help of the code being checked."""
    trees = (line for line in treebank.read_text("utf-8").splitlines() if line.startswith("("))
    return [re.findall(r"\((?!-NONE-)([^\s()]+) ([^\s()]+)\)", tree) for tree in trees]
