"""Rationals: FLINT's inside, Fractions at the boundary, and text of any length."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, cast

from flint import fmpq, fmpz

Vector = tuple[fmpq, ...]
Point = tuple[Fraction, ...]


@Rational.register
class _Lowest(NamedTuple):
    """Fraction copies a Rational as it is. Given two integers it takes their gcd, slowly."""

    numerator: int
    denominator: int


def fraction(number: fmpq) -> Fraction:
    p, q = int(number.p), int(number.q)
    return Fraction(p, q) if q.bit_length() < 500 else Fraction(cast(Rational, _Lowest(p, q)))


def fractions(numbers: Iterable[fmpq]) -> Point:
    return tuple(map(fraction, numbers))


def exact(number: Fraction | fmpq | int) -> fmpq:
    return number if isinstance(number, fmpq) else fmpq(number.numerator, number.denominator)


def text(number: Fraction | fmpq | int) -> str:
    """Through FLINT, because Python refuses to print integers of over 4,300 digits."""
    return str(exact(number))


def point_text(numbers: Iterable[Fraction | fmpq]) -> str:
    return "(" + ", ".join(map(text, numbers)) + ")"


def decimal(number: Fraction | fmpq, digits: int = 6) -> Decimal:
    """Rounded for display. Unlike a float, it neither overflows nor underflows."""
    value = exact(number)
    return Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(
        Decimal(str(value.p)), Decimal(str(value.q))
    )


def dot(a: Sequence[fmpq], b: Sequence[fmpq]) -> fmpq:
    total = fmpq(0)
    for p, q in zip(a, b, strict=True):
        total += p * q
    return total


def minus(a: Sequence[fmpq], b: Sequence[fmpq]) -> Vector:
    return tuple(p - q for p, q in zip(a, b, strict=True))


def common_denominator(numbers: Iterable[fmpq]) -> fmpz:
    result = fmpz(1)
    for number in numbers:
        result = result.lcm(number.q)
    return result


def whole(numbers: Sequence[fmpq]) -> list[fmpz]:
    """The positive multiple in lowest whole numbers."""
    scale = common_denominator(numbers)
    integers = [(number * scale).p for number in numbers]
    divisor = fmpz(0)
    for integer in integers:
        divisor = divisor.gcd(integer)
    return [integer // divisor for integer in integers] if divisor > 1 else integers
