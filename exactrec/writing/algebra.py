"""Formulas for algebra systems: SymPy objects, SymPy source, and Wolfram Language.

The conditions are those of the half-open cells, so each point meets exactly one. The last
cell is written as the default, and nothing is simplified.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from exactrec.arithmetic.trees import Language, Sum, to_sympy
from exactrec.progress import counted
from exactrec.writing.expressions import SYMPY, WOLFRAM
from exactrec.writing.formulas import CellFormulas, Condition, Request

Branches = list[
    tuple[Any, int | None]
]  # a spelled piece and its cell's number; None is "otherwise"


def _components(
    cells: list[CellFormulas], quantity: str, spell: Callable[[Sum], Any]
) -> dict[str, Branches]:
    """The branches of each component: "" for a scalar, "1", "2", ... or a datum's name."""
    components: dict[str, Branches] = {}
    for number, cell in counted(quantity, enumerate(cells), len(cells)):
        for key, part in cell.components(quantity).items():
            components.setdefault(key, []).append((spell(part), number))
    for branches in components.values():
        if len(branches) == len(cells):
            branches[-1] = branches[-1][0], None
        else:
            branches.append((spell(()), None))
    return components


def condition_as_sympy(conditions: list[Condition], symbols: tuple[Any, ...]) -> Any:
    from exactrec.writing.conditions import And

    forms = ((to_sympy(expression, symbols), strict) for expression, strict in conditions)
    return And(*(form > 0 if strict else form >= 0 for form, strict in forms))


def piecewise(
    request: Request, quantity: str, values: dict[str, Any] | None = None
) -> dict[str, Any]:
    import sympy

    cells = list(request.cells())
    where = [condition_as_sympy(cell.conditions(), request.T.symbols) for cell in cells]
    spell = partial(to_sympy, symbols=request.T.symbols, values=values)
    return {
        key: sympy.Piecewise(
            *((part, m is None or where[m]) for part, m in branches), evaluate=False
        )
        for key, branches in _components(cells, quantity, spell).items()
    }


def _comparisons(cell: CellFormulas, language: Language) -> list[str]:
    return [f"{language(form)} {'>' if strict else '>='} 0" for form, strict in cell.conditions()]


def _python_piecewise(branches: Branches, cells: list[CellFormulas]) -> str:
    if len(branches) == 1:
        return f"S({branches[0][0]})"
    lines = [
        f"({part}, {'True' if m is None else f'cells[{cells[m].face}]'})," for part, m in branches
    ]
    return "\n    ".join(["Piecewise(", *lines, "evaluate=False,"]) + "\n)"


def as_sympy_source(request: Request) -> str:
    cells = list(request.cells())
    symbolic = "recovery" in request.quantities and not request.data
    names = [*(request.all_names if symbolic else request.variables), *request.T.parameters]
    assigned, roots = ", ".join(map(SYMPY.name, names)), "sqrt, " * bool(request.family)
    lines = [*(f"# {line}" for line in request.subject())]
    lines += [f"from sympy import And, Matrix, Piecewise, Rational, S, {roots}symbols", ""]
    lines += [f"({assigned},) = symbols({' '.join(names)!r}, seq=True)", "", "cells = {"]
    lines += [f"    {cell.face}: And({', '.join(_comparisons(cell, SYMPY))})," for cell in cells]
    lines.append("}")
    for quantity in request.quantities:
        parts = {
            k: _python_piecewise(b, cells) for k, b in _components(cells, quantity, SYMPY).items()
        }
        if quantity == "basis":
            body = "{" + ", ".join(f"{key!r}: {text}" for key, text in parts.items()) + "}"
        else:
            body = parts.get("") or f"Matrix([{', '.join(parts.values())}])"
        lines += ["", f"{quantity} = {body}"]
        del parts, body  # each may take hundreds of megabytes
    return "\n".join([*lines, ""])


def _wolfram_piecewise(branches: Branches, where: list[str]) -> str:
    default = branches[-1][0]
    rows = [f"\n    {{{part}, {where[m]}}}" for part, m in branches if m is not None]
    return f"Piecewise[{{{','.join(rows)}}},\n    {default}]" if rows else default


def as_wolfram(request: Request) -> str:
    cells = list(request.cells())
    where = [" && ".join(_comparisons(cell, WOLFRAM)) for cell in cells]
    arguments = ", ".join(
        f"{WOLFRAM.name(a)}_" for a in [*request.variables, *request.T.parameters]
    )
    lines = [f"(* {line} *)" for line in request.subject()]
    if not request.data:
        lines.append("(* f[i] is the value at vertex i, and g[i, m] the derivative by x_m there *)")
    prefix = request.name.replace("_", "")
    if request.face:
        lines += ["", f"{prefix}InCell[{arguments}] := {where[0]};"]
    for quantity in request.quantities:
        parts = {
            k: _wolfram_piecewise(b, where)
            for k, b in _components(cells, quantity, WOLFRAM).items()
        }
        if quantity == "basis":  # keyed by name, since f[0] may have been given a value
            body = "{" + ", ".join(f'"{key}" -> {text}' for key, text in parts.items()) + "}"
        else:
            body = parts.get("") or "{" + ", ".join(parts.values()) + "}"
        lines += ["", f"{prefix}{quantity.capitalize()}[{arguments}] := {body};"]
        del parts, body
    return "\n".join([*lines, ""])
