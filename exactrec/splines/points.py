"""E and p_f at one point, for any set of nodes, without enumerating cells.

Write x = (y + z)/2 with y = sum of w_i v_i in a Delaunay face and z in the dual Voronoi face.
Then E = min over w of |x - y/2|^2 + sum of w_i |v_i|^2/4, less |x|^2/2, and grad E = x - y.
For a simplex the w_i are the paper's b_i(phi(x)), and phi(x) = (c + y)/2.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, cast

from flint import fmpq

from exactrec.arithmetic.elements import is_rational
from exactrec.arithmetic.lp import lexicographic_weights
from exactrec.arithmetic.matrices import lifted
from exactrec.arithmetic.rationals import Vector, dot
from exactrec.geometry.nearest import Sites
from exactrec.geometry.simplex import Face, Geometry
from exactrec.splines.cells import Builder


class Location(NamedTuple):
    x: Vector
    weights: dict[int, fmpq]
    y: Vector
    error: fmpq


def _across_walls(builder: Builder, x: Vector) -> Location:
    """From cell to cell of a simplex, each time through the first wall that x lies beyond.

    This is Murty's least-index rule, which cannot cycle on a strictly convex problem. Unlike the
    walk on integers, it needs only signs, so it serves square roots.
    """
    X, face = lifted(x), cast(Face, (0,))
    while True:
        cell = builder.cell(face)
        values = (cell.inequalities @ X).flat()
        beyond = next((j for j, value in enumerate(values) if value < 0), None)
        if beyond is None:
            y = tuple(2 * a - z for a, z in zip(x, (cell.z @ X).flat(), strict=True))
            weights = {i: values[i] for i in face if values[i]}
            return Location(x, weights, y, (X.transpose() @ cell.error @ X).entry())
        face = tuple(sorted(set(face) ^ {beyond}))


class Nodes:
    """With square roots, in them or in a point, they must be the vertices of a simplex."""

    def __init__(self, nodes: Sequence[Vector]) -> None:
        self.nodes, self.rational = nodes, all(map(is_rational, nodes))

    @cached_property
    def sites(self) -> Sites:
        halves = [tuple(a / 2 for a in v) for v in self.nodes]
        return Sites(halves, [dot(a, a) for a in halves])

    @cached_property
    def _builder(self) -> Builder:
        return Builder(Geometry(self.nodes))

    def locate(self, x: Vector, *, ties: bool = False) -> Location:
        """With `ties`, the weights are lexicographically largest among the optimal ones."""
        if not (self.rational and is_rational(x)):
            return _across_walls(self._builder, x)
        weights, point, value, tied = self.sites.minimize(x)
        y = tuple(2 * a for a in point)
        if ties and len(tied) > len(weights):  # y lies in a Delaunay face that is no simplex
            rows = [(fmpq(1), *self.nodes[i]) for i in tied]
            weights = {tied[m]: w for m, w in lexicographic_weights(rows, (fmpq(1), *y)).items()}
        return Location(x, weights, y, value - dot(x, x) / 2)

    def step(self, at: Location, i: int) -> list[fmpq]:
        """q_i - v_i = x - (y + v_i)/2."""
        return [x - (y + v) / 2 for x, y, v in zip(at.x, at.y, self.nodes[i], strict=True)]

    def recover(self, at: Location, values: Sequence[fmpq], gradients: Sequence[Vector]) -> fmpq:
        """p_f = sum of w_i (f_i + g_i.(q_i - v_i))."""
        terms = (
            w * (values[i] + dot(gradients[i], self.step(at, i))) for i, w in at.weights.items()
        )
        return sum(terms, fmpq(0))
