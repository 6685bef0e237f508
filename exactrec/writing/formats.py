"""The formats of `formulas`, and which options go with which."""

from __future__ import annotations

import re
from dataclasses import replace

from exactrec.errors import InputError, quoted
from exactrec.writing import algebra, latex, text
from exactrec.writing.formulas import QUANTITIES, Request
from exactrec.writing.programs import c, octave, python

_EXACT = {
    "text": text.as_text,
    "json": text.as_json,
    "latex": latex.as_fragment,
    "sympy": algebra.as_sympy_source,
    "wolfram": algebra.as_wolfram,
}
_PROGRAMS = {"numpy": python.as_numpy, "c": c.as_c, "octave": octave.as_octave}

NAME = re.compile("[A-Za-z][A-Za-z0-9_]{0,39}")


def export(request: Request, format: str, standalone: bool) -> str:
    writers = _EXACT | _PROGRAMS
    if format not in writers:
        raise InputError(f"unknown format {quoted(str(format))}; choose from {', '.join(writers)}")
    for quantity in request.quantities:
        if quantity not in QUANTITIES:
            raise InputError(
                f"unknown quantity {quoted(str(quantity))}; choose from {', '.join(QUANTITIES)}"
            )
    if standalone and format != "latex":
        raise InputError("only the latex format has a standalone form")
    if request.structured and format in _PROGRAMS:
        raise InputError(f"the structured form is for the formats {', '.join(_EXACT)}")
    if request.name != "exactrec" and format not in ("wolfram", "c", "octave"):
        raise InputError("only the formats wolfram, c and octave take a name")
    if not NAME.fullmatch(request.name):
        raise InputError(
            f"{quoted(request.name)} cannot name a function; use a letter followed by letters, "
            "digits and underscores"
        )
    if format == "octave" and request.name in octave.TAKEN:
        raise InputError(
            f"{quoted(request.name)} cannot name a function: it is a reserved word, or would "
            "shadow a function that this one calls"
        )
    fragment = format == "latex" and not standalone
    default = ("recovery" if request.data else "error",) if fragment else QUANTITIES[:4]
    chosen = tuple(quantity for quantity in QUANTITIES if quantity in request.quantities)
    request = replace(request, quantities=chosen or default)
    return latex.as_document(request) if standalone else writers[format](request)
