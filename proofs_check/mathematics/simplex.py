"""The simplex T and its cells, as a certificate asserts them. Holding them proves nothing.

T has m vertices in R^n. Shapes are rows by columns; "affine" means that the n + 1 columns act
on X = (1, x), and a "form" is an (n + 1) by (n + 1) matrix Q for the quadratic X'QX.

With parameters, T is any member of the family: the vertices are defined and affinely independent
there. So every asserted matrix must be shown to be defined there too.
"""

from __future__ import annotations

from typing import NamedTuple

from proofs_check.mathematics.matrices import Matrix, Rejected, diagonal, require, square
from proofs_check.mathematics.rings import Polynomial, RingMatrix, divides_power


class Simplex:
    def __init__(self, V: Matrix, c: Matrix, R2: Matrix) -> None:
        self.V = V  # n by m: column i is the vertex v_i
        self.c = c  # n by 1: the circumcenter
        self.R2 = R2  # 1 by 1: the squared circumradius
        self.n, self.size = n, m = V.shape
        self.count = 2**m - 1  # of faces, and so of cells

        self.one = Matrix.of([[1] + [0] * n])  # 1 row, affine: the function 1
        self.x = Matrix.of([[int(j == i + 1) for j in range(n + 1)] for i in range(n)])  # x itself
        self.slopes = self.x.transpose()  # an affine map times this is its linear part
        self.ones = Matrix.of([[1] * m])  # 1 by m
        self.rows = [Matrix.of([[int(i == j) for j in range(m)]]) for i in range(m)]  # pick row i
        self.unit = [row.transpose() for row in self.rows]  # m by 1: pick column i

        self.v = [V @ e for e in self.unit]  # n by 1: v_i
        self.U = (V + c @ self.ones) / 2  # n by m: column i is u_i = (c + v_i)/2
        self.edges = [(V - v @ self.ones).transpose() for v in self.v]  # m by n: row j is v_j - v_i
        self.squares = square(V).diagonal().transpose()  # 1 by m: |v_j|^2
        # m rows, affine: row j of gains[i] is the constant |v_j|^2 - |v_i|^2.
        self.gains = [
            (self.squares - self.squares @ e @ self.ones).transpose() @ self.one for e in self.unit
        ]
        self.from_c = self.x - c @ self.one  # n rows, affine: x - c
        self.cap = self.constant(R2) / 4 - square(self.from_c) / 2  # form: R^2/4 - |x - c|^2/2
        self.lifted_c = self.lift(c)  # n + 1 by 1: (1, c)
        self.lifted_u = [self.lift(self.U @ e) for e in self.unit]  # n + 1 by 1: (1, u_i)
        # n + 1 by m: the columns (1, v_i). An affine function times this is its values there.
        self.lifted_V = self.one.transpose() @ self.ones + self.slopes @ V

        # n + 1 rows, affine: they span the functions that vanish at all vertices.
        hull = self.lifted_V.annihilator()
        if hull is None:
            raise Rejected("the vertices are affinely dependent")
        self.hull = hull
        self.nonzero: list[Polynomial] = []  # at every member
        if isinstance(V, RingMatrix):
            self.nonzero = [V.den, self._gram(V, list(range(m)))]
        self.require_defined([0], c, R2)

    def _gram(self, V: RingMatrix, face: list[int]) -> Polynomial:
        """Up to its sign, the Gram determinant of a face's edges times a power of V.den."""
        top = V.transpose().num
        edges = [[a - b for a, b in zip(top[i], top[face[0]], strict=True)] for i in face[1:]]
        rows = RingMatrix(V.ring, edges, V.ring.one)
        return (rows @ rows.transpose()).adjugate()[0] if edges else V.ring.one

    def require_defined(self, face: list[int], *asserted: Matrix) -> None:
        """Each denominator has only factors of the vertices' own, and of Gram determinants.

        Those of T and of the face are not zero at any member. Rational denominators never are.
        """
        if isinstance(self.V, RingMatrix):
            nonzero = [*self.nonzero, self._gram(self.V, face)]
            defined = all(divides_power(matrix.den, nonzero) for matrix in asserted)
            require(defined, "a denominator may vanish at a member of the family")

    def lift(self, point: Matrix) -> Matrix:
        """(1, point), at which an affine map is evaluated by a product."""
        return self.one.transpose() + self.slopes @ point

    def constant(self, number: Matrix) -> Matrix:
        """A number as a form."""
        return self.one.transpose() @ number @ self.one

    def in_hull(self, point: Matrix) -> bool:
        return (self.hull @ self.lift(point)).is_zero()

    def face(self, mask: int) -> list[int]:
        """Cell number `mask` belongs to the face whose vertices are the binary ones of mask."""
        return [i for i in range(self.size) if mask >> i & 1]

    def below(self, mask: int) -> dict[int, int]:
        """The neighbours with one vertex less, by that vertex."""
        return {j: mask ^ 1 << j for j in self.face(mask) if mask != 1 << j}

    def indicator(self, face: list[int], inside: int, outside: int) -> Matrix:
        """m by 1: one value for the vertices of a face, and another for the rest."""
        return Matrix.whole(
            self.size, 1, [inside if i in face else outside for i in range(self.size)]
        )


class Piece(NamedTuple):
    """The part of a cell that its neighbours across walls need."""

    face: list[int]  # I
    inequalities: Matrix  # m rows, affine: b_i for i in I, and s_j for j outside it
    E: Matrix  # form


class Cell:
    """The set where b_i > 0 for i in I and s_j >= 0 for j outside I, with its polynomials."""

    def __init__(self, T: Simplex, piece: Piece, *asserted: Matrix) -> None:
        self.face, self.inequalities, self.E = self.piece = piece
        T.require_defined(self.face, self.inequalities, self.E, *asserted)
        self.phi = asserted[0]  # n rows, affine: the nearest point of U
        self.z = asserted[1]  # n rows, affine: p_f = sum of b_i (f_i + g_i.(z - v_i)/2)
        self.interior = asserted[2].transpose()  # n by 1: a point inside the cell
        self.center = asserted[3].transpose()  # n by 1: c_I
        self.radius2 = asserted[4]  # 1 by 1: R_I^2

        self.b = diagonal(T.size, self.face) @ self.inequalities  # the b_i, and 0 outside I
        self.s = self.inequalities - self.b  # the s_j, and 0 in I
        self.y = T.V @ self.b  # n rows, affine: the sum of b_i v_i
        self.normal = T.x - self.phi  # n rows, affine: x - phi
        self.slope = 2 * T.x @ self.E  # n rows, affine: grad E, once E is known to be symmetric
