"""Pictures. They are drawn from exact corners and pieces, and decide nothing."""

from __future__ import annotations

import importlib.util
import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flint import fmpq

from exactrec.analysis.envelopes import Band
from exactrec.analysis.rounding import RoundedBand
from exactrec.errors import InputError, quoted
from exactrec.geometry.simplex import Geometry
from exactrec.writing.files import FilePath, write_file
from exactrec.writing.formulas import Data

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Target = FilePath | None

# Without dates, the same picture is the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def _format(path: Target) -> str:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError(
            'plots need matplotlib: install the extra "plot" (pip install ".[plot]" in the '
            "exactrec folder), or pip install matplotlib"
        )
    suffix = Path(path or "x.png").suffix.lower()[1:]
    if suffix not in _METADATA:
        raise InputError(f"{quoted(str(path))} must end in .png, .svg or .pdf")
    return suffix


def _draw(path: Target, draw: Any, *arguments: Any) -> Figure:
    import matplotlib

    try:
        figure: Figure = draw(*arguments)
    except OverflowError:
        raise InputError("the numbers are too far apart in size to be drawn") from None
    if path is not None:
        picture, kind = io.BytesIO(), _format(path)  # matplotlib mishandles a write that fails
        with matplotlib.rc_context({"svg.hashsalt": "exactrec"}):
            figure.savefig(
                picture, format=kind, dpi=130, bbox_inches="tight", metadata=_METADATA[kind]
            )
        write_file(path, picture.getvalue())
    return figure


def simplex_figure(T: Geometry, path: Target, surface: str | None, data: Data | None) -> Figure:
    _format(path)
    T.require_numbers("a plot")
    from exactrec.writing.plots import simplices

    if T.k > 3 or (T.k == 3 and surface):
        raise InputError("plot draws the cells up to dimension 3, and graphs up to dimension 2")
    if T.k == 1:
        return _draw(path, simplices.interval, T, data)
    if surface == "recovery" and data is None:
        raise InputError("the graph of p_f needs values and gradients")
    if surface:
        return _draw(path, simplices.surface, T, data if surface == "recovery" else None)
    return _draw(path, simplices.triangle if T.k == 2 else simplices.tetrahedron, T)


def difference_figure(T: Geometry, path: Target, data: Data, function: Any, L: fmpq) -> Figure:
    _format(path)
    T.require_numbers("a plot")
    from exactrec.writing.plots import differences

    if T.k > 2:
        raise InputError("plot draws f - p_f over an interval or a triangle only")
    return _draw(path, differences.difference, T, data, function, L)


def reach_figure(T: Geometry, path: Target) -> Figure:
    _format(path)
    T.require_numbers("a plot")
    from exactrec.writing.plots import simplices

    if T.k != 2:
        raise InputError("plot draws the reach of a triangle only; admissible --reach lists others")
    return _draw(path, simplices.reach_of_triangle, T)


def band_figure(band: Band | RoundedBand, path: Target) -> Figure:
    _format(path)
    from exactrec.writing.plots import bands

    n = len(band.samples[0].node)
    if n > 2:
        raise InputError(f"plot draws samples on a line or in the plane, not in R^{n}")
    return _draw(path, bands.on_line if n == 1 else bands.in_plane, band)
