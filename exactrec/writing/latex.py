"""Formulas as a `cases` fragment for a paper, or as a whole document with a section per cell."""

from __future__ import annotations

import re
from collections.abc import Iterable

from exactrec.arithmetic.trees import Sum
from exactrec.writing.expressions import LATEX, constant
from exactrec.writing.formulas import CellFormulas, Request

_SYMBOLS = {
    "error": r"\mathcal{E}(x)",
    "gradient": r"\partial_{%s} \mathcal{E}(x)",
    "projection": r"\varphi_{%s}(x)",
    "recovery": "p_f(x)",
    "basis": r"\partial p_f / \partial %s",
}


def point(numbers: Iterable[Sum]) -> str:
    return "(" + ",\\allowbreak ".join(map(LATEX, numbers)) + ")"


def _parts(cell: CellFormulas, quantity: str) -> dict[str, Sum]:
    spell = LATEX.name if quantity == "basis" else str
    return {
        _SYMBOLS[quantity].replace("%s", spell(k)): v for k, v in cell.components(quantity).items()
    }


def _conditions(cell: CellFormulas) -> list[str]:
    return [LATEX(form) + (" > 0" if strict else r" \ge 0") for form, strict in cell.conditions()]


def _theorem(cell: CellFormulas) -> str:
    if len(cell.face) == 1:
        return rf"\tfrac{{1}}{{2}} \lvert x - v_{{{cell.face[0]}}} \rvert^2"
    quarter = LATEX(cell.number(cell.sphere()[1] / 4))
    if len(cell.face) == cell.T.n + 1:
        return rf"{quarter} - \tfrac{{1}}{{2}} \lvert x - {cell.request.center_name} \rvert^2"
    distance = r"\tfrac{1}{2} \operatorname{dist}(x, %s_I)^2"
    return f"{quarter} - {distance % 'H'} + {distance % 'Q'}"


def _length(text: str) -> float:
    """About how many digits wide the text is set."""
    text = re.sub(
        r"\\tfrac\{(\d+)\}\{(\d+)\}", lambda m: "0" * (max(map(len, m.groups())) * 3 // 4 + 1), text
    )
    return (
        len(re.sub(r"\\big[lr]|[_^{} ]", "", text).replace("\\beta", "b").replace("\\ge", ">"))
        + text.count(" ") / 3
    )


_WIDTH = 48  # what a plain article leaves beside the brace, in digits


def _packed(pieces: list[str], width: int, glue: str) -> list[str]:
    """Lines broken between pieces, since `cases` does not break them by itself."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if _length(lines[-1] + glue + piece) > width:
            lines.append(piece)
        else:
            lines[-1] += glue + piece
    return lines


def _summands(expression: str) -> list[str]:
    """Split at the signs outside brackets; a summand too long for a line, at all its signs."""
    summands: list[list[str]] = []
    depth = 0
    for piece in re.split(r" (?=[-+] )", expression):
        if depth == 0:
            summands.append([])
        summands[-1].append(piece)
        depth += piece.count("(") - piece.count(")")
    return [line for pieces in summands for line in _packed(pieces, _WIDTH - 2, " ")]


def _cases(rows: list[tuple[str, list[str]]]) -> str:
    """Two columns if they fit, or else each piece above its conditions."""
    columns = [(piece, r",\ ".join(conditions)) for piece, conditions in rows]
    if sum(max(map(_length, column)) for column in zip(*columns, strict=True)) <= _WIDTH:
        return " \\\\\n".join(f"  {piece} & {where}" for piece, where in columns)
    blocks = []
    for piece, conditions in rows:
        first, *rest = _packed(_summands(piece), _WIDTH - 2, " ")
        signed = [re.sub("^-", "{-}", text) for text in conditions]
        where = _packed([text + "," for text in signed[:-1]] + signed[-1:], _WIDTH - 6, r"\ ")
        lead = "" if where[0].startswith(r"\text") else r"\text{if } "
        lines = [first, *(rf"\quad {{}} {line}" for line in rest), rf"\qquad {lead}{where[0]}"]
        lines += [rf"\qquad \phantom{{{lead}}}{line}" for line in where[1:]]
        blocks.append(" \\\\\n".join(f"  {line}" for line in lines))
    return " \\\\[1ex]\n".join(blocks)


def cases(cells: list[CellFormulas], quantity: str, omitted: int = 0) -> list[str]:
    """One equation for each component of the quantity, without math delimiters."""
    rows: dict[str, list[tuple[str, list[str]]]] = {}
    for cell in cells:
        for symbol, part in _parts(cell, quantity).items():
            short = quantity == "error" and cell.request.structured and len(cell.face) == 1
            text = _theorem(cell) if short else LATEX(part)
            rows.setdefault(symbol, []).append((text, _conditions(cell)))
    last = [(r"\vdots", [rf"\text{{{omitted} more cells}}"])] if omitted else []
    if quantity == "basis" and cells[0].request.face is None:
        last.append(("0", [r"\text{otherwise}"]))
    return [
        f"{symbol} = \\begin{{cases}}\n{_cases(lines + last)}\n\\end{{cases}}"
        for symbol, lines in rows.items()
    ]


def as_fragment(request: Request) -> str:
    cells = list(request.cells())
    lines = ["% needs \\usepackage{amsmath}", *(f"% {line}" for line in request.subject())]
    for quantity in request.quantities:
        lines += [f"\\[\n{equation}\n\\]" for equation in cases(cells, quantity)]
    return "\n".join(lines) + "\n"


_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{3pt}
\setlength{\lineskip}{3pt}
\setlength{\lineskiplimit}{3pt}
% A formula is a paragraph, so that it breaks at signs however long it is.
\newcommand{\formula}[1]{\par\hangindent=3em $#1$\par}
\begin{document}
\raggedright
\section*{Optimal recovery on a simplex}"""


def vertices(request: Request) -> list[str]:
    points = (point(map(request.entry, v)) for v in request.T.vertices)
    return [f"v_{{{i}}} = {text}" for i, text in enumerate(points)]


def sphere(request: Request) -> str:
    T, tree = request.T, request.family.denominators().tree if request.family else constant
    if request.digits and not T.parameters:
        tree = request.entry
    center = f"{request.center_name} = {point(map(tree, T.center))}"
    return rf"{center},\quad R^2 = {LATEX(tree(T.radius_squared))}"


def as_document(request: Request) -> str:
    T = request.T
    lines = [_PREAMBLE]
    lines += [rf"\formula{{{line}}}" for line in vertices(request)]
    if names := ", ".join(map(LATEX.name, T.parameters)):
        lines.append(f"for all real ${names}$ at which these vertices form a simplex")
    lines.append(rf"\formula{{{sphere(request)}}}")
    if request.digits:
        lines.append(rf"Numbers are rounded to {request.digits} significant digits.\par")
    if request.barycentric:
        lines.append(r"\formula{x = \sum_i \beta_i v_i,\quad \sum_i \beta_i = 1}")
    for i, (f, g) in enumerate(zip(*request.data, strict=True) if request.data else ()):
        lines.append(
            rf"\formula{{f(v_{{{i}}}) = {LATEX(request.entry(f))},"
            rf"\quad \nabla f(v_{{{i}}}) = {point(map(request.entry, g))}}}"
        )
    if not request.data and {"recovery", "basis"} & set(request.quantities):
        lines.append(r"\formula{f_i = f(v_i),\quad g_{i,m} = \partial_m f(v_i)}")
    for cell in request.cells():
        lines.append(rf"\subsection*{{Cell $I = \{{{', '.join(map(str, cell.face))}\}}$}}")
        lines.append(
            r"\hangindent=3em where " + ",\\quad ".join(f"${c}$" for c in _conditions(cell))
        )
        for quantity in request.quantities:
            for symbol, part in _parts(cell, quantity).items():
                forms = [LATEX(part)]
                if quantity == "error" and request.structured:
                    forms = list(dict.fromkeys([_theorem(cell), *forms, LATEX(cell.error())]))
                lines.append(rf"\formula{{{' = '.join([symbol, *forms])}}}")
    return "\n".join([*lines, r"\end{document}", ""])
