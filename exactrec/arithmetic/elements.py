"""Numbers with square roots or parameters in them. They mix with FLINT's rationals.

A result that is rational is an `fmpq` again, so an `Element` is never zero. The rest of the
package is typed for `fmpq` and uses only what both have: the four operations, powers, equality,
and, without parameters, order and `floor`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, cast

from flint import fmpq, fmpz, fmpz_mpoly

from exactrec.arithmetic.fields import (
    Field,
    Polynomial,
    Signature,
    enclosure,
    field,
    joined,
    needed,
    without_squares,
)
from exactrec.arithmetic.spelling import quotient
from exactrec.arithmetic.trees import TEXT, Algebra, Sum
from exactrec.errors import InputError, NeedsNumbers, quoted


def element(F: Field, top: Polynomial, bottom: Polynomial) -> fmpq:
    """top/bottom, for a reduced top, and a bottom without roots."""
    if not bottom.is_one():
        common = top.gcd(bottom)
        common = -common if bottom.leading_coefficient() < 0 else common
        top, bottom = top / common, bottom / common
    if top.is_constant() and bottom.is_constant():
        return fmpq(top.leading_coefficient(), bottom.leading_coefficient())
    return cast(fmpq, Element(F, top, bottom))


def parts(F: Field, number: Any) -> tuple[Polynomial, Polynomial]:
    """The numerator and the denominator of any number of the field."""
    if isinstance(number, Element):
        return F.take(number.top, number.field), F.take(number.bottom, number.field)
    return F.one * number.numerator, F.one * number.denominator


class Element:
    """top/bottom in lowest terms. The bottom has no roots, and a positive leading coefficient.

    `divisors` belong to an entry as it was typed: see `denominators`.
    """

    __slots__ = ("bottom", "divisors", "field", "top")

    def __init__(
        self, F: Field, top: Polynomial, bottom: Polynomial, divisors: tuple[fmpq, ...] = ()
    ) -> None:
        self.field, self.top, self.bottom, self.divisors = F, top, bottom, divisors

    def _beside(self, other: Any) -> tuple[Field, Polynomial, Polynomial, Polynomial, Polynomial]:
        F = self.field
        if isinstance(other, Element) and other.field is not F:
            F = joined(F.signature, other.field.signature)
        return F, *parts(F, self), *parts(F, other)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        if not other:
            return self
        F, p, q, r, s = self._beside(other)
        if q == s:
            return element(F, p + r, q)
        common = q.gcd(s)
        return element(F, F.times(p, s / common) + F.times(r, q / common), F.times(q, s / common))

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        if not other:
            return fmpq(0)
        F, p, q, r, s = self._beside(other)
        return element(F, F.times(p, r), F.times(q, s))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Element:
        return Element(self.field, -self.top, self.bottom)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        """One root after another leaves the denominator, by (a + bt)(a - bt) = a^2 - b^2 t^2."""
        F, top, bottom = self.field, self.bottom, self.top
        for m, t in enumerate(F.roots):
            if bottom.degrees()[m] > 0:
                conjugate = bottom - 2 * t * bottom.derivative(m)
                top, bottom = F.times(top, conjugate), F.times(bottom, conjugate)
        if not bottom:
            raise InputError(
                f"cannot divide by {quoted(str(self))}: it is zero for one sign of its roots. "
                "Write the roots so that none is a square, or a product of others"
            )
        return element(F, top, bottom) * other

    def __pow__(self, power: int) -> Any:
        if power < 2:
            return self if power == 1 else fmpq(1) if power == 0 else 1 / self**-power
        half = self ** (power // 2)
        return half * half * self ** (power % 2)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Element) and not self - other

    def __hash__(self) -> int:
        return 0  # equal elements may be spelled in different fields

    @property
    def has_parameters(self) -> bool:
        return max(self.field.used(self.top, self.bottom)) >= len(self.field.numbers)

    def bounds(self, bits: int = 0) -> tuple[fmpq, fmpq]:
        """Rationals around it that have its sign, and differ by under 2^-bits of its size."""
        if self.has_parameters:
            raise NeedsNumbers(f"the sign of {quoted(str(self))} depends on its parameters")
        precision = 64
        while True:  # it ends, since the number is not zero
            low, high = enclosure(self.field, self.top, precision + bits)
            if min(abs(low), abs(high)) > (high - low) << bits:
                scale = self.bottom.leading_coefficient() << precision + bits
                return fmpq(low, scale), fmpq(high, scale)
            precision *= 2

    def floor(self) -> fmpz:
        bits = 16
        while len(ends := {end.floor() for end in self.bounds(bits)}) > 1:  # it is no integer
            bits *= 2
        return ends.pop()

    def _against(self, other: Any) -> fmpq:
        gap = self - other
        return gap.bounds()[0] if isinstance(gap, Element) else gap

    def __lt__(self, other: Any) -> bool:
        return self._against(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._against(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._against(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._against(other) >= 0

    def __abs__(self) -> Element:
        return -self if self < 0 else self

    def height_bits(self) -> int:
        integers = [*self.top.coeffs(), *self.bottom.coeffs()]
        return max(a.bit_length() for a in integers)

    def __repr__(self) -> str:
        return TEXT(tree_of(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (
            tuple(self.field.signature),
            str(self.top),
            str(self.bottom),
            self.divisors,
        )


_NUMBERS = (Element, fmpq, fmpz, int)


def _restored(signature: Any, top: str, bottom: str, divisors: tuple[fmpq, ...]) -> Element:
    """Pickles call it by this name."""
    F = field(Signature(*signature))
    return Element(F, fmpz_mpoly(top, F.context), fmpz_mpoly(bottom, F.context), divisors)


def tree_of(number: Any) -> Sum:
    """Over its own denominator. With parameters, `denominators` may know a better one."""
    if isinstance(number, Element):
        return quotient(number.field, number.top, number.bottom)
    return ((number, ()),) if number else ()


def is_rational(numbers: Iterable[object]) -> bool:
    return Element not in map(type, numbers)


def has_parameters(number: object) -> bool:
    return isinstance(number, Element) and number.has_parameters


def field_of(numbers: Iterable[object]) -> Field:
    """The least field that holds these numbers and their divisors."""
    given = [a for a in numbers if isinstance(a, Element)]
    given += [cast(Element, d) for a in given for d in a.divisors if isinstance(d, Element)]
    return joined(*sorted({needed(a.field, a.top, a.bottom) for a in given}))


def within(F: Field, number: Any) -> fmpq:
    """The same number, spelled in F so that no operation has to join two fields again."""
    if not isinstance(number, Element):
        return cast(fmpq, number)
    return cast(fmpq, Element(F, *parts(F, number), number.divisors))


def parameter(name: str, declared: Iterable[str]) -> fmpq:
    F = field(Signature(tuple(sorted(declared))))
    return element(F, F.parameter(name), F.one)


def sqrt(number: Any) -> fmpq:
    """Raises ValueError for a negative number, and for one that has roots itself."""
    if not isinstance(number, Element):
        if number < 0:
            raise ValueError("is not real")
        outside, inside = without_squares(number.p * number.q) if number else (fmpz(0), fmpz(1))
        F = field(Signature(numbers=(int(inside),) * (inside > 1)))
        return element(F, F.root_of(inside) * outside, F.one * number.q)
    source = number.field
    if source.has_roots(number.top):
        raise ValueError("has a nested root, which is not supported")
    (p, N), (q, D) = number.top.primitive(), number.bottom.primitive()
    names = needed(source, N, D).parameters
    F = field(Signature(names, (), ((str(N), str(D)),)))
    return element(F, F.roots[0], F.radicands[0][1]) * sqrt(fmpq(p, q))


EXACT = Algebra(lambda a: a, lambda terms: sum(terms, fmpq(0)), sqrt)
