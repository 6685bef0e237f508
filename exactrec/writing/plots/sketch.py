"""The bounds of `analysis.rounding` in floats, at thousands of points at once, for pictures only.

The samples are first scaled, exactly, to L = 1 in the frame's coordinates, and one tangent plane is
taken off. So the floats are all of the size of the band.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np
from flint import fmpq

from exactrec.analysis.envelopes import Band
from exactrec.analysis.rounding import RoundedBand, Rounding
from exactrec.arithmetic.rationals import dot, minus
from exactrec.writing.plots.canvas import Array, Frame, floats

_ROUNDS = 60
_BLOCK = 2_000_000  # pairs of a point and a site that are priced at once


def _best_within(x: Array, a: Array, k: Array) -> tuple[Array, Array]:
    """For each point and its own few sites, the best convex weights that use the first site."""
    count, size, n = a.shape
    best, weights = np.full(count, np.inf), np.zeros((count, size))
    for rest in (list(c) for m in range(n + 1) for c in combinations(range(1, size), m)):
        edges = a[:, rest] - a[:, :1]
        right = edges @ (x - a[:, 0])[..., None] - (k[:, rest] - k[:, :1])[..., None] / 2
        gram = edges @ edges.transpose(0, 2, 1)
        gram[np.abs(np.linalg.det(gram)) < 1e-200] = np.eye(len(rest))  # any weights will do
        w = np.zeros((count, size))
        w[:, rest] = np.linalg.solve(gram, right)[..., 0]
        w[:, 0] = 1 - w.sum(axis=1)
        value = ((x - (w[..., None] * a).sum(axis=1)) ** 2).sum(axis=1) + (w * k).sum(axis=1)
        better = (w.min(axis=1) >= 0) & (value < best)
        best[better], weights[better] = value[better], w[better]
    return best, weights


def _weights(x: Array, a: Array, k: Array) -> tuple[Array, Array]:
    """n + 1 sites for each point, and their weights that minimize |x - sum w a|^2 + sum w k."""
    count, n = x.shape
    first = (k + (a * a).sum(axis=1) - 2 * x @ a.T).argmin(axis=1)
    support, weights = np.repeat(first[:, None], n + 1, axis=1), np.eye(n + 1)[[0] * count]
    value, active = ((x - a[first]) ** 2).sum(axis=1) + k[first], np.arange(count)
    for _ in range(_ROUNDS):
        gap = (weights[active, :, None] * a[support[active]]).sum(axis=1) - x[active]
        tried = np.column_stack([(2 * gap @ a.T + k).argmin(axis=1), support[active]])
        found, w = _best_within(x[active], a[tried], k[tried])
        better = found < value[active] - 1e-15 * np.abs(value[active])
        active, kept = active[better], np.argsort(-w[better], axis=1)[:, : n + 1]
        support[active] = np.take_along_axis(tried[better], kept, axis=1)
        weights[active], value[active] = np.take_along_axis(w[better], kept, axis=1), found[better]
        if not active.size:
            break
    return support, weights


class Sketch:
    def __init__(self, band: Band | RoundedBand, frame: Frame) -> None:
        L, (base, height, slope) = band.lipschitz, band.samples[0]
        rounding = band.rounding if isinstance(band, RoundedBand) else Rounding(0, fmpq(0))
        per_value, per_slope = L * frame.unit**2, L * frame.unit
        rows = []
        for sample in band.samples:
            (v, f, g), slack = sample, rounding.slack(sample, L)
            values = (f - height - dot(slope, minus(v, base)), slack.value)
            slopes = (*minus(g, slope), *slack.gradient)
            step = (a / frame.unit for a in minus(v, base))
            rows.append([*(a / per_value for a in values), *step, *(a / per_slope for a in slopes)])
        table = floats(rows)
        self.f, self.delta = table[:, :2].T
        self.v, self.g, self.epsilon = np.split(table[:, 2:], 3, axis=1)
        self.base, self.slope = frame.place([base])[0], floats([[a * frame.unit for a in slope]])[0]
        self.height, self.scale = floats([[height, per_value]])[0]

    def _taylor(self, t: Array, sign: int) -> tuple[Array, Array]:
        """The value and the error: with the weights of the estimate for 0, and else of a bound."""
        a = (self.v - sign * self.g) / 2
        k = sign * (self.f - (self.g * self.v).sum(axis=1)) + abs(sign) * self.delta
        k += (self.v**2).sum(axis=1) / 2 - (a * a).sum(axis=1)
        x = t - self.base
        blocks = np.array_split(x, min(len(x), 1 + len(x) * len(a) // _BLOCK))
        i, w = map(np.vstack, zip(*(_weights(block, a, k) for block in blocks), strict=True))
        gap = a[i] - (w[..., None] * a[i]).sum(axis=1, keepdims=True)
        step = x[:, None] + gap - self.v[i]
        errors = ((step**2 + gap**2) / 2 + self.epsilon[i] * np.abs(step)).sum(axis=2) + self.delta[
            i
        ]
        values = self.f[i] + (self.g[i] * step).sum(axis=2)
        return (w * values).sum(axis=1), (w * errors).sum(axis=1)

    def width(self, t: Array) -> Array:
        (low, below), (high, above) = self._taylor(t, -1), self._taylor(t, 1)
        return np.asarray(self.scale * np.maximum(high + above - low + below, 0))

    def curves(self, t: Array) -> tuple[Array, ...]:
        """The value, the error, and the lower and the upper bound."""
        (low, below), (value, error), (high, above) = (self._taylor(t, sign) for sign in (-1, 0, 1))
        lower, upper = (
            np.maximum(low - below, value - error),
            np.minimum(high + above, value + error),
        )
        plane = self.height + (t - self.base) @ self.slope
        value, lower, upper = (plane + self.scale * a for a in (value, lower, upper))
        return value, self.scale * error, lower, upper
