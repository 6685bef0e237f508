"""Which entries of a tall integer matrix times a vector are negative.

Taking an entry out of a FLINT matrix costs far more than computing it. So each column is
packed into one long integer, a slot to a row, and the whole product is a few long
multiplications. With half a slot's range added, the top bit of a slot is the sign.
"""

from __future__ import annotations

from flint import fmpz, fmpz_mat, fmpz_poly

_WIDEST = 2048  # bits; one long entry must not make every slot long


class SignTable:
    def __init__(self, rows: list[list[fmpz]]) -> None:
        self.matrix = fmpz_mat(rows)
        self.columns = [fmpz_poly(list(column)) for column in zip(*rows, strict=True)]
        self.bits = max(column.height_bits() for column in self.columns)
        self.width, self.tops = 0, fmpz(0)
        self.packed: list[fmpz] = []

    def _pack(self, width: int) -> None:
        self.width, base = width, fmpz(1) << width
        self.packed = [column(base) for column in self.columns]
        self.tops = fmpz_poly([base >> 1] * self.matrix.nrows())(base)

    def negative_rows(self, vector: list[fmpz]) -> list[int]:
        width = self.bits + sum(map(abs, vector), fmpz(0)).bit_length() + 1
        if width <= _WIDEST:
            if width > self.width:
                self._pack(width + 16)
            products = (column * a for column, a in zip(self.packed, vector, strict=True))
            if sum(products, self.tops) & self.tops == self.tops:
                return []
        entries = (self.matrix * fmpz_mat(len(vector), 1, vector)).entries()
        return [m for m, entry in enumerate(entries) if entry < 0]
