"""Matrices with roots or parameters, which answer to the same calls as FLINT's `fmpq_mat`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, cast

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from exactrec.arithmetic.elements import Element


class Array:
    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        self.rows = [[a if isinstance(a, Element) else fmpq(a) for a in row] for row in rows]

    def nrows(self) -> int:
        return len(self.rows)

    def ncols(self) -> int:
        return len(self.rows[0])

    def tolist(self) -> list[list[Any]]:
        return list(map(list, self.rows))

    def entries(self) -> list[Any]:
        return [a for row in self.rows for a in row]

    def __getitem__(self, place: tuple[int, int]) -> Any:
        return self.rows[place[0]][place[1]]

    def transpose(self) -> Array:
        return Array(zip(*self.rows, strict=True))

    def __add__(self, other: Any) -> Array:
        pairs = zip(self.rows, other.tolist(), strict=True)
        return Array([a + b for a, b in zip(*pair, strict=True)] for pair in pairs)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Array:
        return self.__add__(other * -1)

    def __rsub__(self, other: Any) -> Array:
        return (self * -1).__add__(other)

    def __mul__(self, other: Any) -> Array:
        if type(other) is fmpz and other == 1:
            return self
        if not isinstance(other, Array | fmpq_mat | fmpz_mat):
            return Array([a * other for a in row] for row in self.rows)
        columns: Any = other.transpose().tolist()
        return Array(
            [sum(a * b for a, b in zip(row, column, strict=True) if a and b) for column in columns]
            for row in self.rows
        )

    def __rmul__(self, other: Any) -> Array:
        return Array(other.tolist()) * self if hasattr(other, "tolist") else self * other

    def __truediv__(self, divisor: Any) -> Array:
        return self if divisor == 1 else self * (fmpq(1) / divisor)

    def _eliminated(self, right: list[list[Any]]) -> tuple[Any, list[list[Any]]]:
        """Gauss and Jordan's method: the determinant and, unless that is 0, the solution."""
        rows, size = [a + b for a, b in zip(self.rows, right, strict=True)], self.nrows()
        determinant = fmpq(1)
        for m in range(size):
            chosen = next((i for i in range(m, size) if rows[i][m]), None)
            if chosen is None:
                return fmpq(0), []
            rows[m], rows[chosen] = rows[chosen], rows[m]
            determinant *= rows[m][m] if chosen == m else -rows[m][m]
            inverse = 1 / rows[m][m]
            pivot = [a * inverse for a in rows[m]]
            rows = [[a - row[m] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
            rows[m] = pivot
        return determinant, [row[size:] for row in rows]

    def det(self) -> Any:
        return self._eliminated([[] for _ in self.rows])[0]

    def solve(self, right: Any) -> Array:
        determinant, solution = self._eliminated(right.tolist())
        if not determinant:
            raise ZeroDivisionError("the matrix is singular")
        return Array(solution)


def dense(rows: Iterable[Sequence[Any]]) -> fmpq_mat:
    """FLINT's matrix if all entries are rational, or else an `Array`."""
    listed = [list(row) for row in rows]
    try:
        return fmpq_mat(listed)
    except TypeError:
        return cast(fmpq_mat, Array(listed))
