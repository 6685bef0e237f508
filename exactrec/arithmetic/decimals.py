"""Exact numbers as decimals, for display: in full where they end, or rounded in a direction."""

from __future__ import annotations

from contextlib import suppress
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    Inexact,
)
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from exactrec.arithmetic.elements import Element
from exactrec.arithmetic.rationals import exact, text
from exactrec.arithmetic.surds import Surd, approximation
from exactrec.arithmetic.trees import numeral

_MODES = {-1: ROUND_FLOOR, 0: ROUND_HALF_EVEN, 1: ROUND_CEILING}


def rounded(number: Any, digits: int, direction: int = 0) -> tuple[Decimal, bool]:
    """To so many significant digits: down, to the nearest or up. And whether nothing was lost."""
    rational = isinstance(number, Fraction | fmpq | int) or getattr(number, "is_Rational", False)
    if rational:
        value = exact(number)
    else:
        bits = 4 * digits + 100
        irrational = isinstance(number, Element)
        value = number.bounds(bits)[0] if irrational else exact(approximation(number, bits))
        value += direction * abs(value) / 2 ** (bits - 20)  # past the error of that approximation
    context = Context(digits, _MODES[direction], Emin=MIN_EMIN, Emax=MAX_EMAX)
    result = context.divide(Decimal(str(value.p)), Decimal(str(value.q)))
    return result, bool(rational) and not any(context.flags.values())


def just_above(number: Surd | fmpq, digits: int = 17) -> fmpq:
    return exact(Fraction(rounded(number, digits, 1)[0]))


_USUAL = Context(60, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[Inexact])


def ending(number: fmpq | Fraction) -> Decimal | None:
    """The very number, if its decimals end."""
    p, q = int(number.numerator), int(number.denominator)
    if max(p.bit_length(), q.bit_length()) < 200:
        with suppress(Inexact):
            return _USUAL.divide(p, q)
    places = q.bit_length()
    scaled = exact(number) * fmpz(10) ** places
    if scaled.q != 1:
        return None
    digits = str(scaled.p)
    return Context(len(digits), Emin=MIN_EMIN, Emax=MAX_EMAX).normalize(
        Decimal(f"{digits}e-{places}")
    )


def as_typed(number: fmpq | Fraction, decimal: bool) -> str:
    """Exact either way: a decimal if decimals were typed and this is one, and else a fraction."""
    found = ending(number) if decimal and isinstance(number, Fraction | fmpq) else None
    return text(number) if found is None else numeral(found)
