"""The pieces as tables of doubles, for the generated programs.

Each cell is expanded, exactly, about the double nearest to its first vertex, and only then
rounded; so a simplex far from the origin loses nothing. A program takes the cell whose least
inequality is largest, which gives every point a cell even when rounding leaves gaps at walls.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from exactrec.arithmetic.matrices import Matrix, lifted, matrix, square, unit_rows
from exactrec.arithmetic.rationals import Vector, exact, minus
from exactrec.errors import InputError
from exactrec.splines.cells import gradient, recovered, step_to_key_point
from exactrec.writing.formulas import Request

Rows = list[list[float]]

# The quantities that are one table's polynomial on each cell: their degree, and what they mean.
DIRECT = {
    "error": ("quadratic", "E, the error of the optimal method for a 1-Lipschitz gradient."),
    "gradient": ("affine", "The gradient of E."),
    "projection": ("affine", "phi, the nearest point of the inner simplex."),
    "recovery": ("quadratic", "p_f for the data above."),
}


class Tables(NamedTuple):
    faces: list[tuple[int, ...]]
    origins: Rows  # for each vertex, in the program's variables
    offsets: Rows  # (v_i - v_0)/2
    per_cell: dict[str, list[Rows]]  # acting on (1, variables - origin)


def _rounded(values: Matrix) -> Rows:
    denominator = int(values.denominator)
    try:
        return [[int(a) / denominator for a in row] for row in values.integers.tolist()]
    except OverflowError:
        raise InputError(
            "a coefficient is too large for double precision; rescale the input, "
            "or use an exact format such as sympy"
        ) from None


def _scaled(row: Vector) -> list[float]:
    """The inequality as about a distance from its wall, so that cells can be compared."""
    return _rounded(matrix([row]) / (max(map(abs, row[1:])) or row[0]))[0]


def tables(request: Request) -> Tables:
    T, wanted, size = request.T, request.quantities, len(request.variables)
    origins = [[0.0] * size] * (T.k + 1) if request.barycentric else _rounded(matrix(T.vertices))
    keep = unit_rows(range(1, size + 1), size + 1)
    charts = [
        request.chart
        @ (lifted([exact(Fraction(a)) for a in origin]) @ unit_rows([0], size + 1) + square(keep))
        for origin in origins
    ]
    faces = []
    per_cell: dict[str, list[Rows]] = {}
    for cell in request.pieces():
        faces.append(cell.face)
        chart = charts[cell.face[0]]
        forms = {}
        if "error" in wanted:
            forms["error"] = chart.transpose() @ cell.error
        if "gradient" in wanted:
            forms["gradient"] = gradient(T, cell)
        if "projection" in wanted:
            forms["projection"] = cell.projection
        if "recovery" in wanted and request.data:
            values, gradients = request.data
            forms["recovery"] = chart.transpose() @ recovered(T, cell, values, matrix(gradients))
        if "basis" in wanted or ("recovery" in wanted and not request.data):
            forms["weights"] = unit_rows(cell.face, T.k + 1).transpose() @ cell.weights()
            forms["steps"] = step_to_key_point(T, cell, cell.face[0])
        walls = (cell.inequalities @ charts[0]).rows()
        per_cell.setdefault("walls", []).append(list(map(_scaled, walls)))
        for name, form in forms.items():
            per_cell.setdefault(name, []).append(_rounded(form @ chart))
    offsets = matrix(minus(v, T.vertices[0]) for v in T.vertices) / 2
    return Tables(faces, origins, _rounded(offsets), per_cell)


def description(request: Request) -> list[str]:
    """The opening comment of a program."""
    lines = ["Optimal recovery on a simplex (Borodachov, arXiv:2212.11070), written by exactrec."]
    lines += ["", *(line if len(line) < 400 else f"{line[:400]}..." for line in request.subject())]
    if request.face:
        lines += [
            "",
            f"These are the polynomials of cell {list(request.face)} alone, valid in that cell.",
        ]
    return [
        *lines,
        "",
        "Each table acts on (1, x - origin), where the origin is the cell's first vertex.",
        "A point belongs to the cell whose least inequality is largest.",
    ]


def literal(rows: Sequence[object], opening: str, closing: str) -> str:
    """A nested list with one outer item a line. repr gives the shortest exact double."""
    body = ",\n".join(f"    {row!r}" for row in rows).replace("[", opening).replace("]", closing)
    return f"{opening}\n{body}\n{closing}"
