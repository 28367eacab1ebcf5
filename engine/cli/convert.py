"""``gi-engine convert``: write a corpus in another format."""

from engine.cli import arguments
from engine.cli.files import CommandFiles, check_output, reads_input, write


@reads_input()
def convert(
    inputs: arguments.Inputs,
    output: arguments.Output,
    to: arguments.To = None,
    *,
    files: CommandFiles,
) -> None:
    """Write a corpus in another format, saying what that format cannot keep."""
    check_output(output, to, inputs)
    write(files.read(inputs), output, to)
    files.finish()
