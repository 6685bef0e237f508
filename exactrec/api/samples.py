"""Values and gradients at any finite set of nodes. This goes beyond the paper."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import fmpq

from exactrec.analysis.envelopes import Band
from exactrec.analysis.lipschitz import Least, least_lipschitz
from exactrec.api.inputs import DecimalMark, Number, Numbers, Rows
from exactrec.api.results import Estimate
from exactrec.arithmetic.rationals import Point, fraction, fractions, point_text
from exactrec.arithmetic.surds import Surd, real_text, rounded_up, with_root
from exactrec.certificates.checking import Report, write_and_check
from exactrec.certificates.encoding import samples_certificate
from exactrec.certificates.evidence import about_point
from exactrec.errors import InconsistentDataError
from exactrec.geometry.samples import Sample
from exactrec.reading import objects
from exactrec.reading.grids import Columns, Options
from exactrec.reading.sources import table
from exactrec.writing.files import FilePath
from exactrec.writing.plots import band_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, init=False, repr=False)
class Samples:
    """Nodes in R^n, each with a value and a gradient.

    Rows are numbered from 0 as they were given. A row may be repeated exactly.

    >>> Samples(nodes=[0, 1], values=[0, "1/2"], gradients=[0, 1]).least_lipschitz
    Fraction(1, 1)
    """

    nodes: tuple[Point, ...]
    values: Point
    gradients: tuple[Point, ...]

    def __init__(self, nodes: Rows, values: Numbers, gradients: Rows) -> None:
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
        """Pickles call it by this name."""
        samples = cls.__new__(cls)
        samples._hold(data)
        return samples

    @classmethod
    def from_table(
        cls,
        rows: Rows,
        *,
        transpose: bool = False,
        labels: bool = False,
        decimal: DecimalMark | None = None,
        columns: Columns | None = None,
    ) -> Samples:
        """From rows x1 ... xn, f, g1 ... gn, with the options of `Simplex`.

        >>> Samples.from_table("0,0,1; 1,1/2,0; 3,0,0")
        <Samples: 3 nodes in R^1>
        """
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

    def _contradiction(self, L: fmpq) -> str:
        data = self._table
        pair = sorted(self._least.pair or (), key=data.rows.__getitem__)
        nodes = " and ".join(
            f"{point_text(data.samples[i].node)} in {data.places[i]}" for i in pair
        )
        least = self.least_lipschitz
        message = f"the data contradict L = {L}: the nodes {nodes} need "
        message += f"L >= {real_text(least)}" if len(real_text(least)) <= 40 else "a larger L"
        if isinstance(least, Surd) or least.denominator != 1:
            message += f"; L = {rounded_up(least):g} fits"
        if least < fraction(L) * Fraction(1001, 1000):
            message += ". The data count as exact, so their rounding may be the cause"
        return message

    def _band(self, lipschitz: Number) -> Band:
        """The band for the last L is kept, since setting it up costs more than a query."""
        L = objects.read_lipschitz(lipschitz)
        band: Band | None = vars(self).get("_last")
        if band is None or band.lipschitz != L:
            if self.forcing_pair and self._least.exceeds(Least(L, fmpq(0), None)):
                raise InconsistentDataError(self._contradiction(L), self.forcing_pair)
            band = vars(self)["_last"] = Band(self._table.samples, L)
        return band

    def recover(self, point: Numbers, lipschitz: Number = 1) -> Estimate:
        """What f can be at a point, if its gradient is `lipschitz`-Lipschitz on all of R^n.

        >>> Samples.from_table("0,0,1; 1,1/2,0; 3,0,0").recover(2, lipschitz=2).upper
        Fraction(23, 32)
        """
        band, x = self._band(lipschitz), objects.read_point(point, len(self.nodes[0]))
        answer = band.at(objects.require_rational(x, "the point"))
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
        self, points: Rows, path: FilePath | None = None, *, lipschitz: Number = 1
    ) -> Report:
        """Write a certificate of `recover` at these points, and return the checker's report.

        >>> Samples.from_table("0,0,1; 1,1/2,0").certify([2, 3]).verdict
        'verified'
        """
        where = objects.read_points(points, len(self.nodes[0]), Options())
        band = self._band(lipschitz)
        answers = (about_point(band, objects.require_rational(x, "a point")) for x in where)
        lines = samples_certificate(band.samples, band.lipschitz, len(where), answers)
        return write_and_check(lines, path, data=self._table.flat())

    def plot(self, path: FilePath | None = None, *, lipschitz: Number = 1) -> Figure:
        """The band on a line, or its width in the plane; saved if a path is given.

        >>> figure = Samples.from_table("0,0,1; 1,1/2,0").plot()
        """
        return band_figure(self._band(lipschitz), path)

    def __reduce__(self) -> tuple[Any, ...]:
        return Samples._of, (self._table,)

    def __repr__(self) -> str:
        return f"<Samples: {len(self._table.samples)} nodes in R^{len(self.nodes[0])}>"
