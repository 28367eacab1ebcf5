"""Check the notation version of a chunk grammar.

A comment such as "# notation 1" declares it. Without one, the version is 1.
"""

import re

from engine.support.errors import InputError, Problem

VERSION = 1
_DECLARED = re.compile(r"^[\ufeff \t]*#[ \t]*notation:?[ \t]+([0-9]{1,6})[ \t\r]*$", re.MULTILINE)


def check_version(source: str, file: str) -> None:
    found = _DECLARED.search(source)
    if found and int(found[1]) > VERSION:
        cause = f"this is in notation {found[1]}, which needs a newer version of GI Desktop"
        raise InputError(Problem(file, source.count("\n", 0, found.start()) + 1, cause))
