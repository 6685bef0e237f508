"""A simplex T with its circumcenter c and the inner simplex U = (c + T)/2 (section 3)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, product
from math import factorial

from flint import fmpq, fmpq_mat

from exactrec import limits
from exactrec.arithmetic.matrices import Matrix, lifted, matrix, unit_rows
from exactrec.arithmetic.rationals import Vector, dot, minus
from exactrec.errors import InputError, LimitError

Face = tuple[int, ...]

HALF = fmpq(1, 2)


def family(name: str, d: int) -> list[Vector]:
    """regular: e_1 ... e_{d+1}; corner: 0, e_1 ... e_d; kuhn: 0, e_1, e_1 + e_2, ..."""
    if d < 1:
        raise InputError(f"the dimension of {name}:{d} must be at least 1")
    n = d + (name == "regular")
    limits.require_at_most(n, limits.COORDINATES, f"coordinates of {name}:{d}")
    if name == "kuhn":
        return [tuple(fmpq(int(m < i)) for m in range(n)) for i in range(d + 1)]
    shift = int(name == "corner")
    return [tuple(fmpq(int(m + shift == i)) for m in range(n)) for i in range(d + 1)]


def require_simplex(vertices: Sequence[Vector], places: Sequence[str]) -> None:
    """Refuse points that are not affinely independent, naming the first that is to blame."""

    def name(i: int) -> str:
        return f"vertex {i} ({places[i]})"

    if len(vertices) < 2:
        raise InputError('a simplex needs at least two vertices, as in "0; 1" or "0,0; 4,0; 1,3"')
    n = len(vertices[0])
    limits.require_at_most(n, limits.COORDINATES, "coordinates of a vertex")
    if len(vertices) > n + 1:
        raise InputError(
            f"too many vertices: a simplex in R^{n} has at most {n + 1}, and there are "
            f"{len(vertices)}, from {places[0]} to {places[-1]}"
        )
    for i, j in combinations(range(len(vertices)), 2):
        if vertices[i] == vertices[j]:
            raise InputError(f"{name(i)} and {name(j)} are the same point")
    _require_short(vertices)
    edges = matrix([minus(v, vertices[0]) for v in vertices[1:]]).integers
    if edges.rank() < len(vertices) - 1:
        kernel = edges.transpose().nullspace()[0]
        weights = [kernel[i, 0] for i in range(len(vertices) - 1)]
        *others, last = [i for i, weight in enumerate([-sum(weights), *weights]) if weight]
        how = {2: "collinear", 3: "coplanar"}.get(len(others), "affinely dependent")
        raise InputError(
            f"the simplex is degenerate: {', '.join(map(name, others))} and {name(last)} are {how}"
        )


def _require_short(vertices: Sequence[Vector]) -> None:
    numbers = [number for vertex in vertices for number in vertex]
    longest, scale = max(number.p.bit_length() for number in numbers), numbers[0].q
    for number in numbers:
        scale = scale.lcm(number.q)
        if (longest + scale.bit_length()) * len(numbers) * 3 > limits.SIMPLEX_DIGITS * 10:
            raise LimitError(
                "over their common denominator the vertices are past the limit of "
                f"{limits.SIMPLEX_DIGITS:,} digits in all; use shorter coordinates"
            )


def circumsphere(vertices: Sequence[Vector]) -> tuple[Vector, fmpq, Vector]:
    """The circumcenter within the affine hull, R^2, and the center's barycentric coordinates."""
    base = vertices[0]
    if len(vertices) == 1:
        return base, fmpq(0), (fmpq(1),)
    edges = fmpq_mat([list(minus(v, base)) for v in vertices[1:]])
    gram = edges * edges.transpose()
    weights = gram.solve(fmpq_mat([[gram[i, i] / 2] for i in range(gram.nrows())]))
    offset = (edges.transpose() * weights).entries()
    center = tuple(a + b for a, b in zip(base, offset, strict=True))
    return center, dot(offset, offset), (1 - sum(weights.entries(), fmpq(0)), *weights.entries())


class Geometry:
    """k + 1 affinely independent vertices in R^n, and what depends on them alone."""

    def __init__(self, vertices: Sequence[Vector]) -> None:
        self.vertices = tuple(vertices)
        self.k, self.n = len(vertices) - 1, len(vertices[0])
        self.center, self.radius_squared, self.center_weights = circumsphere(vertices)
        self.inner = tuple(map(self.halfway, vertices))

    def halfway(self, point: Vector) -> Vector:
        """(c + point)/2, which takes T to U."""
        return tuple((a + b) / 2 for a, b in zip(point, self.center, strict=True))

    def faces(self) -> Iterator[Face]:
        """By size, then lexicographically."""
        for size in range(1, self.k + 2):
            yield from combinations(range(self.k + 1), size)

    def numbered_faces(self, numbers: range | None = None) -> Iterator[Face]:
        """In the certificate's order: face number m has the binary ones of m as vertices."""
        for number in numbers or range(1, 2 ** (self.k + 1)):
            yield tuple(i for i in range(self.k + 1) if number >> i & 1)

    def offending_face(self) -> Face | None:
        """A face that does not contain its circumcenter (Definition 3.3), if there is one."""
        everything = tuple(range(self.k + 1))
        if self._regular_or_path():
            return None
        if 2 ** (self.k + 1) > limits.FACES and min(self.center_weights) < 0:
            return everything
        for count, face in enumerate(self.faces(), 1):
            limits.require_at_most(count, limits.FACES, "faces to test for their circumcenter")
            if min(circumsphere([self.vertices[i] for i in face])[2]) < 0:
                return face
        return None

    def _regular_or_path(self) -> bool:
        """Then every face is of the same kind: its circumcenter is its centroid, or, if the
        steps from each vertex to the next are orthogonal, the middle of its longest edge."""
        steps = matrix(map(minus, self.vertices[1:], self.vertices)).integers
        spokes = matrix(minus(v, self.vertices[0]) for v in self.vertices[1:]).integers
        gram = spokes * spokes.transpose()
        pairs = product(range(self.k), repeat=2)
        regular = all(2 * gram[i, j] == (1 + (i == j)) * gram[0, 0] for i, j in pairs)
        return regular or bool((steps * steps.transpose()).is_diagonal())

    @cached_property
    def x(self) -> Matrix:
        """The identity of R^n as an affine map."""
        return unit_rows(range(1, self.n + 1), self.n + 1)

    @cached_property
    def one(self) -> Matrix:
        return unit_rows([0], self.n + 1)

    @cached_property
    def corners(self) -> Matrix:
        """The columns (1, v_i): it takes barycentric coordinates to (1, x)."""
        return matrix([(fmpq(1), *v) for v in self.vertices]).transpose()

    @cached_property
    def barycentric(self) -> Matrix:
        """The rows beta_i, constant along directions orthogonal to the simplex."""
        edges = fmpq_mat([list(minus(v, self.vertices[0])) for v in self.vertices[1:]])
        slopes = (edges * edges.transpose()).solve(edges).tolist()
        rows = [[-dot(slope, self.vertices[0]), *slope] for slope in slopes]
        first = [int(m == 0) - sum(entries) for m, entries in enumerate(zip(*rows, strict=True))]
        return matrix([first, *rows])

    @cached_property
    def lifted_center(self) -> Matrix:
        return lifted(self.center)

    @cached_property
    def volume_squared(self) -> fmpq:
        edges = fmpq_mat([list(minus(v, self.vertices[0])) for v in self.vertices[1:]])
        return (edges * edges.transpose()).det() / factorial(self.k) ** 2

    @cached_property
    def digits(self) -> int:
        """A bound on the length of any integer in a cell, from Hadamard's inequality."""
        scaled = matrix(self.vertices)
        longest = max(abs(a) for a in [scaled.denominator, *scaled.integers.entries()])
        return 4 * (self.k + 2) * (len(str(longest)) + len(str(4 * self.n)))

    def point(self, weights: Sequence[fmpq]) -> Vector:
        """The point with barycentric coordinates proportional to these."""
        total, *rest = (self.corners @ matrix([weights]).transpose()).flat()
        return tuple(a / total for a in rest)
