"""A cell and the polynomials that belong to it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpq

from exactrec.api.inputs import Numbers
from exactrec.arithmetic.rationals import Vector, fraction
from exactrec.geometry.simplex import Face, Geometry
from exactrec.reading.objects import read_point
from exactrec.splines.cells import cells
from exactrec.writing.expressions import LATEX, TEXT, Sum, evaluate, to_sympy
from exactrec.writing.formulas import CellFormulas, Request

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True, repr=False)
class Polynomial:
    """A polynomial with rational coefficients. Call it with one value for each of `variables`."""

    variables: tuple[str, ...]
    _terms: Sum

    def __call__(self, point: Numbers) -> Fraction:
        """The value, for one number for each of `variables`.

        >>> Simplex("0; 1").cell([0]).error(3)
        Fraction(9, 2)
        """
        values = dict(zip(self.variables, read_point(point, len(self.variables)), strict=True))
        return fraction(
            evaluate(self._terms, values, lambda a: a, lambda terms: sum(terms, fmpq(0)))
        )

    def as_sympy(self) -> Expr:
        """The same polynomial, in SymPy symbols without assumptions.

        >>> Simplex("0; 1").cell([1]).error.as_sympy().factor()
        (x1 - 1)**2/2
        """
        return to_sympy(self._terms, self.variables)

    def __repr__(self) -> str:
        return TEXT(self._terms)

    def _repr_latex_(self) -> str:
        return f"${LATEX(self._terms)}$"


@dataclass(frozen=True, repr=False, eq=False)
class Cell:
    """The points whose projection phi lies in the open face `face` of U (Proposition 5.1)."""

    _formulas: CellFormulas

    def _polynomials(self, expressions: list[Sum]) -> tuple[Polynomial, ...]:
        return tuple(Polynomial(tuple(self._formulas.request.variables), e) for e in expressions)

    @property
    def face(self) -> tuple[int, ...]:
        """I, as increasing vertex numbers."""
        return self._formulas.face

    @property
    def inequalities(self) -> tuple[Polynomial, ...]:
        """In lowest whole numbers. The closed cell is where all are >= 0."""
        return self._polynomials([form for form, _ in self._formulas.conditions()])

    @property
    def weights(self) -> tuple[Polynomial, ...]:
        """b_i(phi(x)) for i in the face. The cell is the part of its closure where all are > 0."""
        return self._polynomials(self._formulas.weights())

    @property
    def projection(self) -> tuple[Polynomial, ...]:
        """The coordinates of phi on this cell."""
        return self._polynomials(self._formulas.projection())

    @property
    def error(self) -> Polynomial:
        """The piece of E (Theorem 5.3)."""
        return self._polynomials([self._formulas.error()])[0]

    @property
    def gradient(self) -> tuple[Polynomial, ...]:
        """The partial derivatives of the piece of E."""
        return self._polynomials(self._formulas.gradient())

    @property
    def recovery(self) -> Polynomial:
        """The piece of p_f, in x1 ... xn, the values f0, f1, ... and the gradients g0_1, ..."""
        return Polynomial(tuple(self._formulas.request.all_names), self._formulas.recovery())

    def __contains__(self, point: Numbers) -> bool:
        """Whether this is the point's cell; a wall belongs to the smaller face.

        >>> "1/4" in Simplex("0; 1").cell([0])
        True
        """
        closed = all(inequality(point) >= 0 for inequality in self.inequalities)
        return closed and all(weight(point) > 0 for weight in self.weights)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cell) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self.face, self._formulas.T.vertices

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, self._key()  # FLINT's matrices cannot be pickled

    def __repr__(self) -> str:
        return f"<Cell {list(self.face)}: E = {self.error}>"


def cell_of(T: Geometry, face: Face) -> Cell:
    return Cell(CellFormulas(Request(T), next(cells(T, [face]))))


def _rebuilt(face: Face, vertices: tuple[Vector, ...]) -> Cell:
    """Pickles call it by this name."""
    return cell_of(Geometry(vertices), face)
