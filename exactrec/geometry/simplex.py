"""A simplex T with its circumcenter c and the inner simplex U = (c + T)/2 (section 3)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, product
from math import factorial
from typing import Any, NamedTuple

from flint import fmpq

from exactrec import limits
from exactrec.arithmetic.elements import field_of, is_rational, parameter, within
from exactrec.arithmetic.matrices import Matrix, column, lifted, matrix, square, unit_rows
from exactrec.arithmetic.rationals import Vector, dot, minus
from exactrec.errors import InputError, LimitError, NeedsNumbers

Face = tuple[int, ...]

HALF = fmpq(1, 2)


def named_simplex(name: str, d: int) -> list[Vector]:
    """regular: e_1 ... e_{d+1}; corner: 0, e_1 ... e_d; kuhn: 0, e_1, e_1 + e_2, ...

    generic: v_0 = 0 and v_i = (ai1 ... aii, 0 ... 0), which is every simplex up to congruence.
    """
    if d < 1:
        raise InputError(f"the dimension of {name}:{d} must be at least 1")
    n = d + (name == "regular")
    limits.require_at_most(n, limits.COORDINATES, f"coordinates of {name}:{d}")
    if name == "generic":
        limits.require_at_most(d * (d + 1) // 2, limits.PARAMETERS, f"parameters of generic:{d}")
        names = [[f"a{i}{m + 1}" for m in range(i)] for i in range(d + 1)]
        every = [name for row in names for name in row]
        return [(*(parameter(a, every) for a in row), *[fmpq(0)] * (d - len(row))) for row in names]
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
    if involved := _dependent(vertices):
        *others, last = involved
        how = {2: "collinear", 3: "coplanar"}.get(len(others), "affinely dependent")
        always = " for all parameters" * bool(field_of(a for v in vertices for a in v).parameters)
        raise InputError(
            f"the simplex is degenerate: {', '.join(map(name, others))} and {name(last)} are "
            f"{how}{always}"
        )


def _dependent(vertices: Sequence[Vector]) -> list[int]:
    """The vertices in the first affine dependence, if there is one."""
    numbers = [a for v in vertices for a in v]
    weights: Sequence[Any] = ()
    if is_rational(numbers):
        _require_short(vertices)
        edges = edges_of(vertices).integers
        if edges.rank() < len(vertices) - 1:
            kernel = edges.transpose().nullspace()[0]
            weights = [kernel[i, 0] for i in range(len(vertices) - 1)]
    else:
        kind = "parameters" if field_of(numbers).parameters else "square roots"
        most = limits.SYMBOLIC_DIMENSION[kind]
        limits.require_at_most(len(vertices) - 1, most, f"the dimension of a simplex with {kind}")
        most = limits.SYMBOLIC_COORDINATES
        limits.require_at_most(len(vertices[0]), most, f"coordinates of a vertex with {kind}")
        if not gram_determinant(vertices):
            m = next(m for m in range(2, len(vertices)) if not gram_determinant(vertices[: m + 1]))
            earlier, edge = edges_of(vertices[:m]), column(minus(vertices[m], vertices[0]))
            weights = [*square(earlier.transpose()).solve(earlier @ edge).flat(), -1]
    return [i for i, weight in enumerate([-sum(weights), *weights]) if weight]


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


class Circumsphere(NamedTuple):
    center: Vector  # within the affine hull of the vertices
    radius_squared: fmpq
    weights: Vector  # the center's barycentric coordinates


def edges_of(vertices: Sequence[Vector]) -> Matrix:
    """The rows v_i - v_0, for i >= 1."""
    return matrix(minus(v, vertices[0]) for v in vertices[1:])


def gram_determinant(vertices: Sequence[Vector]) -> fmpq:
    """Of the edges: the square of k! times the volume."""
    if len(vertices) == len(vertices[0]) + 1:
        return edges_of(vertices).determinant() ** 2
    return square(edges_of(vertices).transpose()).determinant() if len(vertices) > 1 else fmpq(1)


def circumsphere(vertices: Sequence[Vector]) -> Circumsphere:
    """With the edges e_i, the center is v_0 + sum of w_j e_j, where e_i.(c - v_0) = |e_i|^2/2."""
    base = vertices[0]
    if len(vertices) == 1:
        return Circumsphere(base, fmpq(0), (fmpq(1),))
    edges = edges_of(vertices)
    gram = edges @ edges.transpose()
    solution = gram.solve(column([gram.entry(i, i) / 2 for i in range(len(vertices) - 1)]))
    weights, offset = solution.flat(), edges.transpose() @ solution
    center = (column(base) + offset).flat()
    return Circumsphere(center, square(offset).entry(), (1 - sum(weights, fmpq(0)), *weights))


class Geometry:
    """k + 1 affinely independent vertices in R^n, and what depends on them alone.

    `order` is that in which parameters are listed, and `symbols` are the user's own for them.
    """

    def __init__(
        self, vertices: Sequence[Vector], order: Sequence[str] = (), symbols: Sequence[Any] = ()
    ) -> None:
        F = field_of(a for v in vertices for a in v)
        self.rational, self.symbols = not F.names, tuple(symbols)
        self.parameters = tuple(a for a in dict.fromkeys([*order, *F.parameters]) if a in F.names)
        vertices = vertices if self.rational else [tuple(within(F, a) for a in v) for v in vertices]
        self.vertices = tuple(vertices)
        self.k, self.n = len(vertices) - 1, len(vertices[0])
        self.center, self.radius_squared, self.center_weights = circumsphere(vertices)
        self._spheres: dict[Face, Circumsphere] = {}
        self.inner = tuple(map(self.halfway, vertices))

    def require_numbers(self, job: str) -> None:
        if self.parameters:
            raise NeedsNumbers(
                f"{job} needs numbers, but the vertices hold {', '.join(self.parameters)}; give "
                "one member of the family (in Python, by Simplex.subs)"
            )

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

    def sphere(self, face: Face) -> Circumsphere:
        found = self._spheres.get(face) or circumsphere([self.vertices[i] for i in face])
        if self.k <= limits.DIMENSION["norms"]:  # which ask for each sphere again
            self._spheres[face] = found
        return found

    @cached_property
    def offending_face(self) -> Face | None:
        """A face that does not contain its circumcenter (Definition 3.3), if there is one."""
        everything = tuple(range(self.k + 1))
        if self._regular_or_path():
            return None
        if 2 ** (self.k + 1) > limits.FACES and min(self.center_weights) < 0:
            return everything
        for count, face in enumerate(self.faces(), 1):
            limits.require_at_most(count, limits.FACES, "faces to test for their circumcenter")
            if min(self.sphere(face).weights) < 0:
                return face
        return None

    def _regular_or_path(self) -> bool:
        """Then every face is of the same kind: its circumcenter is its centroid, or, if the
        steps from each vertex to the next are orthogonal, the middle of its longest edge."""
        steps = matrix(map(minus, self.vertices[1:], self.vertices))
        products, gram = (steps @ steps.transpose()).rows(), self.gram.rows()
        pairs = list(product(range(self.k), repeat=2))
        regular = all(2 * gram[i][j] == (1 + (i == j)) * gram[0][0] for i, j in pairs)
        return regular or not any(products[i][j] for i, j in pairs if i != j)

    @cached_property
    def gram(self) -> Matrix:
        """k by k: the products (v_i - v_0).(v_j - v_0)."""
        return square(edges_of(self.vertices).transpose())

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
        slopes = self.gram.solve(edges_of(self.vertices)).rows()
        rows = [[-dot(slope, self.vertices[0]), *slope] for slope in slopes]
        first = [int(m == 0) - sum(entries) for m, entries in enumerate(zip(*rows, strict=True))]
        return matrix([first, *rows])

    @cached_property
    def lifted_center(self) -> Matrix:
        return lifted(self.center)

    @cached_property
    def volume_squared(self) -> fmpq:
        return self.gram.determinant() / factorial(self.k) ** 2

    @cached_property
    def digits(self) -> int:
        """A bound on the length of any integer in a cell, from Hadamard's inequality."""
        if self.parameters:
            return 1  # the limits on products of polynomials stand in for it
        if not self.rational:  # only an estimate
            entries = [a for v in self.vertices for a in v]
            length = max(a.height_bits() for a in entries) // 3 + 2
            return 4 * (self.k + 2) * length << len(field_of(entries).roots)
        scaled = matrix(self.vertices)
        longest = max(abs(a) for a in [scaled.denominator, *scaled.integers.entries()])
        return 4 * (self.k + 2) * (len(str(longest)) + len(str(4 * self.n)))

    def point(self, weights: Sequence[fmpq]) -> Vector:
        """The point with barycentric coordinates proportional to these."""
        total, *rest = (self.corners @ matrix([weights]).transpose()).flat()
        return tuple(a / total for a in rest)
