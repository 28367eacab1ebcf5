"""The errors for bad input and bad settings, with messages that are written for the user."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Problem:
    """A fault in a file, or a remark on it. ``line`` is None when it concerns the whole file."""

    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.message}" if place else self.message


class InputError(Exception):
    """The input cannot be used. The message is written for the user."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(
            Problem("", None, problem) if isinstance(problem, str) else problem
            for problem in problems
        )
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuild, (type(self), self.args), vars(self)


def _rebuild(kind: type[InputError], args: tuple[object, ...]) -> InputError:
    """Unpickle an error without calling its constructor, whose arguments vary by subclass."""
    return kind.__new__(kind, *args)


class SettingError(ValueError):
    """An option has an unknown name or an impossible value. The message says what is allowed."""
