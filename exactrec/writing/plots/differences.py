"""f - p_f for a known function, beside the bounds -L E and L E."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy
from flint import fmpq

from exactrec.arithmetic.rationals import Vector, decimal
from exactrec.errors import InputError
from exactrec.geometry.simplex import Geometry
from exactrec.splines.points import Nodes
from exactrec.writing.formulas import Data
from exactrec.writing.plots.canvas import BLUE, SKY, Array, Frame, floats, panels
from exactrec.writing.plots.look import Look


def _heights(T: Geometry, data: Data, function: Any, points: list[Vector]) -> tuple[Array, Array]:
    """f - p_f and E."""
    nodes = Nodes(T.vertices)
    found = map(nodes.locate, points)
    spline, error = floats([(nodes.recover(at, *data), at.error) for at in found]).T
    f = sympy.lambdify(sympy.symbols(f"x1:{T.n + 1}"), function, "mpmath")
    try:
        values = np.asarray_chkfinite([float(f(*x)) for x in floats(points).tolist()])
        return values - spline, error
    except (TypeError, ValueError, NameError, ArithmeticError):
        raise InputError("the function has no real value at some point of T") from None


def difference(T: Geometry, data: Data, function: Any, L: fmpq, look: Look) -> Any:
    """For a triangle, a map and the section along the median from v_0."""
    frame = Frame(T.vertices, flat=T.k < T.n)
    *left, axes = panels(look, 6.4 if T.k == 1 else 10, 4.2, columns=T.k, main=-1)
    points = [T.point([fmpq(T.k * (200 - m)), *[fmpq(m)] * T.k]) for m in range(201)]
    gap, error = _heights(T, data, function, points)
    places, bound = frame.place(points), error * floats([[L]])[0, 0]
    t = np.linspace(0, 1, 201) if left else places[:, 0]
    axes.fill_between(t, -bound, bound, color=SKY, alpha=0.5, linewidth=0, label=r"$\pm L E$")
    axes.plot(t, gap, color=BLUE, label="$f - p_f$")
    along = "along the median from $v_0$" if left else frame.label(0)
    axes.set(xlabel=along, title=f"The error of $p_f$ and its bound, for $L$ = {decimal(L)}")
    axes.legend()
    for plane in left:
        grid = [[i, j, 40 - i - j] for i in range(41) for j in range(41 - i)]
        points = [T.point(list(map(fmpq, weights))) for weights in grid]
        gap = _heights(T, data, function, points)[0]
        size = np.abs(gap).max() or 1
        filled = plane.tricontourf(
            *frame.place(points).T, gap, 12, cmap="RdBu_r", vmin=-size, vmax=size
        )
        plane.plot(*frame.place(T.vertices)[[0, 1, 2, 0]].T, color="black", linewidth=1)
        plane.plot(*places[[0, -1]].T, "--", color="black", linewidth=0.8)
        plane.set(xlabel=frame.label(0), ylabel=frame.label(1), aspect="equal", title="$f - p_f$")
        plane.figure.colorbar(filled, ax=plane, shrink=0.8)
    return axes
