"""The cells of Proposition 5.1, each with its pieces of phi, E and p_f.

For a face I, phi_I = sum of b_i u_i is the projection on the affine hull of those u_i, and
s_j = -(x - phi_I).(u_j - phi_I). The cell is {b_i > 0 for i in I, s_j >= 0 for j outside}.
With y = sum of b_i v_i and z = 2x - y, p_f = sum of b_i (f_i + g_i.(z - v_i)/2).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flint import fmpq

from exactrec.arithmetic.matrices import Matrix, column, lifted, matrix, unit_rows
from exactrec.arithmetic.rationals import dot, minus
from exactrec.geometry.simplex import HALF, Face, Geometry


class Pieces(NamedTuple):
    """The polynomials of one cell, in lowest terms. Formulas and certificates both use these."""

    face: Face
    inequalities: Matrix  # row i is b_i for i in the face, and s_i outside it
    projection: Matrix
    error: Matrix
    z: Matrix

    def weights(self) -> Matrix:
        """The rows b_i, for i in the face."""
        return unit_rows(self.face, self.inequalities.shape[0]) @ self.inequalities


class Builder:
    """Builds a cell from a vertex's cell by one rank-one step for each further vertex."""

    def __init__(self, T: Geometry) -> None:
        self.T = T
        self.u = [lifted(u) for u in T.inner]
        self.unit = [unit_rows([i], T.k + 1) for i in range(T.k + 1)]
        self.halfway = T.x.plus(column(T.center) @ T.one).times(HALF)
        self.chain: list[Pieces] = []  # the cells that led to the last one

    def vertex(self, i: int) -> Pieces:
        T, v, u = self.T, self.T.vertices[i], self.T.inner[i]
        rows = []
        for j, other in enumerate(T.inner):
            edge = minus(other, u)
            rows.append([dot(edge, u) + int(j == i), *(-a for a in edge)])
        offset = T.x.minus(column(v) @ T.one)
        error = (offset.transpose() @ offset).times(HALF).reduced()
        return self._pieces((i,), matrix(rows), error)

    def step(self, cell: Pieces, j: int) -> Pieces:
        """Across the wall s_j = 0, where each row and E change by a multiple of b_j."""
        s, at_u = self.unit[j] @ cell.inequalities, cell.inequalities @ self.u[j]
        b = s.times(1 / at_u.entry(j)).reduced()
        change = at_u.minus(self.unit[j].transpose()).reduced() @ b
        error = cell.error.plus(s.transpose() @ b).reduced()
        return self._pieces((j, *cell.face), cell.inequalities.minus(change).reduced(), error)

    def _pieces(self, face: Face, inequalities: Matrix, error: Matrix) -> Pieces:
        """z = x + grad E and phi = (x + c - grad E)/2."""
        half = self.T.x @ error
        phi = self.halfway.minus(half).reduced()
        return Pieces(face, inequalities, phi, error, self.T.x.plus(half, 2).reduced())

    def cell(self, face: Face) -> Pieces:
        """Vertices join in decreasing order, so the certificate's order takes one step a cell."""
        while self.chain and self.chain[-1].face != face[-len(self.chain) :]:
            self.chain.pop()
        if not self.chain:
            self.chain.append(self.vertex(face[-1]))
        while len(self.chain) < len(face):
            self.chain.append(self.step(self.chain[-1], face[-len(self.chain) - 1]))
        return self.chain[-1]


def cells(T: Geometry, faces: Iterable[Face] | None = None) -> Iterator[Pieces]:
    return map(Builder(T).cell, T.faces() if faces is None else faces)


def gradient(T: Geometry, cell: Pieces) -> Matrix:
    return (T.x @ cell.error).times(fmpq(2))


def face_sphere(T: Geometry, cell: Pieces) -> tuple[Matrix, Matrix]:
    """c_I = 2 phi_I(c) - c as a row, and R_I^2."""
    center = (T.x @ T.lifted_center).times(fmpq(2)).minus(cell.z @ T.lifted_center).reduced()
    radius = center.minus(T.x @ T.corners @ unit_rows(cell.face[:1], T.k + 1).transpose())
    return center.transpose(), (radius.transpose() @ radius).reduced()


def interior_point(T: Geometry, face: Face) -> Matrix:
    """As a row, the point of the affine hull where each b_i is 1/|I| and each s_j is 1."""
    members = matrix([[int(i in face) for i in range(T.k + 1)]])
    middle = (members @ T.corners.transpose()).times(fmpq(1, len(face)))
    lifted_point = middle.plus(T.lifted_center.transpose()).times(HALF)
    return (lifted_point.plus(members @ T.barycentric, 2) @ T.x.transpose()).reduced()


def recovered(T: Geometry, cell: Pieces, values: Iterable[fmpq], gradients: Matrix) -> Matrix:
    """The piece of p_f for given data, as a symmetric matrix."""
    rows = gradients.rows()
    offsets = [f - dot(g, v) / 2 for f, g, v in zip(values, rows, T.vertices, strict=True)]
    tangents = (column(offsets) @ T.one).plus((gradients @ cell.z).times(HALF))
    product = cell.weights().transpose() @ unit_rows(cell.face, T.k + 1) @ tangents
    return product.plus(product.transpose()).times(HALF)
