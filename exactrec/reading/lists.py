"""Bracketed lists as Python, NumPy, SymPy, MATLAB, Mathematica and Sage write them."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, field

from exactrec import limits
from exactrec.errors import InputError, quoted
from exactrec.reading.tables import Grid, Options, Row, Table, numbers, strip

_CONTAINER = (
    r"(?:\w++\.){0,3}(?:as)?(?:array|tensor|[Mm]atrix|(?:Imm|M)utable(?:Dense)?Matrix|vector|List"
    r"|Tuple|list|tuple|Point(?:[23]D)?|Simplex|Triangle|Tetrahedron|Polygon|Polyhedron|Segment"
    r"(?:[23]D)?|Line|sym)"
)
_OPEN = re.compile(rf"(?:{_CONTAINER})?([\[({{])")
_NAME = re.compile(r"([^\W\d]\w*+)\s*+(?::=|=|:|<-)\s*+")
_SETTINGS = {"dtype", "base_ring", "ring", "backend"}
_RINGS = {"QQ", "ZZ", "RR", "RDF", "float", "int", "object"}
_COMMENTS = re.compile(
    r"^[ \t]*+(?:(?:from|import) |[#%]|//).*|^(?:>>>|>>|sage:|Out\[[0-9]+\][:=])"
    r"|(?<=[\s,;])(?:#|%(?!\s*[0-9])).*|\(\*[^*\n]*+\*\)",
    re.MULTILINE,
)
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_BLANKS = re.compile(r"\s*")
_PART = re.compile(r"""[^\s,;()\[\]{}'"/]++|\s*+/\s*+|"[^"\n]*+"|'[^'\n]*+'""")


@dataclass
class Node:
    """A list, or one entry's text; `before` is the separator on its left."""

    line: int
    text: str | None = None
    items: list[Node] = field(default_factory=list)
    before: str = ""
    name: str = ""


def without_comments(text: str) -> str:
    return _COMMENTS.sub("", text)


def is_list(text: str) -> bool:
    text = without_comments(text).strip()
    named = _NAME.match(text)
    rest = text[named.end() :] if named else text
    if not _OPEN.match(rest):
        return False
    return bool(re.match(r"[\[({\s]++[-+.0-9]", rest)) or text.rstrip(";,.T' ")[-1] in "])}"


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.starts = [0, *(found.end() for found in re.finditer("\n", text))]

    def line(self) -> int:
        return bisect_right(self.starts, self.at)

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.line()}: {cause}")

    def blanks(self) -> str:
        found = _BLANKS.match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def items(self, closing: str, depth: int) -> list[Node]:
        limits.require_at_most(depth, limits.NESTING, f"line {self.line()}: nested brackets")
        items: list[Node] = []
        before = ""
        while True:
            blanks = self.blanks()
            mark = self.text[self.at : self.at + 1]
            if mark == closing:
                self.at += 1
                return items
            if mark in ")]}":
                raise self.error(f"unexpected {mark!r}" if mark else f"{closing!r} is missing")
            if mark in ",;":
                if before or not items:
                    raise self.error(f"an entry is missing before {mark!r}")
                before, self.at = mark, self.at + 1
                continue
            if items and not before and not blanks and not _OPEN.match(self.text, self.at):
                raise self.error(
                    f"cannot read {quoted(self.text[self.at : self.at + 12])}; text is never "
                    "evaluated, so leave out operations (for a transpose there is --transpose)"
                )
            node = self.item(depth, alone=bool(before) or not items)
            node.before = before or ("\n" if "\n" in blanks else " ")
            if node.name not in _SETTINGS:
                items.append(node)
            before = ""

    def item(self, depth: int, alone: bool) -> Node:
        node = Node(self.line())
        if named := _NAME.match(self.text, self.at):
            node.name, self.at = named[1], named.end()
        if opened := _OPEN.match(self.text, self.at):
            self.at = opened.end()
            node.items = self.items(_CLOSING[opened[1]], depth + 1)
            if len(opened[0]) > 1:
                node.items = [item for item in node.items if item.text not in _RINGS]
            return node
        start = self.at
        if alone and self.text[start : start + 2] in ("- ", "+ "):
            self.at += 2
        inside = 0
        while self.at < len(self.text):
            mark = self.text[self.at]
            if part := _PART.match(self.text, self.at):
                self.at = part.end()
            elif inside or mark in "([":
                inside += (mark in "([") - (mark in ")]")
                self.at += 1
            else:
                break
        if self.at == start:
            raise self.error(f"cannot read {quoted(self.text[start : start + 12])}")
        node.text = self.text[start : self.at]
        if len(node.text) > 1 and node.text[0] == node.text[-1] and node.text[0] in "'\"":
            node.text = node.text[1:-1].strip()
        return node


def _unwrapped(node: Node) -> Node:
    """The list inside array(...) or Simplex[...]."""
    while len(node.items) == 1 and node.items[0].text is None:
        inner = node.items[0]
        node = Node(inner.line, None, inner.items, node.before, node.name or inner.name)
    return node


def _row(items: list[Node], place: str) -> Row:
    cells = []
    for item in items:
        entry = item
        while len(entry.items) == 1:
            entry = entry.items[0]
        if entry.text is None:
            raise InputError(f"{place}: there is a list where a number belongs")
        if entry.name:
            raise InputError(f"{place}: cannot read the named entry {quoted(entry.name)}")
        cells.append(entry.text)
    marks = {item.before.replace("\n", " ") for item in items[1:]}
    if len(marks) > 1:
        raise InputError(
            f"{place}: commas and blanks are mixed as separators in {quoted(' | '.join(cells))}; "
            "a mixed number like 1 1/2 must be written 3/2"
        )
    if not any(cells):
        raise InputError(f"{place} is empty")
    return Row(place, cells)


def read_list(text: str, options: Options) -> Table:
    top = _unwrapped(Node(1, items=_Parser(without_comments(text)).items("", 0)))
    groups: list[Node] = []
    if all(item.text is None for item in top.items):
        groups = [_unwrapped(item) for item in top.items]
    else:  # MATLAB: a semicolon or a new line ends a row
        for item in top.items:
            if not groups or item.before in (";", "\n"):
                groups.append(Node(item.line))
            groups[-1].items.append(item)
    one_line = len({group.line for group in groups}) == 1
    rows = [
        _row(group.items, f"row {m}" if one_line else f"line {group.line}, row {m}")
        for m, group in enumerate(groups, 1)
    ]
    names = [group.name for group in groups]
    grid = Grid(rows, labels=names if all(names) else None)
    if not (rows and all(re.match(r"[^\W\d]", cell) for cell in rows[0].cells)):
        grid.names = []  # a list has no titles
    return numbers(strip(grid, options))
