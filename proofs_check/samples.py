"""The claims about values f_i and gradients g_i at any finite set of nodes v_i.

The class is all f on R^n whose gradient is L-Lipschitz. Two triples (v, f, g), (w, h, k) of
such a function pass the pair test,

    h <= f + (g + k).(w - v)/2 + L |w - v|^2/4 - |k - g|^2/(4L),

and by the extension theorem of Wells and Le Gruyer any finite set of triples that pass it in
both orders comes from such a function.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpq, fmpz, fmpz_mat

from proofs_check.matrices import Matrix, brief, require
from proofs_check.records import (
    MAX_COORDINATES,
    MAX_LINE,
    Lines,
    Record,
    fields,
    index,
    items,
    rational,
    vector,
)

MAX_NODES = 20_000
MAX_POINTS = 1_000_000
MAX_DIGITS = 2**17

Vector = Sequence[fmpq]


class Triple(NamedTuple):
    v: Vector
    f: fmpq
    g: Vector


def dot(a: Vector, b: Vector) -> fmpq:
    return sum((p * q for p, q in zip(a, b, strict=True)), fmpq(0))


def minus(a: Vector, b: Vector) -> Vector:
    return [p - q for p, q in zip(a, b, strict=True)]


def distance2(a: Vector, b: Vector) -> fmpq:
    return dot(minus(a, b), minus(a, b))


def ceiling(L: fmpq, node: Triple, w: Vector, k: Vector) -> fmpq:
    """The right side of the pair test."""
    step = minus(w, node.v)
    linear = node.f + (dot(node.g, step) + dot(k, step)) / 2
    return linear + L * dot(step, step) / 4 - distance2(k, node.g) / (4 * L)


class Data:
    """Triples, with the pair test's slack times 2L factored as left(first) . right(second)."""

    def __init__(self, L: fmpq, nodes: list[Triple]) -> None:
        self.L, self.nodes = L, nodes
        factors = [self.factors(node) for node in nodes]
        self.left = fmpz_mat([left for left, _ in factors])
        self.right = fmpz_mat([right for _, right in factors])

    def factors(self, node: Triple) -> tuple[list[fmpz], list[fmpz]]:
        """Each is scaled to integers by a positive number, which keeps the sign of the slack."""
        L, (v, f, g) = self.L, node
        even, odd = (L * L * dot(v, v) - dot(g, g)) / 2, L * (2 * f - dot(g, v))
        left = [even + odd, fmpq(1), *(b - L * a for a, b in zip(v, g, strict=True))]
        right = [fmpq(1), even - odd, *(b + L * a for a, b in zip(v, g, strict=True))]
        return Matrix.of([left]).num.entries(), Matrix.of([right]).num.entries()

    def clash(self, node: Triple, both_orders: bool) -> int | None:
        """The number of a node with which this triple fails the pair test."""
        left, right = self.factors(node)
        for table, factor in [(self.right, left), (self.left, right)][: 1 + both_orders]:
            slacks = (table * fmpz_mat(len(factor), 1, factor)).entries()
            if min(slacks) < 0:
                return int(slacks.index(min(slacks)))
        return None


class Samples:
    def __init__(self, header: Record, lines: Lines) -> None:
        self.n = n = index(header["coordinates"], MAX_COORDINATES + 1, "coordinates")
        size = index(header["nodes"], MAX_NODES + 1, "nodes")
        self.points = index(header["points"], MAX_POINTS + 1, "points")
        require(min(n, size, self.points) > 0, "there are no coordinates, nodes or points")
        short = min(MAX_DIGITS, MAX_LINE // (4 * (n + 2) * (size + n)))  # all must fit in memory
        self.digits = (n + 2) * short  # for the numbers of one point
        self.L = rational(header["lipschitz"], short, "lipschitz")
        require(self.L > 0, "the Lipschitz constant must be positive")
        nodes: list[Triple] = []
        for _ in range(size):
            row = vector(lines.record("node")["node"], 2 * n + 1, short, "node")
            require(not nodes or list(nodes[-1].v) < row[:n], "the nodes must increase")
            nodes.append(Triple(row[:n], row[n], row[n + 1 :]))
        self.data = Data(self.L, nodes)
        self.zero = Data(self.L, [Triple(node.v, fmpq(0), [fmpq(0)] * n) for node in nodes])

    def weights(self, record: Record) -> dict[int, fmpq]:
        size = len(self.data.nodes)
        given = items(record["nodes"], 1, min(size, self.n + 1), "nodes")
        support = [index(i, size, "a node") for i in given]
        require(support == sorted(set(support)), "the nodes of the weights must increase")
        values = vector(record["weights"], len(support), self.digits, "weights")
        require(min(values) > 0 and sum(values) == 1, "the weights are not convex")
        return dict(zip(support, values, strict=True))

    def mean(self, weights: dict[int, fmpq], vectors: dict[int, Vector]) -> Vector:
        return [
            sum((w * vectors[i][m] for i, w in weights.items()), fmpq(0)) for m in range(self.n)
        ]


def equal(found: fmpq, expected: fmpq, what: str) -> None:
    require(found == expected, f"{what} is {brief(found)}, not {brief(expected)}")


def data_fit(S: Samples) -> None:
    for i, node in enumerate(S.data.nodes):
        j = S.data.clash(node, both_orders=False)
        require(j is None, f"nodes {i} and {j} fail the pair test")


def estimate(S: Samples, x: Vector, given: Any) -> None:
    """|f(x) - value| <= error by Taylor's bound; zero data reach the error, so none do better."""
    record = fields(given, "value", "error", "nodes", "weights")
    weights, nodes = S.weights(record), S.data.nodes
    y = S.mean(weights, {i: nodes[i].v for i in weights})
    value = bound = fmpq(0)
    for i, weight in weights.items():
        v, f, g = nodes[i]
        q = [a + (b - c) / 2 for a, b, c in zip(x, v, y, strict=True)]  # their mean is x
        value += weight * (f + dot(g, minus(q, v)))
        bound += weight * S.L * (distance2(q, x) + distance2(q, v)) / 2
    equal(rational(record["value"], S.digits, "value"), value, "the value")
    equal(rational(record["error"], S.digits, "error"), bound, "the error")
    j = S.zero.clash(Triple(x, bound, [S.L * d for d in minus(x, y)]), both_orders=True)
    require(j is None, f"the error is not attained: the pair test fails with node {j}")


def _envelope(S: Samples, x: Vector, given: Any, sign: int) -> None:
    """The mean of the pair tests bounds sign f(x) by a concave function of the gradient."""
    record = fields(given, "value", "gradient", "nodes", "weights")
    value = rational(record["value"], S.digits, "value")
    gradient = vector(record["gradient"], S.n, S.digits, "gradient")
    weights, nodes = S.weights(record), S.data.nodes
    signed = {
        i: Triple(nodes[i].v, sign * nodes[i].f, [sign * a for a in nodes[i].g]) for i in weights
    }
    peaks: dict[int, Vector] = {
        i: [a + S.L * d for a, d in zip(g, minus(x, v), strict=True)]
        for i, (v, _, g) in signed.items()
    }
    peak = S.mean(weights, peaks)  # where that concave function is largest
    require([sign * a for a in gradient] == peak, "the gradient is not the one the weights give")
    bound = sum((w * ceiling(S.L, signed[i], x, peak) for i, w in weights.items()), fmpq(0))
    equal(value, sign * bound, "the bound")
    j = S.data.clash(Triple(x, value, gradient), both_orders=True)
    require(j is None, f"the bound is not attained: the pair test fails with node {j}")


def lower(S: Samples, x: Vector, given: Any) -> None:
    _envelope(S, x, given, -1)


def upper(S: Samples, x: Vector, given: Any) -> None:
    _envelope(S, x, given, 1)


ON_POINTS = (estimate, lower, upper)
