"""Remove comments from bracketed text before parsing, since they may hold unbalanced brackets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# CorpusSearch writes the last kind around the text of each hit.
_BLOCKS = {"/*": "*/", "/~*": "*~/", "<!--": "-->"}
_FIRST_LETTERS = "#%;/<"
_START = re.compile(
    r"^(?:#|%|;;|//|/~?\*|<!--)|(?<=[ \t])(?P<indented>//)(?=[ \t])"
    r"|(?<=\s)(?P<inline>/~?\*|<!--)(?=\s)(?!\s*\))",
    re.MULTILINE,
)
_OPEN_LEAF = re.compile(r"\([^\s()]+\s+\Z")
_LAST_WORD = re.compile(r"\s*[^\s()]+\s*\)")


class Comment(NamedTuple):
    line: int
    text: str


def extract_comments(text: str) -> tuple[str, list[Comment]]:
    """The text with its comments blanked, and those comments. Lines stay where they are.

    >>> extract_comments("/* a\\n:-) */ (N b)\\n# 1)")
    ('\\n (N b)\\n', [Comment(line=1, text='/* a\\n:-) */'), Comment(line=3, text='# 1)')])
    """
    kept: list[str] = []
    comments: list[Comment] = []
    closers, openers = dict.fromkeys(_BLOCKS, -1), dict.fromkeys(_BLOCKS, -1)
    done, line = 0, 1
    for found in sorted(_find_comment_starts(text), key=re.Match.start):
        start, mark = found.start(), found[0]
        if start < done or _is_word(text, start):
            continue
        end = 0
        if mark in _BLOCKS:
            if closers[mark] < start:
                closers[mark] = _find(text, _BLOCKS[mark], found.end())
            if openers[mark] < start:
                openers[mark] = _find(text, f"\n{mark}", start)
            # A comment that was never closed must not end at the end of the next one.
            if closers[mark] < openers[mark]:
                end = closers[mark] + len(_BLOCKS[mark])
            elif found["inline"]:
                continue
        comment = text[start : end or _find(text, "\n", start)]
        line += text.count("\n", done, start)
        comments.append(Comment(line, comment.strip()))
        kept += text[done:start], "\n" * comment.count("\n")
        done, line = start + len(comment), line + comment.count("\n")
    return "".join([*kept, text[done:]]), comments


def is_in_comment(text: str) -> bool:
    """Whether the text ends inside a block comment."""
    starts = {
        mark: text.rfind(f"\n{mark}") for mark in _BLOCKS if mark[1] in text and mark[0] in text
    }
    return any(at >= 0 and text.find(_BLOCKS[mark], at) < 0 for mark, at in starts.items())


def _find_comment_starts(text: str) -> Iterator[re.Match[str]]:
    """Find the starts of comments. Seeking their first characters is much faster than the regex."""
    for letter in _FIRST_LETTERS:
        at = -1
        while (at := text.find(letter, at + 1)) >= 0:
            found = _START.match(text, at)
            if found and not (found["indented"] and _follows_text(text, at)):
                yield found


def _follows_text(text: str, at: int) -> bool:
    return bool(text[max(at - 200, 0) : at].rpartition("\n")[2].strip())


def _find(text: str, mark: str, start: int) -> int:
    return found if (found := text.find(mark, start)) >= 0 else len(text)


def _is_word(text: str, start: int) -> bool:
    """Whether a comment mark such as # is really a word, with its tag on the line before."""
    return bool(
        _LAST_WORD.match(text, start) and _OPEN_LEAF.search(text[max(start - 80, 0) : start])
    )
