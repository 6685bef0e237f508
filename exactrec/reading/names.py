"""What the name of a column means."""

from __future__ import annotations

import re
from typing import NamedTuple

_AXIS = r"([xyzw]|x?[0-9]{1,3})"
_LABEL = re.compile(
    r"|#|i|n|no|nr|num|number|idx|index|row|unnamed[0-9]*"
    r"|(vertex|point|node|sample|corner)?(id|name|label|no|number|index)?"
)
_VALUE = re.compile(r"f|fx|f(xy|xyz)|val|values?|fval|fvalue|function|functionvalue")
_GRADIENT = re.compile(rf"(?:g|grad|gradient|gradf|df|dfd|d[uyz]d|f|d|u(?=[xyz])){_AXIS}")
_DERIVATIVE = re.compile(r"g|grad|gradient|df|dy|[fy]'|fprime|derivative|slope")


class Meaning(NamedTuple):
    role: str  # "label", "x", "f", "g", "a" (a domain's coefficient) or "unknown"
    axis: str = ""


def meaning(name: str) -> Meaning:
    """Letter case, spaces, underscores, units in brackets and arguments do not matter."""
    text = re.sub(r"[\[(]([0-9]+)[\])]", r"\1", name.lower().replace("\u2202", "d"))
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\s_/.:\"-]", "", text[:200])
    if _LABEL.fullmatch(text):
        return Meaning("label")
    if match := re.fullmatch(
        r"(?:coord(?:inate)?|pos)?([xyzw]|x[0-9]{1,3})(?:coord(?:inate)?)?", text
    ):
        return Meaning("x", match[1].removeprefix("x") or "x")
    if match := _GRADIENT.fullmatch(text):
        return Meaning("g", match[1].removeprefix("x") or "x")
    if _VALUE.fullmatch(text):
        return Meaning("f")
    if _DERIVATIVE.fullmatch(text):
        return Meaning("g", "x")
    if match := re.fullmatch(r"a([0-9]{1,3})", text):
        return Meaning("a", match[1])
    return Meaning("unknown")


def with_usual_letters(names: list[str]) -> list[str]:
    """In a table of data, t is the coordinate if no other is, and u the value."""
    roles = {meaning(name).role for name in names}
    if "x" not in roles:
        names = [re.sub(r"(?i)^t\b|(?<=[d_])t\b", "x", name) for name in names]
    if "f" not in roles and "g" in {meaning(name).role for name in names}:
        names = [re.sub(r"(?i)^u\b", "f", name) for name in names]
    return names


def in_order(axes: dict[int, str]) -> list[int] | None:
    """The columns by axis, if the axes are x, y, ... or are numbered from 0 or 1 without gaps."""
    size = len(axes)
    for expected in ("xyzw"[:size], map(str, range(size)), map(str, range(1, size + 1))):
        names = list(expected)
        if sorted(names) == sorted(axes.values()):
            return sorted(axes, key=lambda column: names.index(axes[column]))
    return None
