"""A command's reading and writing, with the same messages and exit status everywhere."""

import glob
import inspect
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from engine.cli.arguments import READING_OPTIONS
from engine.cli.reporting import print_messages, progress
from engine.data.formats.options import ReadingOptions
from engine.support.errors import Problem, SettingError
from engine.support.formatting import format_count

if TYPE_CHECKING:
    from engine.application.analysis.scope import Scope
    from engine.data.corpus.corpus import Corpus
    from engine.data.corpus.tagset import Tagset


@dataclass
class CommandFiles:
    """Reads a command's input as its options say, and reports what could not be read."""

    options: ReadingOptions = field(default_factory=ReadingOptions)
    tagset: str | None = None
    skip_broken: bool = False
    _broken: bool = field(default=False, init=False)

    def read(self, paths: Sequence[Path]) -> "Corpus":
        from engine.data.formats.reading import read_files

        return self._report_problems(read_files(paths, self.options, self.tagset, progress))

    def prefer_upos(self) -> None:
        """Read CoNLL-U's UPOS tags if no profile fits its XPOS, unless the user chose a column."""
        self.options = replace(self.options, tags=self.options.tags or "auto")

    def read_companion(self, path: Path, tagset: "Tagset") -> "Corpus":
        """Read a second file about the same text, with the same tagset but in any format."""
        from engine.data.formats.reading import read_companion

        return self._report_problems(read_companion(path, tagset, self.options))

    def read_trees(self, paths: Sequence[Path] | None) -> "Corpus | None":
        """Read a treebank to learn from. Its format and tags need not be those of the input."""
        from engine.data.formats.reading import read_files

        options = ReadingOptions(phrases=self.options.phrases, tags=self.options.tags)
        return self._report_problems(read_files(paths, options, report=progress)) if paths else None

    def scope_of(
        self, corpus: "Corpus", max_length: int | None, chunk_file: Path | None
    ) -> "Scope":
        """The sentences to work on, with chunks from a file if one is named."""
        from engine.application.analysis.scope import Scope

        source = self.read_companion(chunk_file, corpus.tagset) if chunk_file else None
        return Scope(corpus, max_length, source)

    def _report_problems(self, corpus: "Corpus") -> "Corpus":
        print_messages("note", corpus.notes)
        print_messages("warning", corpus.warnings)
        self.report(corpus.problems)
        return corpus

    def report(self, problems: Sequence[Problem]) -> None:
        print_messages("skipped" if self.skip_broken else "error", problems, every=True)
        self._broken |= bool(problems)

    def finish(self) -> None:
        """Exit with status 1 if some input could not be read, unless --skip-broken was given."""
        if self._broken and not self.skip_broken:
            print_messages("note", ["the rest was processed; --skip-broken makes this a success"])
            raise typer.Exit(1)


CommandFunction = Callable[..., None]


def reads_input(*without: str) -> Callable[[CommandFunction], CommandFunction]:
    """Decorate a command so that it takes the reading options, except those named.

    The command receives them as its ``files`` argument. Wildcards are expanded in each list of
    files to read.
    """
    offered = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=option)
        for name, (option, default) in READING_OPTIONS.items()
        if name not in without
    ]

    def decorate(command: CommandFunction) -> CommandFunction:
        @wraps(command)
        def run(**arguments: Any) -> None:
            given = {each.name: arguments.pop(each.name) for each in offered}
            tagset, skip_broken = given.pop("tagset", None), given.pop("skip_broken")
            for name, value in arguments.items():
                if isinstance(value, list) and not name.startswith("output"):
                    arguments[name] = [found for each in value for found in _expand_wildcards(each)]
            command(**arguments, files=CommandFiles(ReadingOptions(**given), tagset, skip_broken))

        return replace_parameter(run, "files", offered)

    return decorate


def replace_parameter(
    command: CommandFunction, name: str, offered: Sequence[inspect.Parameter]
) -> CommandFunction:
    """Put options in place of one parameter, in the signature that Typer reads."""
    own = [each for each in inspect.signature(command).parameters.values() if each.name != name]
    vars(command)["__signature__"] = inspect.Signature([*own, *offered])
    command.__annotations__ = {each.name: each.annotation for each in (*own, *offered)}
    return command


def _expand_wildcards(value: object) -> list[object]:
    """Expand * and ?, which Windows' shells do not. A pattern with no match is kept as it is."""
    if not isinstance(value, Path) or os.path.lexists(value):
        return [value]
    matches = glob.glob(str(value).replace("[", "[[]"))  # noqa: PTH207
    return [*map(Path, sorted(matches))] or [value]


def check_output(output: Path, to: str | None, inputs: Sequence[Path]) -> None:
    """Check the output's format, and that it is not an input, before any work is done."""
    from engine.data.formats.registry import output_format

    output_format(output, to)
    refuse_overwriting([output], inputs)


def refuse_overwriting(outputs: Sequence[Path | None], inputs: Sequence[Path | None]) -> None:
    """Raise ``SettingError`` if an output is also an input, or is named twice."""
    taken = [path for path in inputs if path]
    for output in filter(None, outputs):
        for path in taken:
            both_exist = output.exists() and path.exists()
            if output.samefile(path) if both_exist else output.resolve() == path.resolve():
                raise SettingError(f"{output} is named twice; write to another file")
        taken.append(output)


def write(corpus: "Corpus", output: Path, to: str | None) -> None:
    from engine.data.formats.writing import stage_corpus

    with stage_corpus(corpus, output, to, progress) as staged:
        print_messages("warning", staged.losses, every=True)
        staged.commit()
    print_messages("wrote", [f"{format_count(len(corpus), 'sentence')} to {output}"])
