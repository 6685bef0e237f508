"""The error function E and the recovery spline p_f of a simplex, on all of R^n."""

from __future__ import annotations

import os
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from exactrec.arithmetic.rationals import Point, fraction, fractions, minus
from exactrec.errors import InputError
from exactrec.reading.objects import read_data
from exactrec.splines.cells import cells
from exactrec.writing.formulas import CellFormulas, Data, Request

if TYPE_CHECKING:
    from exactrec.api.simplex import Simplex

_SHOWN = 7  # cells in a notebook
_SHOWN_COORDINATES = 8


def _as_sympy(request: Request, quantity: str) -> Any:
    from exactrec.writing.algebra import piecewise

    return piecewise(request, quantity)[""]


def _as_latex(request: Request, quantity: str) -> str | None:
    from exactrec.writing.latex import cases

    T = request.T
    if T.n > _SHOWN_COORDINATES:
        return None
    first = [CellFormulas(request, cell) for cell in cells(T, islice(T.faces(), _SHOWN))]
    return f"$${cases(first, quantity, 2 ** (T.k + 1) - 1 - len(first))[0]}$$"


@dataclass(frozen=True)
class ErrorSpline:
    """E of Theorem 4.1: the least possible worst-case error at a point, for L = 1."""

    simplex: Simplex

    def __call__(self, point: Any) -> Fraction:
        return fraction(self.simplex._locate(point).error)

    def gradient(self, point: Any) -> Point:
        at = self.simplex._locate(point)
        return fractions(minus(at.x, at.y))

    def as_sympy(self) -> Any:
        """A `Piecewise` in the plain symbols x1 ... xn."""
        return _as_sympy(Request(self.simplex._geometry), "error")

    def _repr_latex_(self) -> str | None:
        return _as_latex(Request(self.simplex._geometry), "error")


@dataclass(frozen=True, repr=False)
class RecoverySpline:
    """p_f of Theorem 4.1, for given data or with the data as symbols."""

    simplex: Simplex
    _data: Data | None

    def __call__(self, point: Any) -> Fraction:
        if self._data is None:
            raise InputError(
                "this spline has symbols for data; give recover() values and gradients"
            )
        return fraction(self.simplex._nodes.recover(self.simplex._locate(point), *self._data))

    @property
    def _request(self) -> Request:
        return Request(self.simplex._geometry, data=self._data)

    def as_sympy(self) -> Any:
        """A `Piecewise` in x1 ... xn and, without data, in f0, f1, ... and g0_1, g0_2, ..."""
        return _as_sympy(self._request, "recovery")

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """The graph over an interval or a triangle, as a matplotlib figure."""
        from exactrec.writing.plots import simplex_figure

        return simplex_figure(self.simplex._geometry, path, "recovery", self._data)

    def __repr__(self) -> str:
        return f"<RecoverySpline on {self.simplex!r}>"

    def _repr_latex_(self) -> str | None:
        return _as_latex(self._request, "recovery")


def data_for(simplex: Simplex, values: Any, gradients: Any) -> Data | None:
    if values is None and gradients is None:
        return None
    if values is None or gradients is None:
        raise InputError("give both values and gradients, or neither")
    return Data(*read_data(values, gradients, simplex.dimension + 1, simplex.ambient_dimension))
