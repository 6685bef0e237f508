"""Matrices of integers over one denominator, in homogeneous coordinates.

A row acts on (1, x1, ..., xn) as an affine function, and a symmetric matrix as a quadratic.
FLINT's rational matrices reduce every entry after every step, which costs ten times as much.
With roots or parameters, an `Array` of such numbers stands in for the integers.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import cast

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from exactrec.arithmetic.arrays import Array, dense
from exactrec.arithmetic.elements import Element
from exactrec.arithmetic.rationals import Vector, whole


class Matrix:
    """`integers / denominator`, with a positive denominator. Only `reduced` takes gcds."""

    __slots__ = ("denominator", "integers")

    def __init__(self, integers: fmpz_mat, denominator: fmpz) -> None:
        self.integers, self.denominator = integers, denominator

    @property
    def shape(self) -> tuple[int, int]:
        return self.integers.nrows(), self.integers.ncols()

    def transpose(self) -> Matrix:
        return Matrix(self.integers.transpose(), self.denominator)

    def __matmul__(self, right: Matrix) -> Matrix:
        return Matrix(self.integers * right.integers, self.denominator * right.denominator)

    def over(self, multiple: fmpz) -> fmpz_mat:
        """The numerators over a multiple of the denominator."""
        same = multiple == self.denominator
        return self.integers if same else self.integers * (multiple // self.denominator)

    def __add__(self, other: Matrix) -> Matrix:
        common = self.denominator.lcm(other.denominator)
        return Matrix(self.over(common) + other.over(common), common)

    def __sub__(self, other: Matrix) -> Matrix:
        common = self.denominator.lcm(other.denominator)
        return Matrix(self.over(common) - other.over(common), common)

    def __mul__(self, factor: fmpq | int) -> Matrix:
        if isinstance(factor, Element):
            return matrix([a * factor for a in row] for row in self.rows())
        return Matrix(self.integers * factor.numerator, self.denominator * factor.denominator)

    __rmul__ = __mul__

    def __truediv__(self, divisor: fmpq | int) -> Matrix:
        return self * (fmpq(1) / divisor)

    def reduced(self) -> Matrix:
        """In lowest terms. A few entries nearly always give the divisor; the division checks."""
        if isinstance(self.integers, Array):
            return matrix(self.rows())
        (height, width), divisor = self.shape, self.denominator
        for place in ((0, 0), (height - 1, width - 1), (height // 2, width // 2), (height - 1, 0)):
            divisor = divisor.gcd(self.integers[place])
            if divisor == 1:
                return self
        try:
            return Matrix(self.integers / divisor, self.denominator // divisor)
        except DomainError:
            divisor = divisor.gcd(fmpz_poly(self.integers.entries()).content())
            return Matrix(self.integers / divisor, self.denominator // divisor)

    def solve(self, right: Matrix) -> Matrix:
        """The X with self @ X = right. Raises ZeroDivisionError if there is not exactly one."""
        left = self.rational()
        if isinstance(right.integers, Array):
            left = cast(fmpq_mat, Array(left.tolist()))
        return matrix(left.solve(right.rational()))

    def determinant(self) -> fmpq:
        return self.integers.det() / fmpq(self.denominator ** self.shape[0])

    def trace(self) -> Matrix:
        total = matrix([[sum(self.integers[i, i] for i in range(self.shape[0]))]])
        return Matrix(total.integers, total.denominator * self.denominator)

    def entry(self, i: int = 0, j: int = 0) -> fmpq:
        return self.integers[i, j] / fmpq(self.denominator)

    def flat(self) -> Vector:
        return tuple(self.rational().entries())

    def rows(self) -> list[Vector]:
        return [tuple(row) for row in self.rational().tolist()]

    def rational(self) -> fmpq_mat:
        if isinstance(self.integers, Array):
            return cast(fmpq_mat, self.integers / self.denominator)
        return fmpq_mat(self.integers) / self.denominator


def matrix(rows: Iterable[Sequence[fmpq | fmpz | int]] | fmpq_mat) -> Matrix:
    given = rows.tolist() if isinstance(rows, Array) else rows
    entries = given if isinstance(given, fmpq_mat) else dense(given)
    if isinstance(entries, Array):
        return Matrix(cast(fmpz_mat, entries), fmpz(1))
    return Matrix(*entries.numer_denom())


def column(entries: Sequence[fmpq | fmpz | int]) -> Matrix:
    return matrix([entries]).transpose()


def square(a: Matrix) -> Matrix:
    """|a|^2, for a point or an affine map."""
    return a.transpose() @ a


def added(terms: list[Matrix]) -> Matrix:
    """By halves, since the denominators grow with every term."""
    half = len(terms) // 2
    return added(terms[:half]) + added(terms[half:]) if half else terms[0]


def lifted(point: Sequence[fmpq]) -> Matrix:
    """The column (1, point)."""
    return column([1, *point])


def unit_rows(indices: Iterable[int], width: int) -> Matrix:
    """The matrix that picks these rows from another."""
    rows = [[int(j == i) for j in range(width)] for i in indices]
    return Matrix(fmpz_mat(rows), fmpz(1))


def whole_rows(rows: Iterable[Vector]) -> Matrix:
    """Inequalities in lowest whole numbers, row by row."""
    return matrix(map(whole, rows))
