"""phi, E and its gradient at many rational points, from the cells' rows in Python's integers.

For a few short rows, a call into FLINT costs more than the arithmetic. The search is that of
`points`, across walls; it starts in the cell of the point before.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from operator import mul
from typing import NamedTuple

from exactrec.arithmetic.matrices import Matrix
from exactrec.arithmetic.rationals import Point, coprime
from exactrec.geometry.simplex import Face, Geometry
from exactrec.splines.cells import Builder


class _Rows(NamedTuple):
    rows: list[list[int]]
    denominator: int

    @staticmethod
    def of(found: Matrix) -> _Rows:
        return _Rows(
            [list(map(int, row)) for row in found.integers.tolist()], int(found.denominator)
        )


def _lowest(p: int, q: int) -> Fraction:
    common = gcd(p, q)
    return coprime(p // common, q // common)


class CellTable:
    def __init__(self, T: Geometry) -> None:
        self.builder = Builder(T)
        self.face: Face = (0,)
        self.known: dict[Face, tuple[_Rows, ...]] = {}

    def _cell(self, face: Face) -> tuple[_Rows, ...]:
        if face not in self.known:
            cell = self.builder.cell(face)
            self.known[face] = tuple(
                map(_Rows.of, (cell.inequalities, cell.projection, cell.error))
            )
        return self.known[face]

    def at(self, x: Point) -> tuple[Face, Point, Fraction, Point]:
        scale = lcm(*[a.denominator for a in x])
        X, face = [scale, *[a.numerator * (scale // a.denominator) for a in x]], self.face
        while True:
            inequalities, (phi, below), (form, under) = self._cell(face)
            values = [sum(map(mul, row, X)) for row in inequalities.rows]
            if min(values) >= 0:
                break
            face = tuple(sorted(set(face) ^ {[value < 0 for value in values].index(True)}))
        self.face, halves = face, [sum(map(mul, row, X)) for row in form]
        return (
            face if all(values) else tuple(i for i in face if values[i]),
            tuple([_lowest(sum(map(mul, row, X)), below * scale) for row in phi]),
            _lowest(sum(map(mul, halves, X)), under * scale * scale),
            tuple([_lowest(2 * half, under * scale) for half in halves[1:]]),
        )
