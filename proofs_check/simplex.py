"""The simplex and the cells as a certificate gives them. Reading them proves nothing."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq, fmpz_mat

from proofs_check.matrices import Matrix, diagonal, require
from proofs_check.records import (
    MAX_COORDINATES,
    MAX_LINE,
    Record,
    decode,
    exactly,
    fields,
    items,
    matrix,
    rational,
    vector,
)

MAX_VERTICES = 17


class Simplex:
    """The header's vertices v_i, center c and squared radius, and u_i = (c + v_i)/2."""

    def __init__(self, header: Record) -> None:
        rows = items(header["vertices"], 2, MAX_VERTICES, "vertices")
        n = len(items(rows[0], 1, MAX_COORDINATES, "a vertex"))
        size = len(rows)
        self.n, self.size, self.count = n, size, 2**size - 1
        exactly(header["cells"], self.count, "the number of cells")

        # Hadamard's inequality bounds every number of a true cell by the vertices' length.
        longest = MAX_LINE // (5 * (n + 1) ** 2)
        flat = [entry for row in rows for entry in items(row, n, n, "a vertex")]
        numbers = vector(flat, size * n, longest, "vertices")
        self.vertices = [numbers[i * n : (i + 1) * n] for i in range(size)]
        self.V = Matrix.of(self.vertices).T
        length = max(len(str(abs(entry))) for entry in [self.V.den, *self.V.num.entries()])
        self.digits = 4 * (size + 1) * (length + len(str(4 * n)))
        self.line = 5 * (n + 1) ** 2 * (self.digits + 8)
        require(self.line <= MAX_LINE, f"a cell may need more than {MAX_LINE} bytes")

        self.c = column(vector(header["circumcenter"], n, self.digits, "circumcenter"))
        self.R2 = Matrix.of([[rational(header["circumradius_squared"], self.digits, "radius")]])
        self.one = Matrix.of([[1] + [0] * n])  # the function 1
        self.x = Matrix.of([[int(j == i + 1) for j in range(n + 1)] for i in range(n)])
        self.ones = Matrix.of([[1] * size])
        self.unit = [column([int(i == j) for j in range(size)]) for i in range(size)]
        self.rows = [e.T for e in self.unit]
        self.v = [self.V @ e for e in self.unit]
        self.U = (self.V + self.c @ self.ones) / 2
        self.squares = Matrix.of([[(v.T @ v)[0, 0] for v in self.v]])
        self.edges = [(self.V - v @ self.ones).T for v in self.v]  # row j: v_j - v_i
        self.gains = [(self.squares - self.squares @ e @ self.ones).T @ self.one for e in self.unit]
        self.from_c = self.x - self.c @ self.one
        self.cap = self.one.T @ self.R2 @ self.one / 4 - self.from_c.T @ self.from_c / 2
        self.lifted_c = self.lift(self.c)
        self.lifted_u = [self.lift(self.U @ e) for e in self.unit]
        self.lifted_V = self.one.T @ self.ones + self.x.T @ self.V

        # Affine functions that vanish at all vertices: the equations of the affine hull.
        kernel, nullity = self.lifted_V.num.transpose().nullspace()
        require(nullity == n + 1 - size, "the vertices are affinely dependent")
        self.hull = Matrix(kernel.transpose())

    def lift(self, point: Matrix) -> Matrix:
        """(1, point), at which an affine map is evaluated by a product."""
        return self.one.T + self.x.T @ point

    def in_hull(self, point: Matrix) -> bool:
        return bool((self.hull @ self.lift(point)).num.is_zero())

    def face(self, mask: int) -> list[int]:
        """Cell number `mask` belongs to the face whose vertices are the binary ones of mask."""
        return [i for i in range(self.size) if mask >> i & 1]

    def below(self, mask: int) -> dict[int, int]:
        """The neighbours with one vertex less, by that vertex."""
        return {j: mask ^ 1 << j for j in self.face(mask) if mask != 1 << j}


def column(entries: list[fmpq] | list[int]) -> Matrix:
    return Matrix.of([entries]).T


class Piece(NamedTuple):
    """The part of a cell that its neighbours across walls need."""

    face: list[int]
    inequalities: Matrix  # row i: b_i for i in the face, s_i outside it
    E: Matrix


class Cell(NamedTuple):
    piece: Piece
    b: Matrix  # the rows b_i, and zero outside the face
    s: Matrix  # the rows s_j, and zero on the face
    y: Matrix  # sum of b_i v_i
    z: Matrix  # p_f = sum of b_i (f_i + g_i.(z - v_i)/2)
    phi: Matrix
    normal: Matrix  # x - phi
    slope: Matrix  # the gradient of E, once E is known to be symmetric
    interior: Matrix
    center: Matrix
    radius2: Matrix


_KEYS = "face inequalities projection error recovery interior circumcenter circumradius_squared"


def read_piece(
    T: Simplex, mask: int, line: bytes, wall: int | None = None
) -> tuple[Piece, dict[str, Any]]:
    """For one `wall` alone, the other inequalities are left zero, which saves converting them."""
    record = fields(decode(line), *_KEYS.split())
    face, n = T.face(mask), T.n
    exactly(record["face"], face, "the face in this place")
    inequalities = matrix(record["inequalities"], T.size, n + 1, T.digits, "inequalities", wall)
    if wall is not None:
        inequalities = T.unit[wall] @ inequalities
    E = matrix(record["error"], n + 1, n + 1, T.digits, "error")
    return Piece(face, inequalities, E), record


def read_cell(T: Simplex, mask: int, line: bytes) -> Cell:
    piece, record = read_piece(T, mask, line)
    b = diagonal(T.size, piece.face) @ piece.inequalities
    phi = matrix(record["projection"], T.n, T.n + 1, T.digits, "projection")
    return Cell(
        piece,
        b,
        piece.inequalities - b,
        T.V @ b,
        matrix(record["recovery"], T.n, T.n + 1, T.digits, "recovery"),
        phi,
        T.x - phi,
        2 * T.x @ piece.E,
        matrix(record["interior"], 1, T.n, T.digits, "interior").T,
        matrix(record["circumcenter"], 1, T.n, T.digits, "circumcenter").T,
        matrix(record["circumradius_squared"], 1, 1, T.digits, "circumradius_squared"),
    )


def indicator(T: Simplex, face: list[int], inside: int, outside: int) -> Matrix:
    """A column with one value for the vertices of a face and another for the rest."""
    return Matrix(fmpz_mat(T.size, 1, [inside if i in face else outside for i in range(T.size)]))
