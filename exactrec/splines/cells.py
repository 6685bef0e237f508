"""The cells of Proposition 5.1, each with its pieces of phi, E and p_f.

For a face I, phi_I = sum of b_i u_i is the projection on the affine hull of those u_i, and
s_j = -(x - phi_I).(u_j - phi_I). The cell is {b_i > 0 for i in I, s_j >= 0 for j outside}.
With y = sum of b_i v_i and z = 2x - y, p_f = sum of b_i (f_i + g_i.(z - v_i)/2).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flint import fmpq

from exactrec.arithmetic.matrices import Matrix, column, lifted, matrix, square, unit_rows
from exactrec.arithmetic.rationals import dot, minus
from exactrec.geometry.simplex import Face, Geometry
from exactrec.progress import counted


class Pieces(NamedTuple):
    """The polynomials of one cell, in lowest terms. Formulas and certificates both use these."""

    face: Face
    inequalities: Matrix  # k + 1 affine rows: b_i for i in the face, and s_j outside it
    projection: Matrix  # n affine rows: phi
    error: Matrix  # symmetric, n + 1 by n + 1: E
    z: Matrix  # n affine rows: the point of the Voronoi face, 2x - y

    def weights(self) -> Matrix:
        """The rows b_i, for i in the face."""
        return unit_rows(self.face, self.inequalities.shape[0]) @ self.inequalities


class Builder:
    """Builds a cell from a vertex's cell by one rank-one step for each further vertex."""

    def __init__(self, T: Geometry) -> None:
        self.T = T
        self.u = [lifted(u) for u in T.inner]  # columns (1, u_i)
        self.row = [unit_rows([i], T.k + 1) for i in range(T.k + 1)]  # row[i] @ A is row i of A
        self.halfway = (T.x + column(T.center) @ T.one) / 2  # n affine rows: (x + c)/2
        self.chain: list[Pieces] = []  # the cells that led to the last one

    def vertex(self, i: int) -> Pieces:
        """Here phi = u_i. So b_i = 1, s_j = (u_j - u_i).(u_i - x), and E = |x - v_i|^2/2."""
        T, u = self.T, self.T.inner[i]
        edges = matrix(minus(other, u) for other in T.inner)
        rows = self.row[i].transpose() @ T.one + edges @ (column(u) @ T.one - T.x)
        error = square(T.x - column(T.vertices[i]) @ T.one) / 2
        return self._pieces((i,), rows, error)

    def step(self, cell: Pieces, j: int) -> Pieces:
        """From I to I + {j}, across the wall s_j = 0.

        Adding u_j moves the projection along u_j - phi_I(u_j), by b_j = s_j / s_j(u_j). So each
        row r becomes r - r(u_j) b_j, and row j becomes b_j itself. The squared distance
        |x - phi|^2, and with it E, falls by b_j^2 |u_j - phi_I(u_j)|^2, which is -s_j b_j.
        """
        s_j, at_u_j = self.row[j] @ cell.inequalities, cell.inequalities @ self.u[j]
        b_j = (s_j / at_u_j.entry(j)).reduced()
        multiples = (at_u_j - self.row[j].transpose()).reduced()  # r(u_j), and 1 less in row j
        error = cell.error + s_j.transpose() @ b_j
        return self._pieces((j, *cell.face), cell.inequalities - multiples @ b_j, error)

    def _pieces(self, face: Face, inequalities: Matrix, error: Matrix) -> Pieces:
        """By Theorem 4.3, phi = (x + c - grad E)/2; and z = x + grad E."""
        error = error.reduced()
        half_gradient = self.T.x @ error
        phi, z = self.halfway - half_gradient, self.T.x + 2 * half_gradient
        return Pieces(face, inequalities.reduced(), phi.reduced(), error, z.reduced())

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


def each_cell(T: Geometry, stage: str, faces: Iterable[Face] | None = None) -> Iterator[Pieces]:
    """All cells, for a job that may be long."""
    return counted(stage, cells(T, faces), 2 ** (T.k + 1) - 1)


def gradient(T: Geometry, cell: Pieces) -> Matrix:
    """The gradient of X'QX is twice the lower n rows of QX."""
    return 2 * T.x @ cell.error


def face_sphere(T: Geometry, cell: Pieces) -> tuple[Matrix, Matrix]:
    """c_I as a row, and R_I^2. Since y projects 2x - c on the face's hull, c_I = y(c)."""
    center = ((2 * T.x - cell.z) @ T.lifted_center).reduced()
    return center.transpose(), square(center - column(T.vertices[cell.face[0]])).reduced()


def interior_point(T: Geometry, face: Face) -> Matrix:
    """As a row, the point of the affine hull where each b_i is 1/|I| and each s_j is 1.

    Start at the centroid of the face of U, where the b_i are right and each s_j is 0. The sum w of
    the grad beta_i over I has w.(u_j - u_i) = 0 for j in I and -1/2 otherwise. So add 2w.
    """
    members = matrix([[int(i in face) for i in range(T.k + 1)]])
    centroid = members @ T.corners.transpose() / len(face)
    start, w = (centroid + T.lifted_center.transpose()) / 2, members @ T.barycentric
    return ((start + 2 * w) @ T.x.transpose()).reduced()


def step_to_key_point(T: Geometry, cell: Pieces, i: int) -> Matrix:
    """q_i - v_i = (z - v_i)/2, as n affine rows."""
    return (cell.z - column(T.vertices[i]) @ T.one) / 2


def recovered(T: Geometry, cell: Pieces, values: Iterable[fmpq], gradients: Matrix) -> Matrix:
    """The piece of p_f for given data, as a symmetric matrix."""
    # Row i of `tangents` is the tangent plane at v_i, taken at q_i: f_i - g_i.v_i/2 + g_i.z/2.
    rows = gradients.rows()
    offsets = [f - dot(g, v) / 2 for f, g, v in zip(values, rows, T.vertices, strict=True)]
    tangents = column(offsets) @ T.one + gradients @ cell.z / 2
    product = cell.weights().transpose() @ unit_rows(cell.face, T.k + 1) @ tangents
    return (product + product.transpose()) / 2
