"""Rational matrices as integers over one positive denominator, and their comparison.

With X = (1, x1, ..., xn), a row a stands for the affine function aX, a matrix of n rows for
an affine map of R^n, and a symmetric matrix Q for the quadratic X'QX. Two such polynomials
are equal exactly when their matrices are. A point is a column of n numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

ONE = fmpz(1)


class Rejected(Exception):
    """The certificate is malformed, or one of its identities is false."""


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def brief(value: object) -> str:
    """A value as short printable ASCII, so that a message cannot forge a line of output."""
    text = ascii(value) if isinstance(value, str | list | dict) else str(value)
    return text if len(text) <= 80 else f"{text[:40]}...{text[-20:]}"


class Matrix:
    """num / den. Results are not reduced, which would take a gcd for every entry."""

    __slots__ = ("den", "num")

    def __init__(self, num: fmpz_mat, den: fmpz = ONE) -> None:
        self.num: Any = num  # `rings` has matrices of polynomials
        self.den: Any = den

    @staticmethod
    def of(rows: Sequence[Sequence[fmpq | int]]) -> Matrix:
        return Matrix(*fmpq_mat([list(row) for row in rows]).numer_denom())

    @staticmethod
    def whole(height: int, width: int, entries: list[int]) -> Matrix:
        return Matrix(fmpz_mat(height, width, entries))

    @staticmethod
    def identity(size: int) -> Matrix:
        return diagonal(size, range(size))

    @property
    def shape(self) -> tuple[int, int]:
        return self.num.nrows(), self.num.ncols()

    def transpose(self) -> Matrix:
        return Matrix(self.num.transpose(), self.den)

    def __matmul__(self, other: Matrix) -> Matrix:
        return Matrix(self.num * other.num, self.den * other.den)

    def over(self, den: Any) -> Any:
        """The numerators over a multiple of the denominator. FLINT refuses any other."""
        return self.num if den == self.den else self.num * (den / self.den)

    def __add__(self, other: Matrix) -> Matrix:
        den = self.den.lcm(other.den)
        return Matrix(self.over(den) + other.over(den), den)

    def __sub__(self, other: Matrix) -> Matrix:
        den = self.den.lcm(other.den)
        return Matrix(self.over(den) - other.over(den), den)

    def __rmul__(self, factor: int) -> Matrix:
        return Matrix(self.num * factor, self.den)

    def __truediv__(self, positive: int) -> Matrix:
        return Matrix(self.num, self.den * positive)

    def __eq__(self, other: Any) -> bool:
        den = self.den.lcm(other.den)
        return bool(self.over(den) == other.over(den))

    def is_zero(self) -> bool:
        return bool(self.num.is_zero())

    def diagonal(self) -> Matrix:
        """Of a square matrix, as a column."""
        return Matrix(fmpz_mat([[self.num[i, i]] for i in range(self.shape[0])]), self.den)

    def trace(self) -> Matrix:
        return Matrix.whole(1, self.shape[0], [1] * self.shape[0]) @ self.diagonal()

    def values(self) -> list[Any]:
        return [fmpq(entry, self.den) for entry in self.num.entries()]

    def least_sign(self) -> int:
        """The sign of the smallest entry."""
        least = min(self.num.entries())
        return int(least > 0) - int(least < 0)

    def annihilator(self) -> Matrix | None:
        """Rows that span all that vanish on the columns; None if the columns are dependent."""
        kernel, nullity = self.num.transpose().nullspace()
        return Matrix(kernel.transpose()) if nullity == self.shape[0] - self.shape[1] else None


def dot(a: Matrix, b: Matrix) -> Matrix:
    """a.b, for points or affine maps; of two maps it is a form, which need not be symmetric."""
    return a.transpose() @ b


def square(a: Matrix) -> Matrix:
    """|a|^2."""
    return a.transpose() @ a


def stacked(top: Matrix, bottom: Matrix) -> Matrix:
    """The rows of one matrix above those of another."""
    first, size = top.shape[0], top.shape[0] + bottom.shape[0]
    identity = [[int(i == j) for j in range(size)] for i in range(size)]
    return dot(Matrix.of(identity[:first]), top) + dot(Matrix.of(identity[first:]), bottom)


def diagonal(size: int, ones: Sequence[int]) -> Matrix:
    """The square matrix that keeps the rows named and sets the others to zero."""
    result = fmpz_mat(size, size)
    for i in ones:
        result[i, i] = 1
    return Matrix(result)


def same(found: Matrix, expected: Matrix, otherwise: str) -> None:
    """Require equal matrices; name the first coefficient that differs."""
    if found == expected:
        return
    require(found.shape == expected.shape, f"{otherwise}: the shapes differ")
    place = next(m for m, gap in enumerate((found - expected).values()) if str(gap) != "0")
    a, b = (brief(side.values()[place]) for side in (found, expected))
    raise Rejected(f"{otherwise}: coefficient {divmod(place, found.shape[1])} is {a}, not {b}")
