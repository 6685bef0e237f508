"""The simplex: the door to everything that the paper proves."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from exactrec import limits
from exactrec.analysis.admissibility import Escape, decide
from exactrec.api import figures
from exactrec.api.cells import Cell, cell_of
from exactrec.api.certify import Report, write_and_check
from exactrec.api.results import Admissibility, Cubature, Norms, Sphere, Witness
from exactrec.api.splines import ErrorSpline, RecoverySpline, data_for
from exactrec.arithmetic.rationals import Point, fraction, fractions, text
from exactrec.errors import InputError
from exactrec.geometry.simplex import Face, Geometry, circumsphere
from exactrec.reading.grids import Columns, Options
from exactrec.reading.objects import read_domain, read_point, read_vertices
from exactrec.splines.cells import cells
from exactrec.splines.points import Location, Nodes
from exactrec.writing.certificate import require_certifiable, simplex_certificate
from exactrec.writing.formulas import CellFormulas, Request

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True, init=False, repr=False)
class Simplex:
    """k + 1 affinely independent rational vertices in R^n, 1 <= k <= n, numbered from 0.

    `vertices` may be rows of numbers, text such as "0,0; 4,0; 1,3", a family such as
    "regular:3", or the `pathlib.Path` of a file. The options settle ambiguous tables.
    """

    vertices: tuple[Point, ...]

    def __init__(
        self,
        vertices: Any,
        *,
        transpose: bool = False,
        labels: bool = False,
        decimal: Literal["point", "comma"] | None = None,
        columns: Columns | None = None,
    ) -> None:
        rows = read_vertices(vertices, Options(transpose, labels, decimal, columns))
        vars(self).update(vertices=tuple(map(fractions, rows)), _rows=rows)

    @classmethod
    def _of(cls, rows: Iterable[Any]) -> Simplex:
        """From vertices that are known to form a simplex, without the reader's notices."""
        simplex, exact_rows = cls.__new__(cls), [read_point(row, len(row)) for row in rows]
        vars(simplex).update(vertices=tuple(map(fractions, exact_rows)), _rows=exact_rows)
        return simplex

    @classmethod
    def regular(cls, dimension: int) -> Simplex:
        """e_1 ... e_(d+1) in R^(d+1)."""
        return cls(f"regular:{dimension}")

    @classmethod
    def corner(cls, dimension: int) -> Simplex:
        """0, e_1 ... e_d."""
        return cls(f"corner:{dimension}")

    @classmethod
    def kuhn(cls, dimension: int) -> Simplex:
        """0, e_1, e_1 + e_2, ..."""
        return cls(f"kuhn:{dimension}")

    @cached_property
    def _geometry(self) -> Geometry:
        return Geometry(vars(self)["_rows"])

    @cached_property
    def _nodes(self) -> Nodes:
        return Nodes(vars(self)["_rows"])

    def _locate(self, point: Any) -> Location:
        return self._nodes.locate(read_point(point, self.ambient_dimension))

    def _face(self, face: Iterable[int]) -> Face:
        try:
            indices = sorted(map(operator.index, face))
        except TypeError:
            indices = []
        if not indices or indices != [i for i in range(self.dimension + 1) if i in indices]:
            raise InputError(
                f"a face is a list of one or more distinct numbers from 0 to {self.dimension}"
            )
        return tuple(indices)

    @property
    def dimension(self) -> int:
        return len(self.vertices) - 1

    @property
    def ambient_dimension(self) -> int:
        return len(self.vertices[0])

    @property
    def circumcenter(self) -> Point:
        return fractions(self._geometry.center)

    @property
    def circumradius_squared(self) -> Fraction:
        return fraction(self._geometry.radius_squared)

    @property
    def inner(self) -> Simplex:
        """U = (c + T)/2."""
        return Simplex._of(self._geometry.inner)

    @property
    def well_centered(self) -> bool:
        """Whether every closed face contains its circumcenter (Definition 3.3)."""
        return self.offending_face is None

    @property
    def offending_face(self) -> Face | None:
        """A face that does not contain its circumcenter, if there is one."""
        return self._geometry.offending_face()

    def circumsphere(self, face: Iterable[int]) -> Sphere:
        center, radius_squared, _ = circumsphere(
            [self._geometry.vertices[i] for i in self._face(face)]
        )
        return Sphere(center=fractions(center), radius_squared=fraction(radius_squared))

    def cell(self, face: Iterable[int]) -> Cell:
        return cell_of(self._geometry, self._face(face))

    def cells(self) -> Iterator[Cell]:
        """All 2^(k+1) - 1 cells, by the size of the face and then lexicographically."""
        limits.require_dimension("cells", self.dimension)
        request = Request(self._geometry)
        return (Cell(CellFormulas(request, pieces)) for pieces in cells(request.T))

    def locate(self, point: Any) -> Face:
        """The face of the one cell that holds the point."""
        return tuple(self._locate(point).weights)

    def projection(self, point: Any) -> Point:
        """phi: the nearest point of U."""
        return fractions(self._geometry.halfway(self._locate(point).y))

    @property
    def error(self) -> ErrorSpline:
        return ErrorSpline(self)

    def recover(self, values: Any = None, gradients: Any = None) -> RecoverySpline:
        """p_f from a value and a gradient for each vertex; without them, with symbols for data."""
        return RecoverySpline(self, data_for(self, values, gradients))

    def formulas(
        self,
        format: str = "text",
        *,
        quantities: Iterable[str] = (),
        face: Iterable[int] | None = None,
        barycentric: bool = False,
        values: Any = None,
        gradients: Any = None,
        structured: bool = False,
        standalone: bool = False,
        name: str = "exactrec",
    ) -> str:
        """The closed forms as text, json, latex, sympy, wolfram, numpy, c or octave.

        `quantities` come from error, gradient, projection, recovery and basis.
        """
        from exactrec.writing.formats import export

        wanted = (quantities,) if isinstance(quantities, str) else tuple(quantities)
        one = None if face is None else self._face(face)
        data = data_for(self, values, gradients)
        request = Request(self._geometry, wanted, one, barycentric, data, structured, name)
        return export(request, format, standalone)

    def admissibility(self, domain: Any = None) -> Admissibility:
        """Definition 3.1 for T itself, or for rows a0, a1 ... an that mean a0 + a.x >= 0."""
        T = self._geometry
        answer = decide(T, T.barycentric if domain is None else read_domain(domain, T, Options()))
        if not isinstance(answer, Escape):
            return Admissibility(admissible=True, witness=None)
        at, key_point = fractions(answer.at), fractions(answer.key_point)
        return Admissibility(
            admissible=False, witness=Witness(at=at, vertex=answer.vertex, key_point=key_point)
        )

    def norms(self, power: int = 1, weight: Any = None) -> Norms:
        """The sizes of E on T. `weight` is a SymPy polynomial or a dict by exponents."""
        return figures.norms(self._geometry, power, weight, linear=False)

    def linear_norms(self, power: int = 1, weight: Any = None) -> Norms:
        """The same for (R^2 - |x - c|^2)/2, the error of linear interpolation of values alone."""
        return figures.norms(self._geometry, power, weight, linear=True)

    def cubature(self) -> Cubature:
        return figures.cubature(self._geometry)

    def certify(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        full: bool = False,
        domain: Any = None,
        executor: Executor | None = None,
    ) -> Report:
        """Write a certificate and return the independent checker's report on it."""
        T = self._geometry
        require_certifiable(T, full)
        rows = None if domain is None else read_domain(domain, T, Options())
        lines = simplex_certificate(T, full, rows, executor, os.cpu_count() or 1)
        return write_and_check(lines, path, simplex=self.vertices, executor=executor)

    def plot(self, path: str | os.PathLike[str] | None = None, *, surface: bool = False) -> Any:
        """A matplotlib figure of the cells, or of the graph of E; saved if a path is given."""
        from exactrec.writing.plots import simplex_figure

        return simplex_figure(self._geometry, path, "error" if surface else None, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Simplex._of, (self.vertices,)

    def __repr__(self) -> str:
        return 'Simplex("' + "; ".join(",".join(map(text, v)) for v in self.vertices) + '")'

    def _repr_latex_(self) -> str:
        from exactrec.writing.latex import point

        T = self._geometry
        space = rf"\text{{a simplex of dimension {T.k} in }} \mathbb{{R}}^{{{T.n}}}"
        if T.n > 8:
            return f"${space}$"
        vertices = r",\ ".join(f"v_{{{i}}} = {point(v)}" for i, v in enumerate(T.vertices))
        sphere = rf"c = {point(T.center)},\ R^2 = {T.radius_squared}"
        return rf"${space}\colon {vertices};\ {sphere}$"
