"""An interval's graphs, a triangle's cells and surfaces, and a tetrahedron pulled apart."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from flint import fmpq
from matplotlib.patches import Patch, Polygon
from matplotlib.patheffects import withStroke
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from exactrec.analysis.converse import witness
from exactrec.analysis.reach import reach
from exactrec.arithmetic.matrices import Matrix, matrix
from exactrec.arithmetic.rationals import dot, minus
from exactrec.geometry.polytopes import Polytope
from exactrec.geometry.simplex import Geometry
from exactrec.splines.cells import Pieces, cells, recovered
from exactrec.writing.formulas import Data
from exactrec.writing.plots.canvas import (
    BLUE,
    BY_SIZE,
    ORANGE,
    RED,
    Array,
    Frame,
    floats,
    picture,
    rational,
)

_HALO = [withStroke(linewidth=3, foreground="white")]


def _frame(T: Geometry) -> Frame:
    return Frame(T.vertices, flat=T.k < T.n)


def _parts(
    T: Geometry, frame: Frame, window: Matrix, *cuts: list[int]
) -> Iterator[tuple[Pieces, Polytope, Array]]:
    """Each cell's part of the simplex with the columns (1, t) of `window`, and its corners."""
    for cell in cells(T):
        rows = (cell.inequalities @ frame.chart @ window).rows()
        part = Polytope(rows + [tuple(map(fmpq, cut)) for cut in cuts])
        if part.simplices():
            yield cell, part, floats((matrix(part.corners) @ window.transpose()).rows())[:, 1:]


def _own_window(T: Geometry, frame: Frame) -> Matrix:
    return matrix((fmpq(1), *frame.exact(v)) for v in T.vertices).transpose()


def _around(points: Array) -> Array:
    """The corners of a convex polygon, in the plane or in space, in cyclic order."""
    centered = points - points.mean(axis=0)
    plane = centered @ np.linalg.svd(centered)[2][:2].T
    return points[np.argsort(np.arctan2(plane[:, 1], plane[:, 0]))]


def _heights(form: Matrix, frame: Frame, points: Array, degree: int = 2) -> Array:
    local = floats((frame.chart.transpose() @ form @ frame.chart * frame.unit ** (-degree)).rows())
    lifted = np.column_stack([np.ones(len(points)), points])
    return np.asarray(((lifted @ local) * lifted).sum(axis=1))


def _mesh(corners: Array, steps: int) -> tuple[Array, list[tuple[int, int, int]]]:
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


def _name(cell: Pieces) -> str:
    return "{" + ",".join(map(str, cell.face)) + "}"


def _legend(figure: Any, k: int) -> None:
    names = ["vertex", "edge", "triangle", "tetrahedron"][: k + 1]
    patches = [
        Patch(facecolor=c, alpha=0.7, label=f"{name} cell")
        for name, c in zip(names, BY_SIZE, strict=False)
    ]
    patches += figure.axes[0].get_legend_handles_labels()[0]
    figure.legend(handles=patches, loc="outside lower center", ncols=len(patches), frameon=False)


def interval(T: Geometry, data: Data | None) -> Any:
    frame, figure = _frame(T), picture(6.4, 6.4 if data else 7.6)
    top, *lower = figure.subplots(2 if data else 3, sharex=True)
    zero, along = (fmpq(0),) * T.n, frame.axes[0]
    for cell, _, ends in _parts(T, frame, _own_window(T, frame)):
        t = np.linspace(ends.min(), ends.max(), 60)[:, None]
        colour, first = BY_SIZE[len(cell.face) - 1], cell.face == (0,)
        top.plot(t, _heights(cell.error, frame, t), color="black")
        top.fill_between(
            t[:, 0], _heights(cell.error, frame, t), color=colour, alpha=0.5, linewidth=0
        )
        top.text(
            t.mean(), 0.93, f"cell {_name(cell)}", ha="center", transform=top.get_xaxis_transform()
        )
        if data:
            lower[0].plot(
                t,
                _heights(recovered(T, cell, data.values, matrix(data.gradients)), frame, t, 0),
                color=BLUE,
            )
            continue
        for i, (shade, style) in enumerate([(BLUE, "-"), (RED, "--")]):
            value = recovered(T, cell, [fmpq(int(i == m)) for m in (0, 1)], matrix([zero, zero]))
            slope = recovered(
                T, cell, [fmpq(0)] * 2, matrix(along if i == m else zero for m in (0, 1))
            )
            lower[0].plot(
                t, _heights(value, frame, t, 0), style, color=shade, label=f"$f(v_{i})$" * first
            )
            lower[1].plot(
                t, _heights(slope, frame, t, 1), style, color=shade, label=f"$f'(v_{i})$" * first
            )
    top.margins(y=0.2)
    top.set(
        ylim=(0, None),
        ylabel=frame.scaled("E", 2),
        title="The error $E$ and the optimal method $p_f$",
    )
    if data:
        lower[0].plot(frame.place(T.vertices), floats([data.values])[0], "o", color="black")
        lower[0].set_ylabel("$p_f$")
    else:
        lower[0].legend(title="the factor of", loc="center left")
        lower[1].legend(title="the factor of", loc="lower left")
        lower[0].set_ylabel("$p_f$")
        lower[1].set_ylabel(frame.scaled("p_f", 1))
    lower[-1].set_xlabel(frame.label(0))
    return figure


def _mark(axes: Any, point: Array, label: str, away: Array) -> None:
    offset = 11 * away / (np.hypot(*away) or 1)
    axes.plot(*point, "o", color="black", markersize=4, zorder=5)
    axes.annotate(
        label,
        point,
        offset,
        textcoords="offset points",
        ha="center",
        va="center",
        path_effects=_HALO,
        zorder=6,
    )


def _paint_cells(axes: Any, T: Geometry, frame: Frame, window: Matrix, levels: Array) -> None:
    """The cells within the rectangle that is half of the window, under the contours of E."""
    v = frame.place(T.vertices)
    outline = np.vstack([np.linspace(v[i - 1], v[i], 20) for i in range(3)])
    crowd = np.vstack([outline, frame.place([T.center])]) if _near(T) else outline
    points: list[Array] = []
    heights, triangles = [], []
    for cell, part, corners in _parts(T, frame, window, [1, -1, 1], [1, 1, -1]):
        ring, colour = _around(corners), BY_SIZE[len(cell.face) - 1]
        axes.add_patch(Polygon(ring, facecolor=colour, alpha=0.38, linewidth=0))
        axes.add_patch(Polygon(ring, fill=False, edgecolor="white", linewidth=1.6, zorder=2))
        spots = 0.55 * ring.mean(axis=0) + 0.45 * ring
        spot = spots[np.argmax(np.linalg.norm(spots[:, None] - crowd, axis=2).min(axis=1))]
        axes.text(*spot, _name(cell), ha="center", va="center", path_effects=_HALO, zorder=6)
        for simplex in part.simplices():
            mesh, small = _mesh(corners[list(simplex)], 30)
            triangles.append(np.array(small) + sum(map(len, points)))
            points.append(mesh)
            heights.append(_heights(cell.error, frame, mesh))
    mesh_data = (*np.vstack(points).T, np.vstack(triangles), np.concatenate(heights))
    contours = axes.tricontour(*mesh_data, levels, colors="0.42", linewidths=0.6)
    axes.clabel(contours, fontsize=7, fmt="%g")


def _longest_squared(T: Geometry) -> fmpq:
    return max(dot(minus(a, b), minus(a, b)) for a, b in combinations(T.vertices, 2))


def _near(T: Geometry) -> bool:
    """Whether c and U fit in one picture with T."""
    return T.radius_squared <= 4 * _longest_squared(T)


def triangle(T: Geometry) -> Any:
    frame, near = _frame(T), _near(T)
    v = frame.place(T.vertices)
    shown = np.vstack([v, frame.place([T.center])]) if near else v
    margin = 0.24 * np.ptp(shown, axis=0).max()
    low, high = shown.min(axis=0) - margin, shown.max(axis=0) + margin
    (x, y), (width, height) = map(rational, low), map(rational, high - low)
    window = matrix([[1, 1, 1], [x, x + 2 * width, x], [y, y, y + 2 * height]])
    figure = picture(6.6, min(8.5, 1.1 + 5.9 * float(height / width)))
    axes = figure.subplots()
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    scale = floats([[min(T.radius_squared, _longest_squared(T) / 3) / frame.unit**2]])[0, 0] / 16
    levels = np.unique([float(f"{scale * step:.2g}") for step in (1, 2.2, 3.5, 6, 10)])
    _paint_cells(axes, T, frame, window, levels)
    axes.add_patch(Polygon(v, fill=False, linewidth=1.8, zorder=4, label="$T$"))
    for i, vertex in enumerate(v):
        _mark(axes, vertex, f"$v_{i}$", vertex - v.mean(axis=0))
    if near:
        inner = frame.place(T.inner)
        axes.add_patch(Polygon(inner, fill=False, linestyle="--", zorder=4, label="$U$"))
        _mark(axes, shown[-1], "$c$", np.array([1.0, -0.3]))
    title = f"Cells, and contours of {frame.scaled('E', 2)}"
    title += ", in the triangle's plane" * frame.flat + "\n($c$ lies far outside)" * (not near)
    axes.set(xlabel=frame.label(0), ylabel=frame.label(1), title=title)
    _legend(figure, 2)
    return figure


def reach_of_triangle(T: Geometry) -> Any:
    frame = _frame(T)
    v, ring = frame.place(T.vertices), _around(frame.place(reach(T)))
    width, height = np.ptp(ring, axis=0)
    figure = picture(6.6, min(8, 2.2 + 5 * height / width))
    axes = figure.subplots()
    axes.add_patch(Polygon(ring, facecolor=ORANGE, alpha=0.35, linewidth=0, label="the reach"))
    axes.add_patch(Polygon(v, facecolor="#CFE8F7", edgecolor="black", linewidth=1.6, label="$T$"))
    for i, vertex in enumerate(v):
        _mark(axes, vertex, f"$v_{i}$", vertex - v.mean(axis=0))
    title = "$T$ is admissible for itself: it is its own reach"
    if T.offending_face:
        escape = witness(T, T.offending_face)
        x, key = frame.place([escape.at, escape.key_point])
        path = np.array([x, key, v[escape.vertex]])
        axes.plot(*path.T, "--", color=RED, linewidth=1.2, label="where Taylor's bound needs $f$")
        _mark(axes, x, "$x$", x - key)
        _mark(axes, key, f"$q_{escape.vertex}$", key - v.mean(axis=0))
        title = f"$x$ is in $T$, but its key point $q_{escape.vertex}$ is not"
    margin = 0.1 * max(width, height)
    (left, bottom), (right, top) = ring.min(axis=0) - margin, ring.max(axis=0) + margin
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.set(xlabel=frame.label(0), ylabel=frame.label(1), title=title)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def _space(frame: Frame, title: str) -> tuple[Any, Any]:
    figure = picture(7, 6.2)
    axes = figure.add_subplot(projection="3d")
    axes.set(xlabel=frame.label(0), ylabel=frame.label(1), title=title)
    return figure, axes


def surface(T: Geometry, data: Data | None) -> Any:
    frame = _frame(T)
    figure, axes = _space(
        frame, "The recovery spline $p_f$ over $T$" if data else "The error $E$ over $T$"
    )
    faces, colours = [], []
    for cell, part, corners in _parts(T, frame, _own_window(T, frame)):
        form = recovered(T, cell, data.values, matrix(data.gradients)) if data else cell.error
        for simplex in part.simplices():
            mesh, small = _mesh(corners[list(simplex)], 14)
            graph = np.column_stack([mesh, _heights(form, frame, mesh, 0 if data else 2)])
            faces += [
                graph[list(t)][:: 1 if np.linalg.det(mesh[list(t[1:])] - mesh[t[0]]) > 0 else -1]
                for t in small
            ]
            colours += [BY_SIZE[len(cell.face) - 1]] * len(small)
    axes.add_collection3d(
        Poly3DCollection(faces, facecolors=colours, edgecolors=colours, linewidths=0.3, shade=True)
    )
    everything = np.vstack(faces)
    axes.auto_scale_xyz(*everything.T)
    floor = everything[:, 2].min()
    axes.plot(*frame.place(T.vertices)[[0, 1, 2, 0]].T, floor, color="0.3", linewidth=0.8)
    axes.set_zlabel("$p_f$" if data else frame.scaled("E", 2))
    axes.set_box_aspect((4, 4, 2.6), zoom=0.92)
    _legend(figure, 2)
    return figure


def tetrahedron(T: Geometry) -> Any:
    frame = _frame(T)
    figure, axes = _space(frame, "The cells within $T$, pulled apart")
    v = frame.place(T.vertices)
    faces, colours = [], []
    for cell, part, corners in _parts(T, frame, _own_window(T, frame)):
        moved = corners + 1.5 * (corners.mean(axis=0) - v.mean(axis=0))
        for facet in part.facets():
            ring = _around(moved[sorted(facet)])
            outward = np.linalg.det(ring[:3] - moved.mean(axis=0)) > 0  # the shading needs it
            faces.append(ring[:: 1 if outward else -1])
            colours.append(BY_SIZE[len(cell.face) - 1])
        if len(cell.face) == 1:
            tip = 1.2 * v[cell.face[0]] - 0.2 * v.mean(axis=0) + (moved - corners)[0]
            axes.text(
                *tip,
                f"$v_{cell.face[0]}$",
                path_effects=_HALO,
                zorder=99,
                size=12,
                ha="center",
                va="center",
            )
    axes.add_collection3d(
        Poly3DCollection(faces, facecolors=colours, edgecolors="0.15", linewidths=0.5, shade=True)
    )
    everything = np.vstack(faces)
    axes.auto_scale_xyz(*everything.T)
    extent = np.ptp(everything, axis=0)
    axes.set_box_aspect(np.maximum(extent, extent.max() / 20), zoom=1.15)
    axes.view_init(20, -52)
    axes.set_axis_off()
    _legend(figure, 3)
    return figure
