"""What a user may choose about any picture. This needs no matplotlib."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from exactrec.errors import InputError


class Look(NamedTuple):
    ax: Any = None  # the axes to draw on, in place of a new figure
    title: str | None = None
    view: tuple[float, float] | None = None  # elevation and azimuth, in degrees
    size: tuple[float, float] | None = None  # in inches

    def checked(self, in_space: bool) -> Look:
        view, size = _pair(self.view, "view", -360, 360), _pair(self.size, "size", 1, 50)
        if view and not in_space:
            raise InputError("a view is for a surface or a tetrahedron")
        if size and self.ax is not None:
            raise InputError("with ax, the size is that of your figure")
        if self.ax is not None and not hasattr(self.ax, "add_patch"):
            raise InputError("ax must be one matplotlib Axes")
        return self._replace(view=view, size=size)


def _pair(given: Any, what: str, least: int, most: int) -> tuple[float, float] | None:
    if given is None:
        return None
    try:
        first, second = map(float, given.split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError):
        first = second = math.nan
    if not (least <= first <= most and least <= second <= most):
        raise InputError(f"the {what} must be two numbers from {least} to {most}")
    return first, second
