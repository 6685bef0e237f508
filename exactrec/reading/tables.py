"""From rows of text to a table of numbers: the columns of labels come off."""

from __future__ import annotations

import re
from collections import Counter

from flint import fmpq

from exactrec import limits
from exactrec.arithmetic.rationals import Vector
from exactrec.errors import InputError, quoted
from exactrec.reading.grids import Grid, Options, Row, Table, counted, pick, trimmed
from exactrec.reading.names import meaning
from exactrec.reading.numbers import looks_numeric, parse
from exactrec.reading.preamble import split_preamble
from exactrec.reading.words import require_label, require_title


def _only_a_note(row: Row, notes: set[int]) -> bool:
    filled = {m for m, cell in enumerate(row.cells) if cell}
    return len(filled) == 1 and filled <= notes and not any(map(looks_numeric, row.cells))


def _label_columns(names: list[str], padded: list[list[str]], options: Options) -> list[int]:
    """The columns that are empty, are named as labels, or hold only words."""
    filled = [m for m in range(len(padded[0])) if any(cells[m] for cells in padded)]
    found = []
    for m, cells in enumerate(map(list, zip(*padded, strict=True))):
        role = meaning(names[m]).role if m < len(names) else None
        words, first = not any(map(looks_numeric, cells)), m == filled[0]
        if not any(cells) and role in (None, "label", "unknown"):
            # A gap between numbers is a missing number.
            found += [m] * (role is not None or not filled[0] < m < filled[-1])
            continue
        named = role == "label" and (first or bool(names[m]) or words or counted(cells))
        unnamed = words and (role == "unknown" or (role is None and (first or bool(names))))
        found += [m] * (named or unnamed or (first and options.labels))
    return found


def require_labels(name: str, labels: list[str], places: list[str], options: Options) -> None:
    """Labels that tell kinds of rows apart, or give signs or units, cannot be left out."""
    for label, place in zip(labels, places, strict=True):
        require_label(label, options.inequalities, place)
    kinds = Counter(filter(None, labels))
    tags = not name and max(kinds.values(), default=0) > 1 and not any(map(looks_numeric, kinds))
    signs = "-" in kinds and ("+" in kinds or name.lower() == "sign")
    if signs or (len(kinds) > 1 and (tags or re.fullmatch("(?i)units?", name))):
        usual = kinds.most_common(1)[0][0]
        odd = next((m for m, label in enumerate(labels) if label not in ("", usual)), 0)
        raise InputError(
            f"{places[odd]}: the label {quoted(labels[odd])}, beside {quoted(usual)}, may mark "
            "another kind of row; if the labels mean nothing, pick the numbers with --columns"
        )


def strip(grid: Grid, options: Options) -> Grid:
    """Leave only the cells that must be numbers."""
    grid.rows = [row for row in grid.rows if any(row.cells)]
    if not grid.rows:
        raise InputError("there are no numbers in the input")
    body = split_preamble(grid, options) if grid.names is None else grid.rows
    names = grid.names or []
    notes = {m for m, name in enumerate(names) if m and meaning(name).role == "unknown"}
    for row in (row for row in body if _only_a_note(row, notes)):
        require_title("".join(row.cells), options.inequalities, row.place)
    body = [row for row in body if not _only_a_note(row, notes)] or body
    lengths = Counter(len(trimmed(row.cells)) for row in body)
    width = max(len(names), *lengths)
    if width * len(body) > 2 * limits.ENTRIES:
        _ragged(body, lengths)
        limits.require_at_most(width * len(body), 2 * limits.ENTRIES, "cells in the table")
    padded = [(row.cells + [""] * width)[:width] for row in body]
    titles, places = names + [""] * width, [row.place for row in body]
    if options.columns is not None and not options.transpose:
        if (max(lengths) > len(names) or body[0].ends) and len({len(r.cells) for r in body}) > 1:
            _ragged(body, lengths)  # the columns of such rows cannot be told apart
        grid.columns, grid.picked, names = pick(options.columns, names, width), True, []
    else:
        labels = set(_label_columns(names, padded, options) if grid.labelled else ())
        grid.columns = [m for m in range(width) if m not in labels]
        for m in sorted(labels):
            if any(cells := [row[m] for row in padded]):
                if not (options.labels and grid.labels is None):
                    require_labels(titles[m], cells, places, options)
                grid.labels = grid.labels or cells
    if not grid.columns:
        raise InputError(f"{body[0].place}: there is no column of numbers")
    if min(len(row.cells) for row in body) <= max(grid.columns):
        _ragged(body, lengths)
    grid.names = [titles[m] for m in grid.columns] if names else None
    grid.rows = [
        Row(place, [cells[m] for m in grid.columns])
        for place, cells in zip(places, padded, strict=True)
    ]
    return grid


def _ragged(body: list[Row], lengths: Counter[int]) -> None:
    usual = lengths.most_common(1)[0][0]
    model = next(row for row in body if len(trimmed(row.cells)) == usual)
    for row in body:
        if (length := len(trimmed(row.cells))) != usual:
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
    places = [row.place for row in grid.rows]
    decimals = any("." in cell for row in grid.rows for cell in row.cells)
    return Table(rows, places, grid.names, grid.labels, grid.doubtful, grid.picked, decimals)
