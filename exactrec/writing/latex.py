"""Formulas as a `cases` fragment for a paper, or as a whole document with a section per cell."""

from __future__ import annotations

import re
from collections.abc import Iterable

from flint import fmpq

from exactrec.writing.expressions import LATEX, Sum, constant
from exactrec.writing.formulas import CellFormulas, Request

_SYMBOLS = {
    "error": r"\mathcal{E}(x)",
    "gradient": r"\partial_{%s} \mathcal{E}(x)",
    "projection": r"\varphi_{%s}(x)",
    "recovery": "p_f(x)",
    "basis": r"\partial p_f / \partial %s",
}


def point(numbers: Iterable[fmpq]) -> str:
    return "(" + ",\\allowbreak ".join(LATEX(constant(a)) for a in numbers) + ")"


def _parts(cell: CellFormulas, quantity: str) -> dict[str, Sum]:
    symbol, value = _SYMBOLS[quantity], cell.quantity(quantity)
    if isinstance(value, dict):
        return {symbol % LATEX.name(name): part for name, part in value.items()}
    if isinstance(value, list):
        return {symbol % m: part for m, part in enumerate(value, 1)}
    return {symbol: value}


def _conditions(cell: CellFormulas) -> list[str]:
    return [LATEX(form) + (" > 0" if strict else r" \ge 0") for form, strict in cell.conditions()]


def _theorem(cell: CellFormulas) -> str:
    if len(cell.face) == 1:
        return rf"\tfrac{{1}}{{2}} \lvert x - v_{{{cell.face[0]}}} \rvert^2"
    quarter = LATEX(constant(cell.sphere()[1] / 4))
    if len(cell.face) == cell.T.n + 1:
        return rf"{quarter} - \tfrac{{1}}{{2}} \lvert x - c \rvert^2"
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


def _stacked(pieces: list[str], width: int, glue: str) -> str:
    """Break a row between pieces, since `cases` does not do so by itself."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if _length(lines[-1] + glue + piece) > width:
            lines.append(piece)
        else:
            lines[-1] += glue + piece
    if len(lines) == 1:
        return lines[0]
    return "\\begin{aligned}[t] &" + " \\\\ &".join(lines) + " \\end{aligned}"


def _row(expression: str, condition: list[str]) -> str:
    pieces = re.split(r" (?=[-+] )", expression)
    commas = [text + "," for text in condition[:-1]] + condition[-1:]
    return f"  {_stacked(pieces, 34, ' ')} & {_stacked(commas, 30, chr(92) + ' ')}"


def cases(cells: list[CellFormulas], quantity: str, omitted: int = 0) -> list[str]:
    """One equation for each component of the quantity, without math delimiters."""
    rows: dict[str, list[str]] = {}
    for cell in cells:
        for symbol, part in _parts(cell, quantity).items():
            short = quantity == "error" and cell.request.structured and len(cell.face) == 1
            text = _theorem(cell) if short else LATEX(part)
            rows.setdefault(symbol, []).append(_row(text, _conditions(cell)))
    last = [rf"  \vdots & \text{{{omitted} more cells}}"] if omitted else []
    if quantity == "basis" and cells[0].request.face is None:
        last.append(r"  0 & \text{otherwise}")
    return [
        f"{symbol} = \\begin{{cases}}\n" + " \\\\\n".join(lines + last) + "\n\\end{cases}"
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


def as_document(request: Request) -> str:
    T = request.T
    lines = [_PREAMBLE]
    lines += [rf"\formula{{v_{{{i}}} = {point(v)}}}" for i, v in enumerate(T.vertices)]
    lines.append(
        rf"\formula{{c = {point(T.center)},\quad R^2 = {LATEX(constant(T.radius_squared))}}}"
    )
    if request.barycentric:
        lines.append(r"\formula{x = \sum_i \beta_i v_i,\quad \sum_i \beta_i = 1}")
    for i, (f, g) in enumerate(zip(*request.data, strict=True) if request.data else ()):
        lines.append(
            rf"\formula{{f(v_{{{i}}}) = {LATEX(constant(f))},"
            rf"\quad \nabla f(v_{{{i}}}) = {point(g)}}}"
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
                    forms = [_theorem(cell), *forms, LATEX(cell.error())]
                lines.append(rf"\formula{{{' = '.join([symbol, *forms])}}}")
    return "\n".join([*lines, r"\end{document}", ""])
