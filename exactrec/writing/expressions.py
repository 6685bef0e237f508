"""Polynomials as plain trees, and their spelling in several languages.

SymPy's printers sort and simplify as they go, which takes minutes for hundreds of cells, and
they fail on integers of over 4,300 digits. These trees are printed as they stand.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from flint import fmpq, fmpz

Factor: TypeAlias = "tuple[str | Sum, int]"  # a variable or a bracket, and its power
Term: TypeAlias = "tuple[fmpq, tuple[Factor, ...]]"
Sum: TypeAlias = "tuple[Term, ...]"

ONE = fmpq(1)
Value = TypeVar("Value")


def variable(name: str) -> Sum:
    return ((ONE, ((name, 1),)),)


def constant(value: fmpq) -> Sum:
    return ((value, ()),) if value else ()


def linear(coefficients: Iterable[fmpq], names: Sequence[str]) -> Sum:
    """The first name is "", for the constant term, which is written last."""
    first, *terms = (
        (a, ((name, 1),) if name else ()) for a, name in zip(coefficients, names, strict=True)
    )
    return tuple(term for term in (*terms, first) if term[0])


def quadratic(rows: Sequence[Sequence[fmpq]], names: Sequence[str]) -> Sum:
    """The expanded form of a symmetric matrix."""
    terms: list[Term] = []
    for i in range(1, len(names)):
        terms.append((rows[i][i], ((names[i], 2),)))
        terms += [
            (2 * rows[i][j], ((names[i], 1), (names[j], 1))) for j in range(i + 1, len(names))
        ]
    rest = linear([rows[0][0], *(2 * a for a in rows[0][1:])], names)
    return (*(term for term in terms if term[0]), *rest)


def product(left: Sum, right: Sum) -> Sum:
    """Not multiplied out. Brackets come last, so no reader distributes a number over them."""
    if not left or not right:
        return ()
    if left == constant(ONE):
        return right
    if len(left) > 1 and right[0][1] == () and len(right) == 1:
        return tuple((a * right[0][0], factors) for a, factors in left)
    (a, first), (b, second) = (s[0] if len(s) == 1 else (ONE, ((s, 1),)) for s in (left, right))
    return (
        (a * b, tuple(sorted(first + second, key=lambda factor: not isinstance(factor[0], str)))),
    )


def evaluate(
    expression: Sum,
    values: Mapping[str, Value],
    number: Callable[[fmpq], Value],
    add: Callable[[list[Value]], Value],
) -> Value:
    terms = []
    for coefficient, factors in expression:
        term: Any = number(ONE)
        for base, power in factors:
            value: Any = (
                values[base] if isinstance(base, str) else evaluate(base, values, number, add)
            )
            term = term * value**power
        terms.append(term * number(coefficient))
    return add(terms)


def to_sympy(expression: Sum, names: Iterable[str]) -> Any:
    import sympy

    return evaluate(
        expression,
        {name: sympy.Symbol(name) for name in names},
        lambda a: sympy.Rational(int(a.p), int(a.q)),
        lambda terms: sympy.Add(*terms),
    )


class Language(NamedTuple):
    name: Callable[[str], str] = str
    integer: Callable[[fmpz], str] = str
    times: str = "*"
    power: str = "{}**{}"
    bracket: str = "({})"
    ratio: str = "{}/{}"  # of two integers
    scaled: Callable[[str, str, str], str] | None = None  # p/q times factors, if not p*.../q

    def _term(self, size: fmpq, factors: tuple[Factor, ...]) -> str:
        parts = []
        for base, power in factors:
            text = self.name(base) if isinstance(base, str) else self.bracket.format(self(base))
            parts.append(text if power == 1 else self.power.format(text, power))
        p, q = self.integer(size.p), self.integer(size.q)
        if self.scaled and q != "1":
            return self.scaled(p, q, self.times.join(parts))
        if not parts:
            return p if q == "1" else self.ratio.format(p, q)
        text = self.times.join(parts if p == "1" else [p, *parts])
        return text if q == "1" else f"{text}/{q}"

    def terms(self, expression: Sum) -> list[str]:
        """Each with its sign, ready to be joined by spaces or broken over lines."""
        texts = [
            ("- " if a < 0 else "+ ") + self._term(abs(a), factors) for a, factors in expression
        ]
        return (
            [texts[0].removeprefix("+ ").replace("- ", "-", texts[0][0] == "-"), *texts[1:]]
            if texts
            else ["0"]
        )

    def __call__(self, expression: Sum) -> str:
        return " ".join(self.terms(expression))


def _latex_name(name: str) -> str:
    stem, index = re.split(r"(?=[0-9])", name, maxsplit=1)
    return ("\\" * (stem == "beta")) + f"{stem}_{{{index.replace('_', ',')}}}"


def _latex_integer(value: fmpz) -> str:
    return "\\allowbreak ".join(re.findall(".{1,30}", str(value)))


def _latex_scaled(p: str, q: str, factors: str) -> str:
    number = f"({p}/\\allowbreak {q})" if max(len(p), len(q)) > 30 else f"\\tfrac{{{p}}}{{{q}}}"
    return f"{number} {factors}".strip()


def _python_integer(value: fmpz) -> str:
    """Python reads no decimal literal of over 4,300 digits, but any hexadecimal one."""
    return hex(int(value)) if value.bit_length() > 2000 else str(value)


def _wolfram_name(name: str) -> str:
    """An underscore is a pattern there: g0_1 becomes g[0, 1], and f0 becomes f[0]."""
    return f"{name[0]}[{name[1:].replace('_', ', ')}]" if name[0] in "fg" else name


TEXT = Language()
SYMPY = Language(integer=_python_integer, ratio="Rational({}, {})")
WOLFRAM = Language(name=_wolfram_name, power="{}^{}")
LATEX = Language(
    _latex_name, _latex_integer, " ", "{}^{{{}}}", "\\bigl({}\\bigr)", scaled=_latex_scaled
)
