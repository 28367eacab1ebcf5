"""Write a tree as labelled brackets for editing by hand, and read it back for a known sentence.

``NP[SB]`` has an edge label, and the tag ``_`` is no tag. Where branches cross, each terminal
starts with its position, as in ``2=word``.
"""

import re
from dataclasses import replace

from engine.data.corpus.alignment import normalise_word
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.notation import escape_brackets, unescape_brackets, unescape_label
from engine.data.corpus.record import Link, Record
from engine.data.corpus.transforms import with_terminals
from engine.data.editing import validation
from engine.data.editing.nodes import PROPOSED, edge_of, name_of, word_yields
from engine.data.editing.tree_edits import normalise
from engine.data.editing.validation import EditError
from engine.support import limits

_NO_TAG, _WIDTH = "_", 72
_TOKEN = re.compile(r"[()]|[^ \t\r\n\f\v()]+")
_EDGE = re.compile(r"(.*)\[([^\[\]]+)\]")
_NUMBERED = re.compile(r"([0-9]{1,6})=(.*)")
_TRACE = re.compile(r"\*.*|0(-[0-9]+)?|")


class BracketTextError(EditError):
    """An error in bracket text. ``position`` is its offset in characters."""

    def __init__(self, text: str, position: int, cause: str) -> None:
        super().__init__(f"Line {text.count(chr(10), 0, position) + 1}: {cause}")
        self.position = position


def write_brackets(tree: Record, indented: bool = True) -> str:
    """Format a tree as brackets. If ``indented``, a long phrase has a line for each child."""
    numbered = not tree.is_continuous()

    def head(node: int) -> str:
        name, edge = escape_brackets(name_of(tree, node)), escape_brackets(edge_of(tree, node))
        return "(" + (name or _NO_TAG * (node < 0)) + (f"[{edge}]" if edge else "")

    parts: list[list[str]] = [[]]
    for node in tree.walk():
        if node is None:
            start, *children = parts.pop()
            line = " ".join([start, *children]) + ")"
            if indented and (len(line) + 2 * len(parts) > _WIDTH or "\n" in line):
                line = "\n".join([start, *children]).replace("\n", "\n  ") + ")"
            parts[-1].append(line)
        elif node >= 0:
            parts.append([head(node)])
        else:
            word = f"{~node}=" * numbered + escape_brackets(tree.words[~node])
            parts[-1].append(f"{head(node)} {word}".rstrip(" ") + ")")
    return parts[0][0]


def read_brackets(text: str, words: list[str] | None = None) -> Record:
    """Parse one tree from bracket text.

    Args:
        words: If given, the tree must have exactly these words, apart from empty elements.

    Raises:
        EditError: If the text is not such a tree. A ``BracketTextError`` also gives the position.
    """
    tree, places = _parse(text)
    numbers = [_NUMBERED.fullmatch(word) for word in tree.words]
    is_literal = [word for word in tree.words if "=" in word] == [
        w for w in words or () if "=" in w
    ]
    if all(numbers) and not is_literal:
        order = sorted(range(len(numbers)), key=lambda at: int(tree.words[at].partition("=")[0]))
        tree.words = [word.partition("=")[2] for word in tree.words]
        tree, places = with_terminals(tree, order), [places[at] for at in order]
    tree.empty = _find_empty(tree, words, text, places)
    for at in tree.overt_terminals():
        if tree.tags[at]:
            validation.check_tag(tree.tags[at])
    return normalise(tree)[0]


def _parse(text: str) -> tuple[Record, list[int]]:
    """Return the tree, and each terminal's offset in the text."""
    tokens = [(match.group(), match.start()) for match in _TOKEN.finditer(text)]
    atoms = [token for token, _ in tokens] + ["("] * 3
    tree = Record([], word_fields={"edge": []}, phrase_fields={"edge": []})
    places: list[int] = []
    opened: list[tuple[int, int, int]] = []  # Each phrase, its place, and the terminals before it.

    def split_edge(atom: str) -> tuple[str, str]:
        match = _EDGE.fullmatch(atom)
        name, edge = match.groups() if match else (atom, "")
        return unescape_label(name), unescape_brackets(edge)

    def add_terminal(head: str, word: str, place: int) -> None:
        tag, edge = split_edge(head)
        if tag == "ID" and len(opened) == 1 and not tree.labels[0]:
            return
        tree.words.append(unescape_brackets(word))
        tree.tags.append("" if tag == _NO_TAG else tag)
        tree.parents.append(opened[-1][0])
        tree.empty.append(False)
        tree.word_fields["edge"].append(edge)
        places.append(place)

    at = 0
    while at < len(tokens):
        token, place = tokens[at]
        head = "" if atoms[at + 1] in "()" else atoms[at + 1]
        if not opened and (tree.labels or token != "("):
            cause = "this “)” closes nothing." if token == ")" else "this stands outside the tree."
            raise BracketTextError(text, place, cause)
        if token == ")":
            phrase, start, before = opened.pop()
            if before == len(tree.words):
                raise BracketTextError(
                    text, start, f"the phrase {tree.labels[phrase]} has no words."
                )
        elif token != "(":
            add_terminal("", token, place)
        elif opened and head and atoms[at + 2] not in "()" and atoms[at + 3] == ")":
            add_terminal(head, atoms[at + 2], tokens[at + 2][1])
            at += 3
        elif opened and head and atoms[at + 2] == ")":
            add_terminal(head, "", place)
            at += 2
        else:
            label, edge = split_edge(head)
            try:
                validation.check_label(label, is_root=not opened)
            except EditError as error:
                raise BracketTextError(
                    text, place, str(error) if label else "this phrase has no label."
                ) from error
            tree.phrase_parents.append(opened[-1][0] if opened else -1)
            opened.append((len(tree.labels), place, len(tree.words)))
            tree.labels.append(label)
            tree.phrase_fields["edge"].append(edge)
            if len(opened) > limits.TREE_DEPTH:
                raise BracketTextError(text, place, limits.too_deep(len(opened)))
            at += bool(head)
        at += 1
    if opened:
        raise BracketTextError(text, opened[-1][1], "this “(” is never closed.")
    if not tree.labels:
        raise BracketTextError(text, 0, "there is no tree. Write one such as (S (NP we) (VP ran)).")
    return tree, places


def _find_empty(tree: Record, words: list[str] | None, text: str, places: list[int]) -> list[bool]:
    """Flag the empty elements. A leaf such as * or 0 is one unless the sentence has it there."""
    marked = [tag in (EMPTY_TAG, "CODE") for tag in tree.tags]
    if words is None:
        return [m or word[:1] in "*" for m, word in zip(marked, tree.words, strict=True)]
    empty, found = [], 0
    for word, is_marked, place in zip(tree.words, marked, places, strict=True):
        is_next = found < len(words) and normalise_word(word) == normalise_word(words[found])
        empty.append(is_marked or not is_next)
        found += not empty[-1]
        if empty[-1] and not (is_marked or _TRACE.fullmatch(word)):
            wanted = f"“{words[found]}” here" if found < len(words) else "no more words"
            raise BracketTextError(
                text, place, f"the sentence has {wanted}, and the tree has “{word}”."
            )
    if found < len(words):
        cause = f"the tree lacks the word “{words[found]}” and what follows it."
        raise BracketTextError(text, places[-1], cause)
    return empty


def adapt_tree(tree: Record, sentence: Record) -> Record:
    """Return a tree from another source with this sentence's spelling, id, lemmas and fields.

    Raises:
        EditError: If there is no tree, or it has a different number of words.
    """
    ours, theirs = sentence.overt_terminals(), tree.overt_terminals()
    if not tree.labels:
        raise EditError("There is no tree for this sentence there.")
    if len(ours) != len(theirs):
        raise EditError(f"The tree has {len(theirs)} words, and the sentence has {len(ours)}.")
    tree = tree.copy()
    for one, other in zip(ours, theirs, strict=True):
        tree.words[other] = sentence.words[one]
        for name, values in sentence.word_fields.items():
            if name != "edge":
                column = tree.word_fields.setdefault(name, [""] * len(tree.words))
                column[other] = column[other] or values[one]
    fitted = replace(tree, fields=dict(sentence.fields), chunks=None, line=sentence.line)
    return normalise(fitted)[0]


def restore_links_and_fields(tree: Record, old: Record) -> Record:
    """Copy secondary edges and phrase fields, which bracket text omits, from the ``old`` tree.

    Only nodes that still exist get them. A phrase is identified by the words that it covers.
    """

    def keys(record: Record) -> dict[tuple[object, ...], int]:
        found: dict[tuple[object, ...], int] = {}
        nodes = [*enumerate(word_yields(record))]
        nodes += [(~at, (word, -1)) for word, at in enumerate(record.overt_terminals())]
        nodes += [(~at, (-1,)) for at, is_empty in enumerate(record.empty) if is_empty]
        for node, words in nodes:
            depth = 0
            while (words, depth) in found:
                depth += 1
            found[words, depth] = node
        return found

    new = keys(tree)
    same = {node: new[key] for key, node in keys(old).items() if key in new}
    tree = tree.copy()
    for name, values in old.phrase_fields.items():
        if name not in ("edge", PROPOSED):
            column = tree.phrase_fields.setdefault(name, [""] * len(tree.labels))
            for phrase in same.keys() & range(len(values)):
                column[same[phrase]] = values[phrase]
    tree.links = [
        Link(same[child], same[parent], label)
        for child, parent, label in old.links
        if child in same and parent in same
    ]
    return normalise(tree)[0]
