"""A triangle in its plane: its cells under the contours of E, and its reach."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
from flint import fmpq
from matplotlib.patches import Polygon

from exactrec.analysis.converse import witness
from exactrec.analysis.reach import reach
from exactrec.arithmetic.matrices import Matrix, matrix
from exactrec.arithmetic.rationals import dot, minus
from exactrec.geometry.simplex import Geometry
from exactrec.writing.plots.canvas import (
    BY_SIZE,
    HALO,
    ORANGE,
    RED,
    Array,
    Frame,
    floats,
    legend_below,
    mark,
    panels,
    rational,
)
from exactrec.writing.plots.look import Look
from exactrec.writing.plots.parts import around, frame_of, heights, legend, mesh, name, parts


def _emptiest(spots: Array, crowd: list[Array]) -> Array:
    """The spot that is farthest from all that is drawn already. It joins the crowd."""
    gaps = np.linalg.norm(spots[:, None] - np.vstack(crowd), axis=2).min(axis=1)
    crowd.append(spots[np.argmax(gaps)])
    return crowd[-1]


def _round_levels(size: float) -> list[float]:
    """Four of 1, 2, 5, 10, ..., around this size."""
    start = int(np.floor(np.log10(size))) - 2
    series = [float(f"{digit}e{e}") for e in range(start, start + 5) for digit in (1, 2, 5)]
    below = int(np.searchsorted(series, 0.93 * size))
    return series[below - 2 : below + 2]


def _paint_cells(axes: Any, T: Geometry, frame: Frame, window: Matrix, levels: list[float]) -> None:
    """The cells within the rectangle that is half of the window, under the contours of E."""
    rings = [frame.place(T.vertices), *[frame.place(T.inner)] * _near(T)]
    crowd = [np.linspace(v[i - 1], v[i], 30) for v in rings for i in range(3)]
    crowd += [frame.place([T.center])] * _near(T)
    found = list(parts(T, frame, window, [1, -1, 1], [1, 1, -1]))
    points: list[Array] = []
    values, triangles = [], []
    for cell, part, corners in found:
        ring, colour = around(corners), BY_SIZE[len(cell.face) - 1]
        axes.add_patch(Polygon(ring, facecolor=colour, alpha=0.38, linewidth=0))
        axes.add_patch(Polygon(ring, fill=False, edgecolor="white", linewidth=1.6, zorder=2))
        crowd += [np.linspace(ring[i - 1], ring[i], 30) for i in range(len(ring))]
        for simplex in part.simplices():
            grid, small = mesh(corners[list(simplex)], 30)
            triangles.append(np.array(small) + sum(map(len, points)))
            points.append(grid)
            values.append(heights(cell.error, frame, grid))
    for cell, part, corners in found:
        spots = np.vstack([mesh(corners[list(simplex)], 12)[0] for simplex in part.simplices()])
        spot = _emptiest(spots, crowd)
        axes.text(*spot, name(cell), ha="center", va="center", path_effects=HALO, zorder=6)
    surface = (*np.vstack(points).T, np.vstack(triangles), np.concatenate(values))
    contours = axes.tricontour(*surface, levels, colors="0.42", linewidths=0.6)
    for level, path in zip(levels, contours.get_paths(), strict=True):
        if len(path.vertices):  # one label for each level
            style = {"size": 8, "color": "0.25", "ha": "center", "va": "center", "zorder": 5}
            axes.text(*_emptiest(path.vertices, crowd), f"{level:g}", path_effects=HALO, **style)


def _longest_squared(T: Geometry) -> fmpq:
    return max(dot(minus(a, b), minus(a, b)) for a, b in combinations(T.vertices, 2))


def _near(T: Geometry) -> bool:
    """Whether c and U fit in one picture with T."""
    return T.radius_squared <= 4 * _longest_squared(T)


def triangle(T: Geometry, look: Look) -> Any:
    frame, near = frame_of(T), _near(T)
    v = frame.place(T.vertices)
    shown = np.vstack([v, frame.place([T.center])]) if near else v
    margin = 0.24 * np.ptp(shown, axis=0).max()
    low, high = shown.min(axis=0) - margin, shown.max(axis=0) + margin
    (x, y), (width, height) = map(rational, low), map(rational, high - low)
    window = matrix([[1, 1, 1], [x, x + 2 * width, x], [y, y, y + 2 * height]])
    (axes,) = panels(look, 6.2, min(8.5, 1.2 + 5.5 * float(height / width)))
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    levels = _round_levels(
        floats([[min(T.radius_squared, _longest_squared(T) / 3) / frame.unit**2]])[0, 0] / 4
    )
    _paint_cells(axes, T, frame, window, levels)
    axes.add_patch(Polygon(v, fill=False, linewidth=1.8, zorder=4, label="$T$"))
    for i, vertex in enumerate(v):
        mark(axes, vertex, f"$v_{i}$", vertex - v.mean(axis=0))
    if near:
        inner = frame.place(T.inner)
        axes.add_patch(Polygon(inner, fill=False, linestyle="--", zorder=4, label="$U$"))
        mark(axes, shown[-1], "$c$", np.array([1.0, -0.3]))
    title = f"Cells, and contours of {frame.scaled('E', 2)}"
    title += ", in the triangle's plane" * frame.flat + "\n($c$ lies far outside)" * (not near)
    axes.set(xlabel=frame.label(0), ylabel=frame.label(1), title=title)
    legend(axes, look, 2)
    return axes


def reach_of_triangle(T: Geometry, look: Look) -> Any:
    frame = frame_of(T)
    v, ring = frame.place(T.vertices), around(frame.place(reach(T)))
    width, height = np.ptp(ring, axis=0)
    (axes,) = panels(look, 6.2, min(8, 2 + 4.8 * height / width))
    axes.add_patch(Polygon(ring, facecolor=ORANGE, alpha=0.35, linewidth=0, label="the reach"))
    axes.add_patch(Polygon(v, facecolor="#CFE8F7", edgecolor="black", linewidth=1.6, label="$T$"))
    for i, vertex in enumerate(v):
        mark(axes, vertex, f"$v_{i}$", vertex - v.mean(axis=0))
    title = "$T$ is admissible for itself: it is its own reach"
    if T.offending_face:
        escape = witness(T, T.offending_face)
        x, key = frame.place([escape.at, escape.key_point])
        path = np.array([x, key, v[escape.vertex]])
        axes.plot(*path.T, "--", color=RED, linewidth=1.2, label="where Taylor's bound needs $f$")
        mark(axes, x, "$x$", x - key)
        mark(axes, key, f"$q_{escape.vertex}$", key - v.mean(axis=0))
        title = f"$x$ is in $T$, but its key point $q_{escape.vertex}$ is not"
    margin = 0.1 * max(width, height)
    (left, bottom), (right, top) = ring.min(axis=0) - margin, ring.max(axis=0) + margin
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.set(xlabel=frame.label(0), ylabel=frame.label(1), title=title)
    legend_below(axes, look)
    return axes
