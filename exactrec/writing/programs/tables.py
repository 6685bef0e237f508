"""The pieces as tables of doubles, for the generated programs.

Each cell is expanded, exactly, about the double nearest to its first vertex, and only then
rounded; so a simplex far from the origin loses nothing. A program takes the cell whose least
inequality is largest, which gives every point a cell even when rounding leaves gaps at walls.
For a family the entries are expressions, which the program evaluates at its parameters.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz, fmpz_mat

from exactrec.arithmetic.matrices import Matrix, lifted, matrix, square, unit_rows
from exactrec.arithmetic.rationals import Vector, exact, minus, near
from exactrec.arithmetic.trees import Language
from exactrec.errors import InputError
from exactrec.splines.cells import gradient, recovered, step_to_key_point
from exactrec.writing.formulas import Request


class Code(str):
    """An expression, which a table shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


Rows = Sequence[Sequence[float | Code]]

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


def _rounded(values: Matrix) -> list[list[float]]:
    if not isinstance(values.integers, fmpz_mat):
        values = matrix(tuple(map(near, row)) for row in values.rows())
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


def _double(value: fmpz) -> str:
    return repr(_rounded(matrix([[value]]))[0][0])


def language(power: str, root: str) -> Language:
    """In a program, the parameter a is p_a, so that no name of the program's own is hidden."""
    return Language("p_{}".format, _double, power=power, root=root.format)


def tables(request: Request, spell: Language) -> Tables:
    T, wanted, size = request.T, request.quantities, len(request.variables)
    family = request.family if T.parameters else None

    def written(values: Matrix, *face: tuple[int, ...]) -> Rows:
        if family is None:
            return _rounded(values)
        over = family.denominators(*face)
        return [[Code(spell(over.tree(a))) if a else 0.0 for a in row] for row in values.rows()]

    origins = matrix([[0] * size] * (T.k + 1) if request.barycentric else T.vertices)
    if family is None:
        origins = matrix([exact(Fraction(a)) for a in row] for row in _rounded(origins))
    keep = unit_rows(range(1, size + 1), size + 1)
    charts = [
        request.chart @ (lifted(origin) @ unit_rows([0], size + 1) + square(keep))
        for origin in origins.rows()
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
        walls = cell.inequalities @ charts[0]
        rows = written(walls, cell.face) if family else list(map(_scaled, walls.rows()))
        per_cell.setdefault("walls", []).append(rows)
        for name, form in forms.items():
            per_cell.setdefault(name, []).append(written(form @ chart, cell.face))
    offsets = matrix(minus(v, T.vertices[0]) for v in T.vertices) / 2
    return Tables(faces, written(origins), written(offsets), per_cell)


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
