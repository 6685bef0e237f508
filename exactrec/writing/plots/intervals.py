"""An interval's E, above p_f or the factors of the data in it."""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import fmpq

from exactrec.arithmetic.matrices import matrix
from exactrec.geometry.simplex import Geometry
from exactrec.splines.cells import recovered
from exactrec.writing.formulas import Data
from exactrec.writing.plots.canvas import BLUE, BY_SIZE, RED, floats, panels
from exactrec.writing.plots.look import Look
from exactrec.writing.plots.parts import frame_of, heights, name, own_window, parts


def interval(T: Geometry, data: Data | None, look: Look) -> Any:
    frame = frame_of(T)
    top, *lower = panels(look, 6.4, 5.6 if data else 7, rows=2 if data else 3, main=bool(data))
    zero, along = (fmpq(0),) * T.n, frame.axes[0]
    for cell, _, ends in parts(T, frame, own_window(T, frame)):
        t = np.linspace(ends.min(), ends.max(), 60)[:, None]
        colour, first = BY_SIZE[len(cell.face) - 1], cell.face == (0,)
        top.plot(t, heights(cell.error, frame, t), color="black")
        top.fill_between(
            t[:, 0], heights(cell.error, frame, t), color=colour, alpha=0.5, linewidth=0
        )
        top.text(
            t.mean(),
            0.96,
            f"cell {name(cell)}",
            ha="center",
            va="top",
            size="small",
            transform=top.get_xaxis_transform(),
        )
        if data:
            lower[0].plot(
                t,
                heights(recovered(T, cell, data.values, matrix(data.gradients)), frame, t, 0),
                color=BLUE,
            )
            continue
        for i, (shade, style) in enumerate([(BLUE, "-"), (RED, "--")]):
            value = recovered(T, cell, [fmpq(int(i == m)) for m in (0, 1)], matrix([zero, zero]))
            slope = recovered(
                T, cell, [fmpq(0)] * 2, matrix(along if i == m else zero for m in (0, 1))
            )
            lower[0].plot(
                t, heights(value, frame, t, 0), style, color=shade, label=f"$f(v_{i})$" * first
            )
            lower[1].plot(
                t, heights(slope, frame, t, 1), style, color=shade, label=f"$f'(v_{i})$" * first
            )
    top.margins(y=0.3)
    top.set(
        ylim=(0, None),
        ylabel=frame.scaled("E", 2),
        title="The error $E$" + " and the optimal method $p_f$" * (look.ax is None),
    )
    if data:
        lower[0].plot(frame.place(T.vertices), floats([data.values])[0], "o", color="black")
        lower[0].set_ylabel("$p_f$")
    else:
        beside = {
            "loc": "center left",
            "bbox_to_anchor": (1, 0.5),
            "frameon": False,
            "fontsize": "small",
        }
        lower[0].legend(title="the factor of", **beside)
        lower[1].legend(**beside)
        lower[0].set_ylabel("$p_f$")
        lower[1].set_ylabel(frame.scaled("p_f", 1))
    (look.ax or lower[-1]).set_xlabel(frame.label(0))
    return look.ax or top
