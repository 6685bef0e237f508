"""Which entries of a tall matrix times a vector are negative.

Taking an entry out of a FLINT matrix costs far more than computing it. So each column is
packed into one long integer, a slot to a row, and the whole product is a few long
multiplications. With half a slot's range added, the top bit of a slot is the sign.

Short slots come first: all numbers are cut to a few bits, with a bound on what that loses. Only
the rows that this leaves in doubt are computed exactly.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq, fmpz, fmpz_mat, fmpz_poly

from exactrec.arithmetic.rationals import dot, integers

_WIDEST = 2048  # bits; one long entry must not make every slot long
_BITS = 28  # that a cut number keeps
_DOUBTS = 100  # rows that are computed one by one


class _Packed:
    def __init__(self, columns: list[fmpz_poly], height: int, width: int) -> None:
        self.width, base = width, fmpz(1) << width
        self.columns = [column(base) for column in columns]
        self.ones = fmpz_poly([1] * height)(base)
        self.tops = self.ones << width - 1

    def negative(self, vector: Sequence[fmpz], start: fmpz) -> fmpz:
        """The top bits of the slots whose product falls below what `start` lacks of `tops`."""
        total = sum((column * a for column, a in zip(self.columns, vector, strict=True)), start)
        return (total & self.tops) ^ self.tops


def _unit(numbers: Sequence[fmpq]) -> fmpq:
    """A power of two over which they are all below 2^_BITS in size."""
    largest = max(map(abs, numbers))
    return fmpq(2) ** (largest.p.bit_length() - largest.q.bit_length() + 1 - _BITS)


class SignTable:
    def __init__(self, rows: list[list[fmpq]]) -> None:
        self.rows, columns = rows, list(zip(*rows, strict=True))
        self.units = [_unit(column) if any(column) else fmpq(0) for column in columns]
        cut = [
            fmpz_poly([(a / unit).floor() for a in column] if unit else [])
            for column, unit in zip(columns, self.units, strict=True)
        ]
        self.short = _Packed(cut, len(rows), 2 * _BITS + len(columns).bit_length() + 2)
        # Cutting adds s and t in [0, 1) to integers a and b; (a + s)(b + t) >= ab - |a| - |b|.
        self.start = self.short.tops - self.short.ones * (len(columns) << _BITS + 1)
        self.long: _Packed | None = None

    def negative_rows(self, vector: list[fmpq]) -> list[int]:
        scaled = [a * unit for a, unit in zip(vector, self.units, strict=True)]
        unit = _unit(scaled)
        doubts = self.short.negative([(a / unit).floor() for a in scaled], self.start)
        found: list[int] = []
        while doubts:
            if len(found) == _DOUBTS:
                return self._exactly(integers(vector))
            top = int(doubts.bit_length()) - 1
            found.append(top // self.short.width)
            doubts -= fmpz(1) << top
        return [m for m in reversed(found) if dot(self.rows[m], vector) < 0]

    @cached_property
    def _whole(self) -> tuple[fmpz_mat, list[fmpz_poly], int]:
        rows = list(map(integers, self.rows))
        columns = [fmpz_poly(list(column)) for column in zip(*rows, strict=True)]
        return fmpz_mat(rows), columns, max(column.height_bits() for column in columns)

    def _exactly(self, vector: list[fmpz]) -> list[int]:
        table, columns, bits = self._whole
        width = bits + sum(map(abs, vector), fmpz(0)).bit_length() + 1
        if width <= _WIDEST:
            if self.long is None or width > self.long.width:
                self.long = _Packed(columns, len(self.rows), width + 16)
            if not self.long.negative(vector, self.long.tops):
                return []
        entries = (table * fmpz_mat(len(vector), 1, vector)).entries()
        return [m for m, entry in enumerate(entries) if entry < 0]
