"""Numbers on their way out: Fractions for rational input, and SymPy's for roots and parameters."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq

from exactrec.arithmetic.denominators import Denominators
from exactrec.arithmetic.elements import is_rational, tree_of
from exactrec.arithmetic.rationals import fraction
from exactrec.arithmetic.trees import to_sympy
from exactrec.geometry.simplex import Geometry

if TYPE_CHECKING:
    from sympy import Expr

Exact: TypeAlias = "Fraction | Expr"
ExactPoint: TypeAlias = "tuple[Exact, ...]"


class Outlet:
    """For answers about a simplex that is `rational` or not, and the further numbers `given`."""

    def __init__(self, rational: bool, given: Iterable[fmpq] = ()) -> None:
        self.rational = rational and is_rational(given)
        self.symbols: tuple[Expr, ...] = ()
        self.over: Denominators | None = None

    @staticmethod
    def of(T: Geometry, over: Denominators | None) -> Outlet:
        """A family's numbers are written `over` what is not zero at any member."""
        outlet = Outlet(T.rational)
        outlet.symbols, outlet.over = T.symbols, over
        return outlet

    def __call__(self, number: fmpq) -> Any:
        if self.rational:
            return fraction(number)
        return to_sympy(self.over.tree(number) if self.over else tree_of(number), self.symbols)

    def point(self, numbers: Iterable[fmpq]) -> ExactPoint:
        return tuple(map(self, numbers))
