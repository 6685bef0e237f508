"""The least and greatest f(x) in floats: cvxpy and Clarabel on the pair inequalities."""

import cvxpy as cp
import numpy as np


def bounds(table: np.ndarray, x: np.ndarray, L: float) -> tuple[float, float]:
    """`table` has rows v, f, g. The unknowns are the value h and the gradient k at x."""
    n = len(x)
    step, f, g = x - table[:, :n], table[:, n], table[:, n + 1 :]
    h, k, square = cp.Variable(), cp.Variable(n), cp.Variable()
    trapezoid = f + ((g * step).sum(axis=1) + step @ k) / 2
    slack = L * (step**2).sum(axis=1) / 4 - (square - 2 * g @ k + (g**2).sum(axis=1)) / (4 * L)
    pairs = [h - trapezoid <= slack, trapezoid - h <= slack, cp.sum_squares(k) <= square]
    lower, upper = (cp.Problem(goal(h), pairs) for goal in (cp.Minimize, cp.Maximize))
    return lower.solve(solver=cp.CLARABEL), upper.solve(solver=cp.CLARABEL)
