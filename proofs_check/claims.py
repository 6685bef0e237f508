"""The claims about R^n, one function each, as identities between polynomials in x.

The cell of the face I is {b_i > 0 for i in I, s_j >= 0 for j outside I}. A claim may use
the claims above it; none counts as proved unless all hold.
"""

from __future__ import annotations

from proofs_check.matrices import Matrix, require, same
from proofs_check.simplex import Cell, Piece, Simplex, indicator


def square(vector: Matrix) -> Matrix:
    """|vector|^2, for a point or an affine map."""
    return vector.T @ vector


def circumcenter(T: Simplex) -> None:
    require(T.in_hull(T.c), "c is not in the affine hull of the vertices")
    for i, v in enumerate(T.v):
        same(square(v - T.c), T.R2, f"|v_{i} - c|^2 differs from R^2")


def projection(T: Simplex, cell: Cell) -> None:
    """phi is in the open face of U and (x - phi).(u_j - phi) <= 0 exactly on the cell."""
    same(T.ones @ cell.b, T.one, "the weights b_i do not sum to 1")
    same(cell.phi, T.U @ cell.b, "phi differs from the sum of b_i u_i")
    # Rows inside the face say that x - phi is orthogonal to it; the others define s_j.
    products = T.edges[cell.piece.face[0]] @ cell.normal / 2
    same(-1 * cell.s, products, "(x - phi).(u_j - u_i) is not -s_j, or 0 within the face")


def partition(T: Simplex, cell: Cell) -> None:
    """The cell has interior, and is the set of (y + z)/2 with y in D_I and z in F_I."""
    face = cell.piece.face
    # Any positive values would do. These leave one point, so that its numbers are pinned.
    values = cell.piece.inequalities @ T.lift(cell.interior)
    same(values, indicator(T, face, 1, len(face)) / len(face), "the interior point is misplaced")
    require(T.in_hull(cell.interior), "the interior point is not in the affine hull")
    z, first = 2 * T.x - cell.y, face[0]
    farther = T.gains[first] - 2 * T.edges[first] @ z  # |z - v_j|^2 - |z - v_i|^2
    same(cell.s, farther / 8, "z = 2x - y is not in the Voronoi face exactly where s_j >= 0")


def error(T: Simplex, cell: Cell) -> None:
    same(cell.piece.E, T.cap + square(cell.normal), "E differs from its definition")


def closed_form(T: Simplex, cell: Cell) -> None:
    face, center = cell.piece.face, cell.center
    same(center, cell.y @ T.lifted_c, "c_I is not the projection of c on the face")
    same(cell.radius2, square(T.v[face[0]] - center), "R_I^2 differs from |v_i - c_I|^2")
    constant = center @ T.one
    along = (cell.y - constant) / 2  # from c_I to the projection of x on Q_I
    to_H, to_Q = square(along), square(T.x - constant - along)
    closed = (to_Q - to_H + T.one.T @ (cell.radius2 / 2) @ T.one) / 2
    same(cell.piece.E, closed, "E differs from R_I^2/4 - dist(x, H_I)^2/2 + dist(x, Q_I)^2/2")


def gradient(T: Simplex, cell: Cell) -> None:
    same((cell.slope + T.from_c) / 2, cell.normal, "grad E differs from x + c - 2 phi")


def isometry(T: Simplex, cell: Cell) -> None:
    hessian = cell.slope @ T.x.T
    same(square(hessian), T.x @ T.x.T, "the Hessian of E is not orthogonal")
    trace = sum(hessian.num[i, i] for i in range(T.n))
    expected = (T.n - 2 * (len(cell.piece.face) - 1)) * hessian.den
    require(trace == expected, "the Hessian of E does not have |I| - 1 eigenvalues -1")


def recovery(T: Simplex, cell: Cell) -> None:
    """The piece is the paper's formula: affine weights times affine terms, so of degree 2."""
    same((cell.z - T.c @ T.one) / 2, cell.normal, "(z - v_i)/2 differs from x - phi + (c - v_i)/2")


def continuity(T: Simplex, cell: Cell) -> None:
    """E is C1, so z and y are continuous, and with y its barycentric coordinates b_i and p_f."""
    same(cell.z, T.x + cell.slope, "z differs from x + grad E")
    same(cell.y, T.x - cell.slope, "the sum of b_i v_i differs from x - grad E")


def optimality(T: Simplex, cell: Cell) -> None:
    """With q_i = (z + v_i)/2, Taylor's bounds from x and from v_i to q_i add up to E."""
    y, z = cell.y, cell.z
    same((z + y) / 2, T.x, "the sum of b_i q_i differs from x")
    # So q_i - x = (v_i - y)/2 and q_i - v_i = (z - v_i)/2. With m = sum of b_i |v_i|^2,
    # the sums of b_i |v_i - y|^2 and b_i |z - v_i|^2 are m - |y|^2 and m - |y|^2 + |z - y|^2.
    m = T.one.T @ (T.squares @ cell.b)
    bound = (m + m.T - 2 * square(y) + square(z - y)) / 8
    same(cell.piece.E, bound, "E differs from the sum of b_i (|q_i - x|^2 + |q_i - v_i|^2)/2")


def zero_information(T: Simplex, cell: Cell) -> None:
    vertex = T.lift(T.v[cell.piece.face[0]])
    inside = (cell.piece.inequalities @ vertex).least_sign() > 0
    require(inside, "the vertex is not in the interior of its cell")
    # The gradient is twice the lower part of EX; once that is zero, the top entry is the value.
    same(cell.piece.E @ vertex, 0 * vertex, "E or its gradient is not zero at the vertex")


def interpolation(T: Simplex, cell: Cell) -> None:
    """Around v_i the piece is f_i + g_i.(x - v_i), for all data."""
    i = cell.piece.face[0]
    same(cell.b, T.unit[i] @ T.one, "the weight of the vertex is not 1")
    vertex = T.v[i] @ T.one
    same((cell.z - vertex) / 2, T.x - vertex, "p_f is not the Taylor polynomial")


def smoothness(T: Simplex, lower: Piece, upper: Piece, j: int) -> None:
    """Between I and I + {j} the jump of E is a multiple of s_j^2, which is 0 on the wall."""
    s, b = T.rows[j] @ lower.inequalities, T.rows[j] @ upper.inequalities
    factor = s @ T.lifted_u[j]
    require(factor.num[0, 0] < 0, "s_j is not negative at u_j")
    same(s, factor @ b, "b_j is not a negative multiple of s_j")
    den = upper.E.den.lcm(lower.E.den).lcm(s.den * b.den)  # so that each matrix is scaled once
    jump, product = upper.E.over(den) - lower.E.over(den), s.T.over(den / b.den) * b.num
    same(Matrix(jump, den), Matrix(product, den), "the jump of E differs from s_j b_j")


ON_CELLS = (
    *(projection, partition, error, closed_form, gradient, isometry),
    *(recovery, continuity, optimality),
)
ON_VERTEX_CELLS = (zero_information, interpolation)
