"""Values and gradients at any finite set of nodes. This goes beyond the paper."""

from __future__ import annotations

import os
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from flint import fmpq

from exactrec.analysis.envelopes import Band, Sample
from exactrec.analysis.lipschitz import Least, least_lipschitz
from exactrec.api.certify import Report, write_and_check
from exactrec.api.results import Estimate
from exactrec.arithmetic.rationals import Point, fraction, fractions, point_text
from exactrec.arithmetic.surds import Surd, real_text, rounded_up, with_root
from exactrec.errors import InconsistentDataError
from exactrec.reading import objects
from exactrec.reading.grids import Columns, Options
from exactrec.reading.sources import table
from exactrec.writing.certificate import samples_certificate


@dataclass(frozen=True, init=False, repr=False)
class Samples:
    """Nodes in R^n, each with a value and a gradient.

    Rows are numbered from 0 as they were given. A row may be repeated exactly.
    """

    nodes: tuple[Point, ...]
    values: Point
    gradients: tuple[Point, ...]

    def __init__(self, nodes: Any, values: Any, gradients: Any) -> None:
        with table(nodes, Options()) as found:
            points = objects.coordinates(found)
        data = objects.read_data(values, gradients, len(points), len(points[0]))
        self._hold(objects.distinct(list(map(Sample, points, *data)), found.places))

    def _hold(self, data: objects.DataTable) -> None:
        nodes, values, gradients = zip(*data.given, strict=True)
        vars(self).update(
            nodes=tuple(map(fractions, nodes)),
            values=fractions(values),
            gradients=tuple(map(fractions, gradients)),
            _data=data,
        )

    @classmethod
    def _of(cls, data: objects.DataTable) -> Samples:
        samples = cls.__new__(cls)
        samples._hold(data)
        return samples

    @classmethod
    def from_table(
        cls,
        rows: Any,
        *,
        transpose: bool = False,
        labels: bool = False,
        decimal: Literal["point", "comma"] | None = None,
        columns: Columns | None = None,
    ) -> Samples:
        """From rows x1 ... xn, f, g1 ... gn: as numbers, as text, or in the file at a `Path`."""
        return cls._of(objects.read_samples(rows, Options(transpose, labels, decimal, columns)))

    @property
    def _table(self) -> objects.DataTable:
        data: objects.DataTable = vars(self)["_data"]
        return data

    @cached_property
    def _least(self) -> Least:
        return least_lipschitz(self._table.samples)

    @property
    def least_lipschitz(self) -> Fraction | Surd:
        """The least L for which some function with an L-Lipschitz gradient fits the data."""
        return with_root(self._least.rational, fmpq(1), self._least.radicand)

    @property
    def forcing_pair(self) -> tuple[int, int] | None:
        """Two rows that by themselves need `least_lipschitz`; None if that is 0."""
        if self._least.pair is None:
            return None
        first, second = sorted(self._table.rows[i] for i in self._least.pair)
        return first, second

    def _pair_text(self) -> str:
        data = self._table
        pair = sorted(self._least.pair or (), key=data.rows.__getitem__)
        return " and ".join(f"{point_text(data.samples[i].node)} in {data.places[i]}" for i in pair)

    def _contradiction(self, L: fmpq) -> str:
        least = self.least_lipschitz
        message = f"the data contradict L = {L}: the nodes {self._pair_text()} need "
        message += f"L >= {real_text(least)}" if len(real_text(least)) <= 40 else "a larger L"
        if isinstance(least, Surd) or least.denominator != 1:
            message += f"; L = {rounded_up(least):g} fits"
        if least < fraction(L) * Fraction(1001, 1000):
            message += ". The data count as exact, so their rounding may be the cause"
        return message

    def _band(self, lipschitz: Any) -> Band:
        """The band for the last L is kept, since setting it up costs more than a query."""
        L = objects.read_lipschitz(lipschitz)
        band: Band | None = vars(self).get("_last")
        if band is None or band.lipschitz != L:
            if self.forcing_pair and self._least.exceeds(Least(L, fmpq(0), None)):
                raise InconsistentDataError(self._contradiction(L), self.forcing_pair)
            band = vars(self)["_last"] = Band(self._table.samples, L)
        return band

    def recover(self, point: Any, lipschitz: Any = 1) -> Estimate:
        """What f can be at a point, if its gradient is `lipschitz`-Lipschitz on all of R^n."""
        answer = self._band(lipschitz).at(objects.read_point(point, len(self.nodes[0])))
        weights = answer.location.weights.items()
        return Estimate(
            at=fractions(answer.location.x),
            value=fraction(answer.value),
            error=fraction(answer.error),
            lower=fraction(answer.lower.value),
            upper=fraction(answer.upper.value),
            weights=tuple(sorted((self._table.rows[i], fraction(w)) for i, w in weights)),
        )

    def certify(
        self, points: Any, path: str | os.PathLike[str] | None = None, *, lipschitz: Any = 1
    ) -> Report:
        """Write a certificate of `recover` at these points, and return the checker's report."""
        where = objects.read_points(points, len(self.nodes[0]), Options())
        lines = samples_certificate(self._band(lipschitz), where)
        return write_and_check(lines, path, data=self._table.flat())

    def plot(self, path: str | os.PathLike[str] | None = None, *, lipschitz: Any = 1) -> Any:
        """A matplotlib figure of the band on a line, or of its width in the plane."""
        from exactrec.writing.plots import band_figure

        return band_figure(self._band(lipschitz), path)

    def __reduce__(self) -> tuple[Any, ...]:
        return Samples._of, (self._table,)

    def __repr__(self) -> str:
        return f"<Samples: {len(self._table.samples)} nodes in R^{len(self.nodes[0])}>"
