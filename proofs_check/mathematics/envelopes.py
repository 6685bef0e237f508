"""The two envelopes of samples, and the error of values alone, as splines on complexes.

For a factor F, give the row (x, f, g) the site v = x - g/F with the height
4(f - g.x)/F + 2|x|^2 - |v|^2. Then F E is the least of the weighted means of Taylor's bounds, which
is the upper envelope for F = L; for F = -L it is the greatest, which is the lower envelope.

With errors, epsilon |d| <= epsilon^2/(2 eta) + eta |d|^2/2 for any eta > 0. So Taylor's bounds
still hold with L + eta, once each value has moved outward by delta + |epsilon|^2/(2 eta).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from proofs_check.mathematics.matrices import Matrix, require, same, square
from proofs_check.mathematics.rounded import Rounded
from proofs_check.mathematics.samples import Triple, dot
from proofs_check.mathematics.sites import Sites


def site(row: Triple, factor: fmpq, shift: fmpq) -> tuple[Matrix, Matrix]:
    """Return the point and the height, after moving the value outward by the shift."""
    x, f, g = row
    v = [a - b / factor for a, b in zip(x, g, strict=True)]
    height = 4 * ((f - dot(g, x)) / factor + shift / abs(factor)) + 2 * dot(x, x) - dot(v, v)
    return Matrix.of([v]).transpose(), Matrix.of([[height]])


class Widened(NamedTuple):
    samples: Rounded
    eta: fmpq
    shifts: Sequence[fmpq]


def allowance(W: Widened) -> None:
    for i, (row, shift) in enumerate(zip(W.samples.nodes, W.shifts, strict=True)):
        delta, epsilon = W.samples.errors(row)
        enough = shift >= delta and 2 * W.eta * (shift - delta) >= dot(epsilon, epsilon)
        require(W.eta >= 0 and enough, f"row {i} has too little allowance for its errors")


def values_alone(T: Sites, beta: Matrix, form: Matrix) -> None:
    """On a top simplex, linear interpolation errs by (sum of beta_i |v_i|^2 - |x|^2)/2."""
    same(beta @ T.lifted_V, Matrix.identity(T.size), "the rows are not barycentric coordinates")
    plane = T.one.transpose() @ T.heights @ beta
    same(
        form,
        (plane + plane.transpose()) / 4 - square(T.x) / 2,
        "the error of values alone is wrong",
    )
