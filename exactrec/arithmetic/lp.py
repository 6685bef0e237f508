"""Exact linear programs {w >= 0 : sum of w_i rows_i = target}, by the simplex method.

Bland's rule (the lowest index enters and leaves) cannot cycle, however degenerate the
program. The exact solvers on PyPI (cddlib, PPL, QSopt_ex) are under the GPL.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from exactrec.arithmetic.arrays import dense
from exactrec.arithmetic.rationals import Vector


class Program:
    """The tableau after phase one. One artificial column per equation follows the real ones."""

    def __init__(self, rows: Sequence[Sequence[fmpq]], target: Sequence[fmpq]) -> None:
        self.count, self.height = len(rows), len(target)
        self.signs = [-1 if value < 0 else 1 for value in target]
        self.tableau = dense(
            [
                [sign * row[e] for row in rows]
                + [int(e == other) for other in range(self.height)]
                + [sign * target[e]]
                for e, sign in enumerate(self.signs)
            ]
        )
        self.last = self.count + self.height
        self.basis = list(range(self.count, self.last))
        self.prices = self._minimize([0] * self.count + [1] * self.height)
        self.feasible = self.prices[self.last] == 0

    def _pivot(self, row: int, entering: int) -> None:
        size, pivot = self.height, self.tableau[row, entering]
        update: list[list[fmpq | int]] = [[0] * size for _ in range(size)]
        for e in range(size):
            update[e][e] = 1
            update[e][row] = 1 / pivot if e == row else -self.tableau[e, entering] / pivot
        self.tableau = dense(update) * self.tableau
        self.basis[row] = entering

    def _minimize(self, costs: list[int]) -> list[fmpq]:
        """Pivot to the optimum of a bounded program; return the basic costs times the tableau."""
        while True:
            basic = fmpq_mat(1, self.height, [costs[j] for j in self.basis])
            prices: list[fmpq] = (basic * self.tableau).entries()
            entering = next((j for j in range(self.count) if prices[j] > costs[j]), None)
            if entering is None:
                return prices
            ratios = [
                (self.tableau[e, self.last] / step, self.basis[e], e)
                for e in range(self.height)
                if (step := self.tableau[e, entering]) > 0
            ]
            self._pivot(min(ratios)[2], entering)

    def solution(self) -> Vector:
        weights = [fmpq(0)] * self.last
        for e, j in enumerate(self.basis):
            weights[j] = self.tableau[e, self.last]
        return tuple(weights[: self.count])

    def separator(self) -> Vector:
        """If infeasible, a p with row . p >= 0 for all rows and target . p < 0 (Farkas)."""
        return tuple(-sign * self.prices[self.count + e] for e, sign in enumerate(self.signs))

    def maximize(self, chosen: int) -> list[int]:
        """Make one bounded weight as large as possible; return those that may then be positive."""
        for e in range(self.height):  # an artificial left in the basis must stay at zero
            real = next((j for j in range(self.count) if self.tableau[e, j] != 0), None)
            if self.basis[e] >= self.count and real is not None:
                self._pivot(e, real)
        costs = [-int(j == chosen) for j in range(self.last)]
        prices = self._minimize(costs)
        return [j for j in range(self.count) if prices[j] == costs[j]]


def lexicographic_weights(rows: Sequence[Sequence[fmpq]], target: Vector) -> dict[int, fmpq]:
    """The solution with the largest first weight, then the largest second, and so on.

    Each round leaves only rows in a hyperplane that misses the one just settled, so there
    are no more rounds than equations.
    """
    weights: dict[int, fmpq] = {}
    open_rows = list(range(len(rows)))
    while any(target):
        program = Program([rows[i] for i in open_rows], target)
        allowed = program.maximize(0)
        first, weight = open_rows[0], program.solution()[0]
        if weight > 0:
            weights[first] = weight
            target = tuple(t - weight * a for t, a in zip(target, rows[first], strict=True))
        open_rows = [open_rows[j] for j in allowed if j != 0]
    return weights
