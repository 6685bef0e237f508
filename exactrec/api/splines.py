"""The error function E and the recovery spline p_f of a simplex, on all of R^n."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, islice
from typing import TYPE_CHECKING

from exactrec.api.inputs import Numbers, Rows
from exactrec.api.outlet import Exact, ExactPoint, Outlet
from exactrec.arithmetic.rationals import minus
from exactrec.errors import InputError
from exactrec.geometry.simplex import Geometry
from exactrec.reading.objects import read_data
from exactrec.reading.parameters import Declared, declaring
from exactrec.splines.cells import cells
from exactrec.writing.algebra import piecewise
from exactrec.writing.files import FilePath
from exactrec.writing.formulas import CellFormulas, Data, Request
from exactrec.writing.latex import cases
from exactrec.writing.plots import simplex_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from sympy import Expr

    import exactrec

_SHOWN = 7  # cells in a notebook
_SHOWN_COORDINATES = 8


def _as_latex(request: Request, quantity: str) -> str | None:
    T = request.T
    if T.n > _SHOWN_COORDINATES:
        return None
    first = [CellFormulas(request, cell) for cell in cells(T, islice(T.faces(), _SHOWN))]
    return f"$${cases(first, quantity, 2 ** (T.k + 1) - 1 - len(first))[0]}$$"


@dataclass(frozen=True)
class ErrorSpline:
    """E of Theorem 4.1: the least possible worst-case error at a point, for L = 1."""

    simplex: exactrec.Simplex

    def __call__(self, point: Numbers) -> Exact:
        """E at a point of R^n.

        >>> Simplex("0,0; 4,0; 1,3").error((2, 1))
        Fraction(5, 4)
        """
        at, out = self.simplex._locate(point)
        return out(at.error)

    def gradient(self, point: Numbers) -> ExactPoint:
        """x + c - 2 phi(x), by Theorem 4.3.

        >>> Simplex("0; 1").error.gradient("1/8")
        (Fraction(1, 8),)
        """
        at, out = self.simplex._locate(point)
        return out.point(minus(at.x, at.y))

    def as_sympy(self) -> Expr:
        """A `Piecewise` in the plain symbols x1 ... xn.

        >>> Simplex("0; 1").error.as_sympy().args[0]
        (x1**2/2, 1 - 4*x1 >= 0)
        """
        return piecewise(Request(self.simplex._geometry), "error")[""]

    def _repr_latex_(self) -> str | None:
        return _as_latex(Request(self.simplex._geometry), "error")


@dataclass(frozen=True, repr=False)
class RecoverySpline:
    """p_f of Theorem 4.1, for given data or with the data as symbols."""

    simplex: exactrec.Simplex
    _data: Data | None

    def __call__(self, point: Numbers) -> Exact:
        """p_f at a point of R^n.

        >>> Simplex("0; 1").recover([0, 1], [1, 1])(3)
        Fraction(3, 1)
        """
        if self._data is None:
            raise InputError("this spline has symbols for data; give recover() the data")
        (values, gradients), at = self._data, self.simplex._locate(point)[0]
        out = Outlet(self.simplex._nodes.rational, chain(at.x, values, *gradients))
        return out(self.simplex._nodes.recover(at, values, gradients))

    @property
    def _request(self) -> Request:
        return Request(self.simplex._geometry, data=self._data)

    def as_sympy(self) -> Expr:
        """A `Piecewise` in x1 ... xn and, without data, in f0, f1, ... and g0_1, g0_2, ...

        >>> Simplex("0; 1").recover().as_sympy().args[0]
        (f0 + g0_1*x1, 1 - 4*x1 >= 0)
        """
        return piecewise(self._request, "recovery")[""]

    def plot(self, path: FilePath | None = None) -> Figure:
        """The graph over an interval or a triangle; saved if a path is given.

        >>> figure = Simplex("0; 1").recover([0, 0], [1, 1]).plot()
        """
        return simplex_figure(self.simplex._geometry, path, "recovery", self._data)

    def __repr__(self) -> str:
        return f"<RecoverySpline on {self.simplex!r}>"

    def _repr_latex_(self) -> str | None:
        return _as_latex(self._request, "recovery")


def data_for(T: Geometry, values: Numbers | None, gradients: Rows | None) -> Data | None:
    if values is None and gradients is None:
        return None
    if values is None or gradients is None:
        raise InputError("give both values and gradients, or neither")
    with declaring(Declared(T.parameters)):
        return Data(*read_data(values, gradients, T.k + 1, T.n))
