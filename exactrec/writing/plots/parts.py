"""The cells' parts of a window, as polygons and heights in floats."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import fmpq
from matplotlib.patches import Patch

from exactrec.arithmetic.matrices import Matrix, matrix
from exactrec.geometry.polytopes import Polytope
from exactrec.geometry.simplex import Geometry
from exactrec.splines.cells import Pieces, cells
from exactrec.writing.plots.canvas import BY_SIZE, Array, Frame, floats, legend_below
from exactrec.writing.plots.look import Look

KINDS = ("vertex", "edge", "triangle", "tetrahedron")


def frame_of(T: Geometry) -> Frame:
    return Frame(T.vertices, flat=T.k < T.n)


def parts(
    T: Geometry, frame: Frame, window: Matrix, *cuts: list[int]
) -> Iterator[tuple[Pieces, Polytope, Array]]:
    """Each cell's part of the simplex with the columns (1, t) of `window`, and its corners."""
    for cell in cells(T):
        rows = (cell.inequalities @ frame.chart @ window).rows()
        part = Polytope(rows + [tuple(map(fmpq, cut)) for cut in cuts])
        if part.simplices():
            yield cell, part, floats((matrix(part.corners) @ window.transpose()).rows())[:, 1:]


def own_window(T: Geometry, frame: Frame) -> Matrix:
    return matrix((fmpq(1), *frame.exact(v)) for v in T.vertices).transpose()


def around(points: Array) -> Array:
    """The corners of a convex polygon, in the plane or in space, in cyclic order."""
    centered = points - points.mean(axis=0)
    plane = centered @ np.linalg.svd(centered)[2][:2].T
    return points[np.argsort(np.arctan2(plane[:, 1], plane[:, 0]))]


def heights(form: Matrix, frame: Frame, points: Array, degree: int = 2) -> Array:
    local = floats((frame.chart.transpose() @ form @ frame.chart * frame.unit ** (-degree)).rows())
    lifted = np.column_stack([np.ones(len(points)), points])
    return np.asarray(((lifted @ local) * lifted).sum(axis=1))


def mesh(corners: Array, steps: int) -> tuple[Array, list[tuple[int, int, int]]]:
    """A triangle cut into steps^2 smaller ones."""
    number = {
        (i, j): m
        for m, (i, j) in enumerate((i, j) for i in range(steps + 1) for j in range(steps + 1 - i))
    }
    weights = np.array([(steps - i - j, i, j) for i, j in number]) / steps
    up = [(m, number[i + 1, j], number[i, j + 1]) for (i, j), m in number.items() if i + j < steps]
    down = [
        (number[i + 1, j], number[i + 1, j + 1], number[i, j + 1])
        for i, j in number
        if i + j < steps - 1
    ]
    return weights @ corners, up + down


def name(cell: Pieces) -> str:
    return "{" + ",".join(map(str, cell.face)) + "}"


def legend(axes: Any, look: Look, k: int) -> None:
    kinds = zip(KINDS[: k + 1], BY_SIZE, strict=False)
    patches = [Patch(facecolor=colour, alpha=0.7, label=f"{kind} cell") for kind, colour in kinds]
    legend_below(axes, look, patches)
