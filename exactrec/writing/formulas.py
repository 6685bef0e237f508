"""The closed forms on each cell, as expression trees, from the pieces that get certified."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from exactrec import limits
from exactrec.arithmetic.matrices import Matrix, matrix, square
from exactrec.arithmetic.rationals import Vector, dot, point_text, whole
from exactrec.errors import LimitError
from exactrec.geometry.simplex import HALF, Face, Geometry
from exactrec.splines.cells import (
    Pieces,
    cells,
    face_sphere,
    gradient,
    recovered,
    step_to_key_point,
)
from exactrec.writing.expressions import Sum, constant, linear, product, quadratic, variable

QUANTITIES = ("error", "gradient", "projection", "recovery", "basis")


class Data(NamedTuple):
    values: Vector
    gradients: tuple[Vector, ...]


class Condition(NamedTuple):
    expression: Sum  # in lowest whole numbers
    strict: bool  # > 0 rather than >= 0


@dataclass(frozen=True)
class Request:
    """Which formulas are wanted, and in which variables."""

    T: Geometry
    quantities: tuple[str, ...] = ()
    face: Face | None = None
    barycentric: bool = False
    data: Data | None = None
    structured: bool = False
    name: str = "exactrec"

    @cached_property
    def variables(self) -> list[str]:
        if self.barycentric:
            return [f"beta{i}" for i in range(self.T.k + 1)]
        return [f"x{m + 1}" for m in range(self.T.n)]

    @cached_property
    def data_names(self) -> list[list[str]]:
        """For each vertex, the names of its value and of its gradient's components."""
        return [[f"f{i}", *(f"g{i}_{m + 1}" for m in range(self.T.n))] for i in range(self.T.k + 1)]

    @cached_property
    def all_names(self) -> list[str]:
        values, *_ = zip(*self.data_names, strict=True)
        return [*self.variables, *values, *(g for names in self.data_names for g in names[1:])]

    @cached_property
    def chart(self) -> Matrix:
        """From (1, variables) to (1, x)."""
        T = self.T
        if self.barycentric:
            return matrix((fmpq(0), *row) for row in T.corners.rows())
        return square(T.one) + square(T.x)

    def subject(self) -> list[str]:
        """Lines that say what the formulas are about."""
        lines = [f"v{i} = {point_text(v)}" for i, v in enumerate(self.T.vertices)]
        if self.barycentric:
            lines.append("x = beta0*v0 + beta1*v1 + ..., where the betas sum to 1")
        if self.data:
            data = enumerate(zip(*self.data, strict=True))
            lines += [f"f(v{i}) = {f}, grad f(v{i}) = {point_text(g)}" for i, (f, g) in data]
        return lines

    def pieces(self) -> Iterator[Pieces]:
        T = self.T
        if self.face is None:
            limits.require_dimension("formulas", T.k)
        count = 1 if self.face else 2 ** (T.k + 1)
        if count * (T.k + 1) * (T.n + 1) ** 2 * T.digits > limits.FORMULA_DIGITS:
            raise LimitError(
                "the bound on these formulas' length is past the limit of "
                f"{limits.FORMULA_DIGITS:,} digits; one face is shorter. {limits.STILL_WORKS}"
            )
        return cells(T, [self.face] if self.face else None)

    def cells(self) -> Iterator[CellFormulas]:
        return (CellFormulas(self, pieces) for pieces in self.pieces())


class CellFormulas:
    def __init__(self, request: Request, pieces: Pieces) -> None:
        self.request, self.T, self.pieces, self.face = request, request.T, pieces, pieces.face
        self.names = ["", *request.variables]

    def _rows(self, forms: Matrix) -> list[Vector]:
        if not self.request.barycentric:
            return forms.rows()
        rows = (forms @ self.request.chart).rows()  # equal coefficients add up to a constant
        return [(r[1], *(0 * a for a in r[1:])) if min(r[1:]) == max(r[1:]) else r for r in rows]

    def _affine(self, forms: Matrix) -> list[Sum]:
        return [linear(row, self.names) for row in self._rows(forms)]

    def _quadratic(self, form: Matrix) -> Sum:
        chart = self.request.chart
        return quadratic((chart.transpose() @ form @ chart).rows(), self.names)

    def conditions(self) -> list[Condition]:
        """A vertex cell's b_i is the constant 1, and is left out."""
        return [
            Condition(linear(map(fmpq, whole(row)), self.names), i in self.face)
            for i, row in enumerate(self._rows(self.pieces.inequalities))
            if self.face != (i,)
        ]

    def error(self) -> Sum:
        return self._quadratic(self.pieces.error)

    def gradient(self) -> list[Sum]:
        return self._affine(gradient(self.T, self.pieces))

    def projection(self) -> list[Sum]:
        return self._affine(self.pieces.projection)

    def weights(self) -> list[Sum]:
        return self._affine(self.pieces.weights())

    def recovery(self) -> Sum:
        if data := self.request.data:
            return self._quadratic(
                recovered(self.T, self.pieces, data.values, matrix(data.gradients))
            )
        total: Sum = ()
        for i, weight in zip(self.face, self.weights(), strict=True):
            f, *g = map(variable, self.request.data_names[i])
            steps = self._affine(step_to_key_point(self.T, self.pieces, i))
            slopes = (term for pair in zip(g, steps, strict=True) for term in product(*pair))
            total += product(weight, (*f, *slopes))
        return total

    def basis(self) -> dict[str, Sum]:
        """The function that multiplies each datum in p_f. Those of other vertices are zero."""
        functions: dict[str, Sum] = {}
        for i, weight in zip(self.face, self.weights(), strict=True):
            steps = self._affine(step_to_key_point(self.T, self.pieces, i))
            parts = [weight, *(product(weight, step) for step in steps)]
            functions.update(zip(self.request.data_names[i], parts, strict=True))
        return functions

    def sphere(self) -> tuple[Vector, fmpq]:
        center, radius_squared = face_sphere(self.T, self.pieces)
        return center.flat(), radius_squared.entry()

    def structured(self) -> Sum:
        """R_I^2/4 - dist(x, H_I)^2/2 + dist(x, Q_I)^2/2, each distance as a sum of squares."""
        T, (center, radius_squared) = self.T, self.sphere()
        along = (T.x - gradient(T, self.pieces)) @ T.x.transpose() / 2  # a projector
        total = constant(radius_squared / 4)
        for sign, projector in ((-1, along), (1, T.x @ T.x.transpose() - along)):
            for m in range(T.n):  # Gram-Schmidt on the projector's rows
                if pivot := projector.entry(m, m):
                    row = matrix([projector.rows()[m]])
                    direction = [fmpq(a) for a in whole(row.flat())]
                    form = self._affine(matrix([[-dot(direction, center), *direction]]))[0]
                    scale = sign * HALF / dot(direction, direction)
                    if len(form) == 1:
                        total += ((scale * form[0][0] ** 2, tuple((b, 2) for b, _ in form[0][1])),)
                    elif form:
                        total += ((scale, ((form, 2),)),)
                    projector = (projector - square(row) / pivot).reduced()
        return total

    def components(self, name: str) -> dict[str, Sum]:
        """One of QUANTITIES: under "" if it is a scalar, else under "1", "2", ... or by datum."""
        value = getattr(
            self, "structured" if name == "error" and self.request.structured else name
        )()
        if isinstance(value, list):
            return {str(m): part for m, part in enumerate(value, 1)}
        return value if isinstance(value, dict) else {"": value}
