"""From rows of text to a table of numbers: titles, the header and label columns come off.

A line is left out only if it cannot be a row of numbers with a typo in it.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from flint import fmpq

from exactrec import limits
from exactrec.arithmetic.rationals import Vector
from exactrec.errors import InputError, notice, quoted
from exactrec.reading.names import meaning
from exactrec.reading.numbers import looks_numeric, parse

Shape = tuple[bool, ...]  # which cells of a row look like numbers


class Options(NamedTuple):
    """What settles an input that has two readings."""

    transpose: bool = False
    labels: bool = False
    decimal: Literal["point", "comma"] | None = None


class Row(NamedTuple):
    place: str
    cells: list[str]
    gap: bool = False  # an empty line follows


@dataclass
class Grid:
    """Text, or numbers already, in rows; `names` is a header that the format itself marks."""

    rows: list[Row]
    names: list[str] | None = None
    labels: list[str] | None = None
    comments: list[Row] = field(default_factory=list)  # above the rows; one may be a header
    doubtful: Row | None = None  # left out, though it might be a row with a typo
    columns: list[int] = field(default_factory=list)  # where each kept column was


@dataclass
class Table:
    rows: list[Vector]
    places: list[str]
    names: list[str] | None = None
    labels: list[str] | None = None
    doubtful: Row | None = None

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def transposed(self) -> Table:
        places = [f"column {m + 1}" for m in range(self.width)]
        return Table(list(zip(*self.rows, strict=True)), places, self.labels, None, self.doubtful)

    def counts(self, column: int) -> bool:
        """Whether a column reads 0, 1, 2, ... or 1, 2, 3, ..."""
        start = self.rows[0][column]
        return start in (0, 1) and all(row[column] == start + m for m, row in enumerate(self.rows))


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _default_header(row: Row, below: list[Row]) -> bool:
    """pandas' ",0,1" for unnamed columns. Without an index below it, it is a row with a gap."""
    if len(row.cells) < 2 or row.cells != ["", *map(str, range(len(row.cells) - 1))]:
        return False
    index = [other.cells[0] for other in below]
    transposed = all(meaning(name).role in ("x", "f", "g") for name in index)
    return bool(below) and (transposed or index == [str(m) for m in range(len(below))])


def _names_columns(row: Row) -> bool:
    roles = [meaning(cell).role for cell in row.cells if cell]
    return 2 * sum(role not in ("unknown", "label") for role in roles) >= len(roles) > 0


def _first_data_row(rows: list[Row], shapes: list[Shape], usual: Shape) -> int:
    """Above the first row of the usual shape, a row with numbers is data unless clearly a title."""
    start, below_header = shapes.index(usual), False
    if _default_header(rows[start], rows[start + 1 :]):
        return start + 1
    for m in reversed(range(start)):
        row, shape = rows[m], shapes[m]
        if not any(shape) or _default_header(row, rows[m + 1 :]):
            below_header |= len(shape) >= sum(usual)
            continue
        worded = re.match(r"[^\W\d]{3}", row.cells[0]) and not shape[0] and (usual[0] or row.gap)
        if not worded and not (below_header and sum(shape) < sum(map(bool, row.cells))):
            start, below_header = m, False
    return start


def _choose_header(
    above: list[Row], body: list[Row], comments: list[Row], usual: Shape
) -> Row | None:
    """The lowest line with known names, or else the lowest line of words that is wide enough."""
    if above and _default_header(above[-1], body):
        return Row(above[-1].place, ["", *(f"column {name}" for name in above[-1].cells[1:])])
    worded = [row for row in reversed(above) if not any(map(looks_numeric, row.cells))]
    wide = [row for row in worded if len(_trimmed(row.cells)) >= sum(usual) - (sum(usual) > 2)]
    fitting = [row for row in reversed(comments) if len(_trimmed(row.cells)) == len(usual)]
    worded += filter(_names_columns, fitting)
    for row in fitting if not worded else ():
        if any(meaning(cell).role in ("x", "f", "g") for cell in row.cells):
            notice(f"the comment on {row.place} was not taken as a header")
    return next(iter([*filter(_names_columns, worded), *wide]), None)


def _split_preamble(grid: Grid) -> list[Row]:
    """Take the header, titles and notes off, and return the rows of numbers."""
    rows = grid.rows
    shapes = [tuple(map(looks_numeric, _trimmed(row.cells))) for row in rows]
    counts = Counter(shape for shape in reversed(shapes) if any(shape))
    if not counts:
        found = quoted(" ".join(rows[0].cells))
        raise InputError(f"there are no numbers in the input; {rows[0].place} holds {found}")
    usual = counts.most_common(1)[0][0]
    start, end = _first_data_row(rows, shapes, usual), len(rows)
    header = _choose_header(rows[:start], rows[start:], grid.comments, usual)
    past_header = header is None or header in grid.comments
    for row, shape in zip(rows[:start], shapes, strict=False):
        if header and row.place == header.place:
            past_header = True
            continue
        notice(f"{row.place} was taken as a title and left out")
        units = all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in row.cells)
        if past_header and len(shape) == len(usual) > 1 and not row.gap and not units:
            grid.doubtful = row
    if header is not None:
        grid.names = _header(header, rows[start:], len(usual))
    while end > start + 1 and sum(usual) > 1 and _is_footer(*rows[end - 2 : end]):
        end -= 1
        notice(f"{rows[end].place} was taken as a note and left out")
    return rows[start:end]


def _is_footer(above: Row, row: Row) -> bool:
    sentence = len(_trimmed(row.cells)) == 1 and " " in row.cells[0]
    return not any(map(looks_numeric, row.cells)) and (above.gap or sentence)


def _counted(cells: list[str]) -> bool:
    return cells in ([str(m + start) for m in range(len(cells))] for start in (0, 1))


def _header(row: Row, body: list[Row], width: int) -> list[str]:
    names = _trimmed(row.cells)
    named = [name.lower() for name in names if name]
    if len(set(named)) < len(named):
        raise InputError(f"{row.place}: this is neither numbers nor a header of distinct names")
    firsts = [other.cells[0] for other in body]
    if len(row.cells) == width - 1 and (_counted(firsts) or not any(map(looks_numeric, firsts))):
        return ["", *names]  # R and pandas print no name above the index
    if row.cells[len(names) :] == [""] and _counted([other.cells[-1] for other in body]):
        return row.cells  # nor does it have one when it is moved to the end
    if len(names) != width and not _names_columns(row):
        notice(f"{row.place} was taken as a title and left out")
        return []
    if len(names) < width and any(looks_numeric(cell) for cell in body[0].cells[len(names) :]):
        raise InputError(
            f"{row.place} names {len(names)} columns, but {body[0].place} has {width} entries. "
            "If commas are decimal marks, say --decimal comma"
        )
    return names


def _only_a_note(row: Row, notes: set[int]) -> bool:
    filled = {m for m, cell in enumerate(row.cells) if cell}
    return len(filled) == 1 and filled <= notes and not any(map(looks_numeric, row.cells))


def strip(grid: Grid, options: Options) -> Grid:
    """Leave only the cells that must be numbers."""
    grid.rows = [row for row in grid.rows if any(row.cells)]
    if not grid.rows:
        raise InputError("there are no numbers in the input")
    body = _split_preamble(grid) if grid.names is None else grid.rows
    names = grid.names or []
    notes = {m for m, name in enumerate(names) if m and meaning(name).role == "unknown"}
    body = [row for row in body if not _only_a_note(row, notes)] or body
    for row in body:
        if re.fullmatch(r"(?i)(sub|grand )?totals?:?|sum|mean|average", row.cells[0]):
            raise InputError(f"{row.place}: {quoted(row.cells[0])} marks a summary; remove the row")
    lengths = Counter(len(_trimmed(row.cells)) for row in body)
    width = max(len(names), *lengths)
    if width * len(body) > 2 * limits.ENTRIES:
        _ragged(body, lengths)
        limits.require_at_most(width * len(body), 2 * limits.ENTRIES, "cells in the table")
    padded = [(row.cells + [""] * width)[:width] for row in body]
    filled = [m for m in range(width) if any(cells[m] for cells in padded)]
    for m in range(width):
        cells = [row[m] for row in padded]
        role = meaning(names[m]).role if m < len(names) else None
        words = not any(map(looks_numeric, cells))
        if m not in filled and role in (None, "label", "unknown"):
            if role is None and filled[0] < m < filled[-1]:
                grid.columns.append(m)  # a gap between numbers is a missing number
            continue
        first = m == filled[0]
        named = role == "label" and (first or bool(names[m]) or words or _counted(cells))
        unnamed = words and (role == "unknown" or (role is None and (first or bool(names))))
        if named or unnamed or (first and options.labels):
            grid.labels = grid.labels or cells
        else:
            grid.columns.append(m)
    if not grid.columns:
        raise InputError(f"{body[0].place}: there is no column of numbers")
    if any(len(row.cells) <= grid.columns[-1] for row in body):
        _ragged(body, lengths)
    grid.names = [(names + [""] * width)[m] for m in grid.columns] if names else None
    grid.rows = [
        Row(row.place, [cells[m] for m in grid.columns])
        for row, cells in zip(body, padded, strict=True)
    ]
    return grid


def _ragged(body: list[Row], lengths: Counter[int]) -> None:
    usual = lengths.most_common(1)[0][0]
    model = next(row for row in body if len(_trimmed(row.cells)) == usual)
    for row in body:
        if (length := len(_trimmed(row.cells))) != usual:
            raise InputError(
                f"the rows are ragged: {row.place} has {length} "
                f"{'entry' if length == 1 else 'entries'}, {quoted(' | '.join(row.cells))}, "
                f"but {model.place} has {usual}"
            )


def numbers(grid: Grid) -> Table:
    rows: list[Vector] = []
    bits = 0
    for row in grid.rows:
        values: list[fmpq] = []
        for m, cell in zip(grid.columns, row.cells, strict=True):
            values.append(parse(cell, f"{row.place}, entry {m + 1}"))
            bits += values[-1].height_bits()
            limits.require_at_most(bits * 3 // 10, limits.FILE_BYTES, "digits in all numbers")
        rows.append(tuple(values))
    return Table(rows, [row.place for row in grid.rows], grid.names, grid.labels, grid.doubtful)
