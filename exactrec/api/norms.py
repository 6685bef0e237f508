"""Norms and cubature, from means over T and its volume."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq

from exactrec import limits
from exactrec.analysis import flags, integrals, maximum
from exactrec.api.inputs import Number
from exactrec.api.results import Cubature, Norms
from exactrec.arithmetic.rationals import Vector, fraction, fractions
from exactrec.arithmetic.surds import Real, with_root
from exactrec.errors import InputError
from exactrec.geometry.simplex import Geometry
from exactrec.reading.numbers import number

if TYPE_CHECKING:
    from sympy import Expr

Weight: TypeAlias = "Expr | Mapping[tuple[int, ...], Number]"


def _integral(T: Geometry, mean: fmpq) -> Real:
    return with_root(fmpq(0), mean, T.volume_squared)


def _means(T: Geometry) -> integrals.Means:
    if flags.apply(T):
        return flags.means(T)
    limits.require_dimension(limits.TRIANGULATION, T.k)
    return integrals.means(T)


def _sizes(T: Geometry, linear: bool) -> tuple[fmpq, fmpq, Vector]:
    """The mean, the maximum, and a point where that is attained."""
    if linear:
        return integrals.linear_power_mean(T, 1, None), *maximum.linear_maximum(T)
    if flags.apply(T):  # each Euler spline of the flag formula is largest at c
        return flags.mean_error(T), T.radius_squared / 4, T.center
    return _means(T).error, *maximum.maximum(T)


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
        limits.require_dimension(limits.TRIANGULATION, T.k)
        integrals.require_power(T, power, terms)
    mean, sup, where = _sizes(T, linear)
    power_mean = integrals.linear_power_mean if linear else integrals.power_mean
    return Norms(
        sup=fraction(sup),
        sup_at=fractions(where),
        mean=fraction(mean),
        integral=_integral(T, mean),
        power=power,
        power_integral=_integral(T, mean if plain else power_mean(T, power, terms)),
        admissible=T.offending_face is None,
    )


def cubature(T: Geometry) -> Cubature:
    limits.require_dimension("cubature", T.k)
    error, values, gradients = _means(T)
    return Cubature(
        value_weights=tuple(_integral(T, mean) for mean in values),
        gradient_weights=tuple(tuple(_integral(T, mean) for mean in row) for row in gradients),
        error=_integral(T, error),
        admissible=T.offending_face is None,
    )
