"""The records that the library returns."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from exactrec.api.outlet import Exact, ExactPoint
from exactrec.arithmetic.rationals import Point
from exactrec.arithmetic.surds import Surd, shown


class _Record:
    """Prints its fields as mathematics rather than as Fraction(...), and at any length."""

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={shown(value)}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"

    def _repr_html_(self) -> str:
        cells = (f"<th>{name}</th><td>{shown(v)}</td>" for name, v in vars(self).items())
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


@dataclass(frozen=True, repr=False, kw_only=True)
class Sphere(_Record):
    """The circumcenter c_I of a face and its squared circumradius."""

    center: ExactPoint
    radius_squared: Exact


@dataclass(frozen=True, repr=False, kw_only=True)
class Evaluation(_Record):
    """At one point: the face of its cell, phi, E and the gradient of E."""

    at: ExactPoint
    cell: tuple[int, ...]
    projection: ExactPoint
    error: Exact
    gradient: ExactPoint


@dataclass(frozen=True, repr=False, kw_only=True)
class Witness(_Record):
    """A point of the domain whose key point x - phi(x) + u_vertex is not in the domain."""

    at: ExactPoint
    vertex: int
    key_point: ExactPoint


@dataclass(frozen=True, repr=False, kw_only=True)
class Admissibility(_Record):
    """The answer to Definition 3.1. It is true exactly when the domain is admissible."""

    admissible: bool
    witness: Witness | None

    def __bool__(self) -> bool:
        return self.admissible


@dataclass(frozen=True, repr=False, kw_only=True)
class Norms(_Record):
    """Sizes on T of an error function e; `power_integral` is that of weight * e^power.

    If T is not `admissible` for itself, those of E hold for functions in the class on its reach.
    For a family they hold where T is completely well-centered; `admissible` is None unless that
    is everywhere.
    """

    sup: Exact
    sup_at: ExactPoint
    mean: Exact
    integral: Exact | Surd
    power: int
    power_integral: Exact | Surd
    admissible: bool | None


@dataclass(frozen=True, repr=False, kw_only=True)
class Cubature(_Record):
    """The integral of p_f over T as weights on the data, and its worst error for L = 1."""

    value_weights: tuple[Exact | Surd, ...]
    gradient_weights: tuple[tuple[Exact | Surd, ...], ...]
    error: Exact | Surd
    admissible: bool | None


@dataclass(frozen=True, repr=False, kw_only=True)
class Estimate(_Record):
    """What samples say of f at a point. `weights` pairs rows of the data with convex weights."""

    at: Point
    value: Fraction
    error: Fraction
    lower: Fraction
    upper: Fraction
    weights: tuple[tuple[int, Fraction], ...]
