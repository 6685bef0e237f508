"""The part of a simplex where some affine functions are >= 0: corners and a triangulation.

Points are in barycentric coordinates, and functions are their values at the vertices.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from flint import fmpq

from exactrec.arithmetic.rationals import Vector, dot


class Polytope:
    """Built by clipping the simplex with one half-space after another (double description)."""

    def __init__(self, inequalities: Sequence[Vector]) -> None:
        self.size = size = len(inequalities[0])
        self.corners = [tuple(fmpq(int(i == j)) for j in range(size)) for i in range(size)]
        # For each corner, the set of tight inequalities as bits; the simplex's own come first.
        self.tight = [2**size - 1 - 2**i for i in range(size)]
        self.count = size + len(inequalities)
        for number, inequality in enumerate(inequalities, size):
            self._clip(inequality, 1 << number)

    def _clip(self, inequality: Vector, bit: int) -> None:
        values = [dot(inequality, corner) for corner in self.corners]
        kept = [m for m, value in enumerate(values) if value >= 0]
        corners = [self.corners[m] for m in kept]
        tight = [self.tight[m] | (bit if values[m] == 0 else 0) for m in kept]
        below = [m for m, value in enumerate(values) if value < 0]
        for p in (m for m in kept if values[m] > 0):
            for q in below:
                if self._edge(shared := self.tight[p] & self.tight[q]):
                    t = values[p] / (values[p] - values[q])
                    ends = zip(self.corners[p], self.corners[q], strict=True)
                    corners.append(tuple(a + t * (b - a) for a, b in ends))
                    tight.append(shared | bit)
        self.corners, self.tight = corners, tight

    def _edge(self, shared: int) -> bool:
        """Two corners span an edge when no third is tight wherever both are."""
        if shared.bit_count() < self.size - 2:
            return False
        return sum(tight & shared == shared for tight in self.tight) == 2

    def facets(self, face: frozenset[int] | None = None) -> list[frozenset[int]]:
        """The largest proper faces of a face (by default the whole), as sets of corners."""
        whole = frozenset(range(len(self.corners))) if face is None else face
        parts = {
            frozenset(m for m in whole if self.tight[m] >> number & 1)
            for number in range(self.count)
        } - {whole, frozenset()}
        return sorted((part for part in parts if not any(part < p for p in parts)), key=sorted)

    def simplices(self) -> list[tuple[int, ...]]:
        """A triangulation by pulling; empty if the polytope has no volume."""

        @cache
        def pull(face: frozenset[int]) -> list[tuple[int, ...]]:
            apex = min(face)
            bases = [facet for facet in self.facets(face) if apex not in facet]
            return [(apex, *rest) for base in bases for rest in pull(base)] or [(apex,)]

        if not self.corners:
            return []
        return [s for s in pull(frozenset(range(len(self.corners)))) if len(s) == self.size]
