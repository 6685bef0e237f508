"""Norms and cubature, from means over T and its volume."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq

from exactrec import limits
from exactrec.analysis import integrals, maximum
from exactrec.analysis.admissibility import Escape, decide
from exactrec.api.inputs import Number
from exactrec.api.results import Cubature, Norms
from exactrec.arithmetic.rationals import fraction, fractions
from exactrec.arithmetic.surds import Real, with_root
from exactrec.errors import InputError
from exactrec.geometry.simplex import Geometry
from exactrec.reading.numbers import number

if TYPE_CHECKING:
    from sympy import Expr

Weight: TypeAlias = "Expr | Mapping[tuple[int, ...], Number]"


def _integral(T: Geometry, mean: fmpq) -> Real:
    return with_root(fmpq(0), mean, T.volume_squared)


def _admissible(T: Geometry) -> bool:
    return not isinstance(decide(T, T.barycentric), Escape)


def _weight(weight: Any, n: int) -> integrals.Weight:
    if type(weight).__module__.startswith("sympy"):
        import sympy

        expression = weight.as_expr()
        named = {symbol.name: symbol for symbol in expression.free_symbols}
        x = [named.pop(f"x{m + 1}", sympy.Dummy()) for m in range(n)]
        if named or not expression.is_polynomial(*x):
            raise InputError(f"the weight must be a polynomial in x1 ... x{n}")
        weight = dict(sympy.Poly(expression, *x).terms())
    if not isinstance(weight, Mapping) or not all(
        isinstance(key, tuple) and len(key) == n and all(type(e) is int and e >= 0 for e in key)
        for key in weight
    ):
        raise InputError(
            f"the weight must be a SymPy polynomial, or a dict from {n} exponents to a coefficient"
        )
    return {exponents: number(a, "the weight") for exponents, a in weight.items()}


def norms(T: Geometry, power: int, weight: Any, linear: bool) -> Norms:
    limits.require_dimension("norms", T.k)
    if type(power) is not int or power < 1:
        raise InputError("the power must be a whole number, 1 or more")
    terms = None if weight is None else _weight(weight, T.n)
    plain = power == 1 and terms is None
    if not plain:
        integrals.require_power(T, power, terms)
    sup, where = maximum.linear_maximum(T) if linear else maximum.maximum(T)
    mean = integrals.linear_power_mean(T, 1, None) if linear else integrals.means(T)[0]
    power_mean = integrals.linear_power_mean if linear else integrals.power_mean
    return Norms(
        sup=fraction(sup),
        sup_at=fractions(where),
        mean=fraction(mean),
        integral=_integral(T, mean),
        power=power,
        power_integral=_integral(T, mean if plain else power_mean(T, power, terms)),
        admissible=_admissible(T),
    )


def cubature(T: Geometry) -> Cubature:
    limits.require_dimension("cubature", T.k)
    error, values, gradients = integrals.means(T)
    return Cubature(
        value_weights=tuple(_integral(T, mean) for mean in values),
        gradient_weights=tuple(tuple(_integral(T, mean) for mean in row) for row in gradients),
        error=_integral(T, error),
        admissible=_admissible(T),
    )
