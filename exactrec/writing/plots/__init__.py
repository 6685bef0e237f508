"""Pictures. They are drawn from exact corners and pieces, and decide nothing."""

from __future__ import annotations

import importlib.util
import io
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flint import fmpq

from exactrec.analysis.envelopes import Band
from exactrec.analysis.rounding import RoundedBand
from exactrec.errors import InputError, quoted
from exactrec.geometry.simplex import Geometry
from exactrec.writing.files import FilePath, write_file
from exactrec.writing.formulas import Data
from exactrec.writing.plots.look import Look

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Target = FilePath | None

# Without dates, the same picture is the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def available() -> bool:
    return importlib.util.find_spec("matplotlib") is not None


def _format(path: Target) -> str:
    if not available():
        raise InputError(
            'plots need matplotlib: install the extra "plot" (pip install ".[plot]" in the '
            "exactrec folder), or pip install matplotlib"
        )
    suffix = Path(path or "x.png").suffix.lower()[1:]
    if suffix not in _METADATA:
        raise InputError(f"{quoted(str(path))} must end in .png, .svg or .pdf")
    return suffix


def _draw(
    path: Target, look: Look, draw: Callable[..., Any], *on: Any, space: bool = False
) -> Figure:
    """`draw` returns the axes that bear the title."""
    import matplotlib

    from exactrec.writing.plots.canvas import SAVING, set_title

    look = look.checked(space)
    try:
        axes = draw(*on, look)
    except OverflowError:
        raise InputError("the numbers are too far apart in size to be drawn") from None
    if look.title is not None:
        set_title(axes, look.title)
    figure: Figure = axes.figure.figure  # the whole, if the axes lie in a subfigure
    if path is not None:
        picture, kind = io.BytesIO(), _format(path)  # matplotlib mishandles a write that fails
        cropped = None if look.size else "tight"
        with matplotlib.rc_context(SAVING):
            figure.savefig(
                picture, format=kind, dpi=130, bbox_inches=cropped, metadata=_METADATA[kind]
            )
        write_file(path, picture.getvalue())
    return figure


def simplex_figure(
    T: Geometry, path: Target, surface: str | None, data: Data | None, look: Look
) -> Figure:
    _format(path)
    T.require_numbers("a plot")
    from exactrec.writing.plots import intervals, solids, triangles

    if T.k > 3 or (T.k == 3 and surface):
        raise InputError("plot draws the cells up to dimension 3, and graphs up to dimension 2")
    if T.k == 1:
        return _draw(path, look, intervals.interval, T, data)
    if surface == "recovery" and data is None:
        raise InputError("the graph of p_f needs values and gradients")
    if surface:
        return _draw(path, look, solids.surface, T, data, space=True)
    return _draw(
        path, look, triangles.triangle if T.k == 2 else solids.tetrahedron, T, space=T.k > 2
    )


def difference_figure(
    T: Geometry, path: Target, data: Data, function: Any, L: fmpq, look: Look
) -> Figure:
    _format(path)
    T.require_numbers("a plot")
    from exactrec.writing.plots import differences

    if T.k > 2:
        raise InputError("plot draws f - p_f over an interval or a triangle only")
    return _draw(path, look, differences.difference, T, data, function, L)


def reach_figure(T: Geometry, path: Target, look: Look) -> Figure:
    _format(path)
    T.require_numbers("a plot")
    from exactrec.writing.plots import triangles

    if T.k != 2:
        raise InputError("plot draws the reach of a triangle only; admissible --reach lists others")
    return _draw(path, look, triangles.reach_of_triangle, T)


def band_figure(band: Band | RoundedBand, path: Target, look: Look) -> Figure:
    _format(path)
    from exactrec.writing.plots import bands

    n = len(band.samples[0].node)
    if n > 2:
        raise InputError(f"plot draws samples on a line or in the plane, not in R^{n}")
    return _draw(path, look, bands.on_line if n == 1 else bands.in_plane, band)
