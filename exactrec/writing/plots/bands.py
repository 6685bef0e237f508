"""What samples allow: the band on a line, and its width in the plane."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.colors import BoundaryNorm

from exactrec.analysis.envelopes import Band
from exactrec.analysis.rounding import RoundedBand
from exactrec.arithmetic.rationals import decimal
from exactrec.writing.plots.canvas import (
    BLUE,
    ORANGE,
    SKY,
    Array,
    Frame,
    floats,
    legend_below,
    panels,
)
from exactrec.writing.plots.look import Look
from exactrec.writing.plots.sketch import Sketch


def _window(band: Band | RoundedBand) -> tuple[Frame, Array, Array, Array]:
    nodes = [sample.node for sample in band.samples]
    frame = Frame(nodes)
    places = frame.place(nodes)
    margin = 0.07 * np.ptp(places, axis=0).max() or 1
    return frame, places, places.min(axis=0) - margin, places.max(axis=0) + margin


def on_line(band: Band | RoundedBand, look: Look) -> Any:
    frame, places, low, high = _window(band)
    t = np.union1d(np.linspace(low[0], high[0], 1000), places if len(places) < 1000 else [])
    value, error, lower, upper = Sketch(band, frame).curves(t[:, None])
    sharp = isinstance(band, Band)
    (axes,) = panels(look, 7, 4.4)
    axes.fill_between(
        t,
        lower,
        upper,
        color=SKY,
        alpha=0.55,
        linewidth=0,
        label="all that the data allow" if sharp else "guaranteed bounds",
    )
    axes.plot(t, value, color=BLUE, label="optimal " * sharp + "linear estimate")
    axes.plot(t, value - error, "--", color=ORANGE, linewidth=1, label=r"estimate $\pm$ error")
    axes.plot(t, value + error, "--", color=ORANGE, linewidth=1)
    axes.plot(
        places,
        floats([[s.value for s in band.samples]])[0],
        "o",
        color="black",
        markersize=4,
        label="samples",
    )
    axes.set(
        xlabel=frame.label(0),
        ylabel="$f$",
        title=f"Bounds on $f$, assuming $L$ = {decimal(band.lipschitz)}",
    )
    legend_below(axes, look)
    return axes


def in_plane(band: Band | RoundedBand, look: Look) -> Any:
    frame, places, low, high = _window(band)
    s, t = np.linspace(low, high, 81).T
    width = (
        Sketch(band, frame)
        .width(np.stack(np.meshgrid(s, t), axis=-1).reshape(-1, 2))
        .reshape(81, 81)
    )
    (axes,) = panels(look, 7, 5.6)
    # The width grows quadratically away from the nodes, so the levels do too.
    levels = (width.max() or 1) * np.linspace(0, 1, 15) ** 2
    filled = axes.contourf(s, t, width, levels, cmap="cividis", norm=BoundaryNorm(levels, 256))
    axes.figure.colorbar(filled, ax=axes, label="upper $-$ lower", format="%.2g", shrink=0.8)
    axes.plot(
        *places.T,
        "o",
        color="white",
        markeredgecolor="black",
        markersize=6 if len(places) < 200 else 2.5,
    )
    axes.set(xlabel=frame.label(0), ylabel=frame.label(1), aspect="equal")
    axes.set_title(f"The width of the band, assuming $L$ = {decimal(band.lipschitz)}")
    return axes
