"""Matrices of integers over one denominator, in homogeneous coordinates.

A row acts on (1, x1, ..., xn) as an affine function, and a symmetric matrix as a quadratic.
FLINT's rational matrices reduce every entry after every step, which costs ten times as much.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from exactrec.arithmetic.rationals import Vector


class Matrix(NamedTuple):
    """`integers / denominator`, with a positive denominator."""

    integers: fmpz_mat
    denominator: fmpz

    @property
    def shape(self) -> tuple[int, int]:
        return self.integers.nrows(), self.integers.ncols()

    def transpose(self) -> Matrix:
        return Matrix(self.integers.transpose(), self.denominator)

    def __matmul__(self, right: Matrix) -> Matrix:
        return Matrix(self.integers * right.integers, self.denominator * right.denominator)

    def plus(self, other: Matrix, times: int = 1) -> Matrix:
        denominator = self.denominator.lcm(other.denominator)
        mine, theirs = denominator // self.denominator, denominator // other.denominator
        left = self.integers if mine == 1 else self.integers * mine
        return Matrix(left + other.integers * (theirs * times), denominator)

    def minus(self, other: Matrix) -> Matrix:
        return self.plus(other, -1)

    def times(self, factor: fmpq) -> Matrix:
        return Matrix(self.integers * factor.p, self.denominator * factor.q)

    def reduced(self) -> Matrix:
        """In lowest terms. A few entries nearly always give the divisor; the division checks."""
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

    def entry(self, i: int = 0, j: int = 0) -> fmpq:
        return fmpq(self.integers[i, j], self.denominator)

    def flat(self) -> Vector:
        return tuple(self.rational().entries())

    def rows(self) -> list[Vector]:
        return [tuple(row) for row in self.rational().tolist()]

    def rational(self) -> fmpq_mat:
        return fmpq_mat(self.integers) / self.denominator


def matrix(rows: Iterable[Sequence[fmpq | fmpz | int]] | fmpq_mat) -> Matrix:
    entries = rows if isinstance(rows, fmpq_mat) else fmpq_mat([list(row) for row in rows])
    return Matrix(*entries.numer_denom())


def column(entries: Sequence[fmpq | fmpz | int]) -> Matrix:
    return matrix([entries]).transpose()


def lifted(point: Sequence[fmpq]) -> Matrix:
    """The column (1, point)."""
    return column([1, *point])


def unit_rows(indices: Iterable[int], width: int) -> Matrix:
    """The matrix that picks these rows from another."""
    rows = [[int(j == i) for j in range(width)] for i in indices]
    return Matrix(fmpz_mat(rows), fmpz(1))
