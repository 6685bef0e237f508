"""A NumPy module."""

from __future__ import annotations

import re
from textwrap import indent

from exactrec.writing.formulas import Request
from exactrec.writing.programs.tables import DIRECT, description, language, literal, tables

_COMMON = '''
def _lift(t):
    """(1, t) over a power of two that keeps products from overflowing, and that power."""
    u = np.concatenate([np.ones_like(t[..., :1]), t], axis=-1)
    scale = np.ldexp(0.5, np.frexp(np.abs(u).max(axis=-1, keepdims=True))[1])
    return u / scale, scale


def _locate(*coordinates):
    x = np.stack(np.broadcast_arrays(*(np.asarray(a, dtype=float) for a in coordinates)), axis=-1)
    u, _ = _lift(x - _ORIGINS[0])
    cell, best = np.zeros(x.shape[:-1], dtype=int), -np.inf
    for number, walls in enumerate(_WALLS):
        margin = (u @ walls.T).min(axis=-1)
        cell, best = np.where(margin > best, number, cell), np.maximum(margin, best)
    return (cell, *_lift(x - _ORIGINS[_FIRST[cell]]))


def _affine(table, cell, u, scale):
    return sum(table[cell, :, m] * u[..., m, None] for m in range(u.shape[-1])) * scale


def _quadratic(table, cell, u, scale):
    return (_affine(table, cell, u, 1.0) * u).sum(axis=-1) * scale[..., 0] * scale[..., 0]


def cell(ARGUMENTS):
    """The number of the point's cell in FACES."""
    return _locate(ARGUMENTS)[0][()]
'''

_DIRECT = '''
def {0}(ARGUMENTS):
    """{1}"""
    return _{2}(_{3}, *_locate(ARGUMENTS))
'''

_BASIS = '''
def basis(ARGUMENTS):
    """Entry [..., i, 0] multiplies the value at vertex i, and [..., i, m] its derivative by x_m."""
    place = _locate(ARGUMENTS)
    weights = _affine(_WEIGHTS, *place)[..., None]CLIP
    shifts = _OFFSETS[_FIRST[place[0]]][..., None, :] - _OFFSETS
    steps = _affine(_STEPS, *place)[..., None, :] + shifts
    return np.concatenate([weights, weights * steps], axis=-1)
'''

_RECOVERY = '''
def recovery(ARGUMENTS, values, gradients):
    """p_f, from a value and a row of derivatives for each vertex."""
    data = np.column_stack([np.asarray(values, dtype=float), np.asarray(gradients, dtype=float)])
    if data.shape != (len(_OFFSETS), _OFFSETS.shape[1] + 1):
        raise ValueError("expected one value and one gradient for each vertex")
    return (basis(ARGUMENTS) * data).sum(axis=(-2, -1))
'''


def _for_members(code: str, arrays: list[str], request: Request) -> str:
    """The same code inside a function of the parameters, and a public function for each."""
    found = re.findall(r'(?m)^def ([a-z]+)\((.*)\):\n(.*""")$', code)
    names, variables = request.T.parameters, ", ".join(request.variables)
    own = ", ".join(f"p_{name}" for name in names)
    public = ", ".join(name + "_" * (name in ("values", "gradients")) for name in names)
    body = [f"({own},) = np.array([{own}], dtype=float)", *arrays, code]
    body.append("return {" + ", ".join(f"{name!r}: {name}" for name, _, _ in found) + "}")
    parts = [f"\ndef _member({own}):\n" + indent("\n".join(body), "    ") + "\n"]
    for name, arguments, meaning in found:
        both = arguments.replace(variables, f"{variables}, {public}")
        call = f"_member({public})[{name!r}]({arguments})"
        parts.append(f"\ndef {name}({both}):\n{meaning}\n    return {call}\n")
    return "\n".join(parts)


def as_numpy(request: Request) -> str:
    found = tables(request, language("{}**{}", "np.sqrt({})"))
    parts = [_COMMON]
    for name, (degree, meaning) in DIRECT.items():
        if name in found.per_cell:
            meaning += " Its components lie along a new last axis." * (degree == "affine")
            parts.append(_DIRECT.format(name, meaning, degree, name.upper()))
    if "weights" in found.per_cell:
        parts.append(_BASIS.replace("CLIP", "" if request.face else ".clip(0, 1)"))
    if "recovery" in request.quantities and not request.data:
        parts.append(_RECOVERY)
    code = "\n".join(parts).replace("ARGUMENTS", ", ".join(request.variables))
    named = ({"origins": found.origins, "offsets": found.offsets} | found.per_cell).items()
    arrays = [f"_{name.upper()} = np.array({literal(rows, '[', ']')})" for name, rows in named]
    usage = "Coordinates may be numbers or arrays that broadcast together."
    if request.T.parameters:
        code, arrays = _for_members(code, arrays, request), []
        usage += " Parameters are numbers."
    return "\n".join(
        [
            '"""' + "\n".join([*description(request), usage, '"""\n']),
            "import numpy as np\n",
            code + "\n",
            f"FACES = {found.faces}",
            "_FIRST = np.array([face[0] for face in FACES])",
            *arrays,
            "",
        ]
    )
