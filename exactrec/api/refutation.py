"""What is said when samples contradict L: the two rows, an L that fits, and a likely cause."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from flint import fmpq

from exactrec.analysis.rounding import Rounding
from exactrec.arithmetic.decimals import as_typed, ending, rounded
from exactrec.arithmetic.surds import Real, Surd, real_text
from exactrec.errors import InconsistentDataError
from exactrec.reading.objects import DataTable


def _error(data: DataTable, pair: Iterable[int], L: fmpq, rest: str) -> InconsistentDataError:
    i, j = sorted(pair, key=data.rows.__getitem__)
    points = {
        m: ", ".join(as_typed(a, data.decimals) for a in data.samples[m].node) for m in (i, j)
    }
    nodes = " and ".join(f"({point}) in {data.places[m]}" for m, point in points.items())
    message = f"the data contradict L = {as_typed(L, data.decimals)}: the nodes {nodes} {rest}"
    return InconsistentDataError(message, (data.rows[i], data.rows[j]))


def _explaining_digits(data: DataTable, pair: tuple[int, int], L: fmpq) -> int | None:
    """The pair may agree if it is rounded to these; at most three fewer than the table shows."""
    first, second = (data.samples[i] for i in pair)
    found = [ending(a) for v, f, g in data.samples[:100] + [first, second] for a in (*v, f, *g)]
    shown = [len(a.as_tuple().digits) for a in found if a is not None]
    tried = range(max(shown), max(2, max(shown) - 4), -1) if len(shown) == len(found) else ()
    return next((N for N in tried if Rounding(N, fmpq(0)).explains(first, second, L)), None)


def of_exact(data: DataTable, pair: tuple[int, int], L: fmpq, least: Real) -> InconsistentDataError:
    rest = f"need L >= {real_text(least)}" if len(real_text(least)) <= 40 else "need a larger L"
    if isinstance(least, Surd) or least.denominator != 1:
        rest += f"; L = {rounded(least, 6, 1)[0]:g} fits"
    if digits := _explaining_digits(data, pair, L):
        rest += f". The data count as exact, but rounding could explain it: try --rounded {digits}"
    elif least < Fraction(int(L.p), int(L.q)) * Fraction(1001, 1000):
        rest += ". The data count as exact; if their rounding is the cause, say --rounded"
    return _error(data, pair, L, rest)


def of_rounded(data: DataTable, pair: Iterable[int], L: fmpq, alone: bool) -> InconsistentDataError:
    others = "" if alone else "and their neighbours "
    return _error(data, pair, L, f"{others}disagree by more than the stated errors")
