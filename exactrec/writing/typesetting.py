"""How wide LaTeX sets a formula, and where to break it. Widths are generous, and in ems."""

from __future__ import annotations

import re

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_PART = re.compile(rf"\\t?frac{_GROUP}{_GROUP}|[_^](?:{_GROUP}|(\w))|\\[a-zA-Z]+|\\?.")
_WIDTHS = {
    **dict.fromkeys("+-", 1.23),
    **dict.fromkeys(["<", ">", "=", r"\le", r"\ge", r"\approx"], 1.34),
    **dict.fromkeys([*"(),./", r"\ ", r"\lvert", r"\rvert"], 0.46),
    **dict.fromkeys(
        [*" {}", r"\bigl", r"\bigr", r"\allowbreak", r"\mathcal", r"\text", r"\mathit"], 0
    ),
    **dict.fromkeys([*"0123456789", r"\{", r"\}"], 0.5),
    **{r"\quad": 1, r"\qquad": 2, r"\sqrt": 0.9, r"\cdot": 0.75, "m": 0.9, "w": 0.75},
}


def width(text: str) -> float:
    total = 0.0
    for part in _PART.finditer(text):
        if part[1] is not None:
            total += 0.75 * max(width(part[1]), width(part[2])) + 0.3
        elif script := part[3] or part[4]:
            total += 0.75 * width(script) + 0.05
        else:
            total += _WIDTHS.get(part[0], 1.05 if part[0].isupper() else 0.6)
    return total


def packed(pieces: list[str], room: float, glue: str) -> list[str]:
    """As few lines as hold the pieces in order. A piece that is too wide gets a line to itself."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if width(lines[-1] + glue + piece) > room:
            lines.append(piece)
        else:
            lines[-1] += glue + piece
    return lines


def broken(expression: str, room: float) -> list[str]:
    """At the signs outside brackets; a summand that is too wide, at all its signs."""
    summands: list[list[str]] = []
    depth = 0
    for piece in re.split(r" (?=[-+] )", expression):
        if depth == 0:
            summands.append([])
        summands[-1].append(piece)
        depth += piece.count("(") - piece.count(")")
    return packed([line for parts in summands for line in packed(parts, room, " ")], room, " ")
