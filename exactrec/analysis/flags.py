"""Means over a completely well-centered T, as sums over its faces. This is not in the paper.

T is tiled by the simplices c_0 ... c_k of its flags I_0 < ... < I_k, where c_m is the circumcenter
of I_m. A flag's share of the volume is the product of its steps' weights: that of the step from
I to J = I + {j} is beta_j(c_J). docs/domain.md derives the sums. No sign is asked for here, so
they serve families too.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import comb

from flint import fmpq

from exactrec import limits
from exactrec.analysis.integrals import Means
from exactrec.arithmetic.matrices import Matrix, added, column, matrix, unit_rows
from exactrec.geometry.simplex import Face, Geometry
from exactrec.progress import counted


def apply(T: Geometry) -> bool:
    """Whether T is completely well-centered. Where only the sums can serve, they must be short.

    They have every face's denominator in theirs, so those bound the work.
    """
    if T.k > limits.DIMENSION[limits.TRIANGULATION] and min(T.center_weights) >= 0:
        denominators, digits = set(), 0
        for face in T.faces():
            denominator = str(matrix([T.sphere(face).weights]).denominator)
            digits += len(denominator) * (denominator not in denominators)
            denominators.add(denominator)
            limits.require_at_most(digits, limits.FLAG_DIGITS, "digits in the faces' denominators")
    return T.offending_face is None


def _chance(k: int, m: int) -> fmpq:
    """That exactly m of k uniform numbers exceed 1/2."""
    return fmpq(comb(k, m), 2**k)


def _euler_mean(k: int, r: int) -> fmpq:
    """The mean of e(t_r), for the r-th largest of k uniform numbers; 0 for r > k."""

    def eighth(j: int, count: int) -> fmpq:
        """Of the mean square of the j-th smallest of so many uniform numbers."""
        return fmpq(j * (j + 1), 8 * (count + 1) * (count + 2))

    given = (
        fmpq(1, 4) - eighth(r, m) if r <= m else eighth(k - r + 1, k - m) for m in range(k + 1)
    )
    return sum((_chance(k, m) * mean for m, mean in enumerate(given)), fmpq(0))


def _levels(T: Geometry, centers: bool) -> Iterator[tuple[int, list[tuple[Face, fmpq, Matrix]]]]:
    """For m = k ... 0, each face I of dimension m with R_I^2 and a column that starts with w_I.

    w_I is the share of the flags through I. With `centers`, the sum of c_m + ... + c_k over
    those flags, weighted by their shares, follows it. Both pass from each face to its facets.
    """
    size = 1 + T.n * centers
    above: dict[Face, list[Matrix]] = {tuple(range(T.k + 1)): [unit_rows([0], size).transpose()]}
    for m in counted("integrating", range(T.k, -1, -1), T.k + 1):
        level = []
        for face in combinations(range(T.k + 1), m + 1):
            center, radius_squared, weights = T.sphere(face)
            total = added(above.pop(face))
            if centers:
                total += column([0, *center]) @ (T.one @ total)
            total = total.reduced()
            level.append((face, radius_squared, total))
            for place, weight in enumerate(weights):
                above.setdefault(face[:place] + face[place + 1 :], []).append(total * weight)
        yield m, level


def mean_error(T: Geometry) -> fmpq:
    """The sum of w_I R_I^2 (e_m - e_(m+1)) over all faces, with the means e_r of `_euler_mean`."""
    return added([_error_part(T, m, level) for m, level in _levels(T, centers=False)]).entry()


def _error_part(T: Geometry, m: int, level: list[tuple[Face, fmpq, Matrix]]) -> Matrix:
    first = unit_rows([0], level[0][2].shape[0])
    radii = added([first @ total * radius_squared for _, radius_squared, total in level])
    return radii * (_euler_mean(T.k, m) - _euler_mean(T.k, m + 1))


def means(T: Geometry) -> Means:
    """The cell of I has the share `_chance` w_I of T. On it y is uniform in the face, so each b_i
    has the mean 1/(m + 1); and z is independent of y, with the mean (c_m + ... + c_k)/(k - m + 1).
    """
    errors: list[Matrix] = []
    moments: list[list[Matrix]] = [[] for _ in T.vertices]  # parts of the mean of b_i (1, z)
    for m, level in _levels(T, centers=True):
        errors.append(_error_part(T, m, level))
        averaging = T.one.transpose() @ T.one + T.x.transpose() @ T.x / (T.k - m + 1)
        for i, parts in enumerate(moments):
            totals = added([total for face, _, total in level if i in face])
            parts.append(averaging @ totals * (_chance(T.k, m) / (m + 1)))
    return Means.of(T, added(errors).entry(), [added(parts) for parts in moments])
