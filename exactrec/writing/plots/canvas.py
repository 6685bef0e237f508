"""Colours, figures, and the exact change to coordinates that floats can draw."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq
from matplotlib import rc_context
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from exactrec.arithmetic.matrices import Matrix, matrix
from exactrec.arithmetic.rationals import Vector, decimal, dot, fraction, minus, near
from exactrec.arithmetic.surds import root_below
from exactrec.errors import InputError, quoted
from exactrec.writing.plots.look import Look

Array = NDArray[np.float64]

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
SKY, ORANGE, GREEN = "#56B4E9", "#E69F00", "#009E73"
PURPLE, BLUE, RED = "#CC79A7", "#0072B2", "#D55E00"
BY_SIZE = (SKY, ORANGE, GREEN, PURPLE)  # of the face
HALO = [withStroke(linewidth=3, foreground="white")]
# Publishers refuse fonts of Type 3; and with a fixed salt the same picture is the same file.
SAVING: Any = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": "exactrec"}


class Picture(Figure):
    """A figure that a notebook shows although pyplot was never started."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with rc_context(SAVING):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def panels(
    look: Look,
    width: float,
    height: float,
    rows: int = 1,
    columns: int = 1,
    main: int = 0,
    projection: str | None = None,
) -> list[Any]:
    """The axes of a new figure. The user's own take the place of the `main` ones."""
    figure = Picture(figsize=look.size or (width, height), layout="constrained")
    options: Any = {"sharex": rows > 1, "subplot_kw": {"projection": projection}}
    found = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    if look.ax is not None:
        if (look.ax.name == "3d") != (projection == "3d"):
            raise InputError(
                f"this picture needs axes {'with' if projection else 'without'} projection='3d'"
            )
        found[main] = look.ax
    return found


def set_title(axes: Any, title: str) -> None:
    try:
        if is_math_text(title):
            MathTextParser("path").parse(title)
    except ValueError:
        raise InputError(f"matplotlib cannot set the title {quoted(title)}") from None
    axes.set_title(title)


def legend_below(axes: Any, look: Look, first: Sequence[Any] = ()) -> None:
    """On the user's axes it is theirs, and so can be moved or removed."""
    handles = [*first, *axes.get_legend_handles_labels()[0]]
    wide = look.ax is None and (look.size or (6,))[0] >= 6
    options = {"handles": handles, "ncols": 5 if wide else 2, "frameon": False, "fontsize": "small"}
    if look.ax is None:
        axes.figure.legend(loc="outside lower center", **options)
    else:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), **options)


def mark(axes: Any, point: Array, label: str, away: Array) -> None:
    offset = 11 * away / (np.hypot(*away) or 1)
    axes.plot(*point, "o", color="black", markersize=4, zorder=5)
    axes.annotate(
        label,
        point,
        offset,
        textcoords="offset points",
        ha="center",
        va="center",
        path_effects=HALO,
        zorder=6,
    )


def floats(rows: Sequence[Sequence[fmpq]]) -> Array:
    return np.array([[float(fraction(near(a))) for a in row] for row in rows])


def rational(value: float) -> fmpq:
    return fmpq(*float(value).as_integer_ratio())


class Frame:
    """x = origin + unit * sum of t_m axis_m, with orthonormal axes up to rounding.

    The user's own coordinates are kept when the points span their space and floats can hold them.
    """

    def __init__(self, points: Sequence[Vector], flat: bool = False) -> None:
        n, offsets = len(points[0]), [minus(p, points[0]) for p in points]
        size = max(abs(a) for offset in offsets for a in offset) or fmpq(1)
        self.exponent = decimal(size).adjusted()
        self.exponent *= abs(self.exponent) > 4
        self.unit = fmpq(10) ** self.exponent
        self.moved = flat or max(map(abs, points[0])) > 10**4 * size
        self.origin = points[0] if self.moved else (fmpq(0),) * n
        self.flat, self.axes = flat, [tuple(fmpq(int(m == a)) for m in range(n)) for a in range(n)]
        if flat:
            self.axes = []
            for edge in offsets[1:]:
                for axis in self.axes:
                    edge = minus(edge, [a * dot(edge, axis) / dot(axis, axis) for a in axis])
                length = root_below(dot(edge, edge))
                self.axes.append(tuple(a / length for a in edge))
        columns = [
            (fmpq(1), *self.origin),
            *((fmpq(0), *(self.unit * a for a in axis)) for axis in self.axes),
        ]
        self.chart: Matrix = matrix(columns).transpose()  # from (1, t) to (1, x)

    def exact(self, point: Vector) -> Vector:
        offset = minus(point, self.origin)
        return tuple(dot(offset, axis) / dot(axis, axis) / self.unit for axis in self.axes)

    def place(self, points: Sequence[Vector]) -> Array:
        return floats([self.exact(point) for point in points])

    def label(self, m: int) -> str:
        name = f"t_{m + 1}" if self.flat else f"(x - v_0)_{m + 1}" if self.moved else f"x_{m + 1}"
        return self.scaled(name, 1)

    def scaled(self, name: str, degree: int) -> str:
        return f"${name}" + (rf" \,/\, 10^{{{degree * self.exponent}}}$" if self.exponent else "$")
