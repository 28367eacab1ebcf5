"""What a release offered stays. interface.txt lists it: add lines there, and never change one."""

import inspect
import re
from pathlib import Path

import pytest
from typer.main import get_command

import engine
from engine.cli import app

PROMISED = Path(__file__).with_name("interface.txt").read_text().splitlines()
CONSTRUCTED = ("Settings", "Chunk", "Coding", "Replacement", "Normaliser")
PAGE = Path(__file__).parents[2] / "docs" / "reference" / "python.md"


def parameters(name, function):
    listed = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, parameter in enumerate(listed, 1):
        line = f"{name}({parameter.name})"
        line += "" if parameter.kind is parameter.KEYWORD_ONLY else f" at {place}"
        yield line + (
            " required" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        )


def documented_members(name):
    row = re.search(rf"^\| `{name}` \|(.*)", PAGE.read_text("utf-8"), re.MULTILINE)[1]
    listed = re.sub(r"\([^()]*\)", "", re.sub(r"\([^()]*\)", "", row)).split(". ")[0]
    return re.findall(rf"`(?:{name}\.)?([a-z_0-9]+)`", listed)


def python_interface(examples):
    for name in engine.__all__:
        thing = getattr(engine, name)
        yield name
        if not inspect.isclass(thing) or name in CONSTRUCTED:
            yield from parameters(name, thing)
        for member in documented_members(name) if name in examples else ():
            found = getattr(examples[name], member)
            yield f"{name}.{member}"
            if inspect.ismethod(found):
                yield from parameters(f"{name}.{member}", found)


def command_line(name, command):
    yield name
    for parameter in command.params:
        yield from (
            f"{name} {flag}" for flag in parameter.opts + parameter.secondary_opts if flag[0] == "-"
        )
    for word, inner in getattr(command, "commands", {}).items():
        yield from command_line(f"{name} {word}", inner)


def offered():
    corpus = engine.sample_corpus()
    automata = engine.learn_automata(corpus, "ngram")
    comparison = engine.score(corpus, corpus)
    with engine.Project.create(None, corpus) as project:
        examples = [
            *(corpus, corpus[0], corpus[0].tree, engine.Chunk(0, 1, "NP"), engine.Settings()),
            *(engine.induce(corpus), comparison, comparison.score, project, project.edit(0)),
            *(automata, automata["NN", "left"], engine.Problem("", 1, "")),
            *(engine.find_matches(corpus, "NP"), engine.Coding("kind", ())),
            *(engine.Replacement("remove"), engine.Normaliser([("a", "b")])),
            *(engine.InputError(), engine.EditError(""), engine.SettingError()),
        ]
        names = list(python_interface({type(example).__name__: example for example in examples}))
    return [*names, *command_line("gi-engine", get_command(app))]


@pytest.fixture(scope="module")
def today():
    return set(offered())


def test_all_that_was_promised_is_still_offered(today):
    assert [line for line in PROMISED if line not in today] == []


def test_all_that_is_offered_is_on_the_list(today):
    assert sorted(today.difference(PROMISED)) == []
