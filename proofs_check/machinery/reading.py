"""From the records of a certificate to the objects of the mathematics."""

from __future__ import annotations

from typing import Any, get_args

from flint import fmpq

from proofs_check.machinery import expressions
from proofs_check.machinery.records import (
    MAX_LINE,
    Lines,
    Record,
    decode,
    exactly,
    fields,
    index,
    items,
    matrix,
    vector,
)
from proofs_check.mathematics.domains import Point
from proofs_check.mathematics.matrices import Matrix, Rejected, brief, require
from proofs_check.mathematics.rings import divides_power
from proofs_check.mathematics.simplex import Cell, Piece, Simplex
from proofs_check.mathematics.statements import DOMAIN, OPTIONAL, PLAIN, Scope

MAX_COORDINATES = 200
MAX_VERTICES = 17
MAX_VERTICES_WITH_EVIDENCE = 9
MAX_ROWS = 200
MAX_COORDINATES_OF_VERSION_2 = 12
MAX_LINE_OF_VERSION_2 = 2**25

Given = list[list[fmpq | str]]  # the vertices that a user expects

COMMON = ("format", "version", "kind", "claims")
_HEADER = (*COMMON, "vertices", "circumcenter", "circumradius_squared", "cells")
_CELL = "face inequalities projection error recovery interior circumcenter circumradius_squared"


class Header:
    """The first line of a rational simplex's certificate, and the reader of its cells."""

    keys: tuple[str, ...] = _HEADER
    coordinates = MAX_COORDINATES

    def __init__(self, record: Record) -> None:
        fields(record, *self.keys, *["domain"] * ("domain" in record))
        listed = record["claims"] if type(record["claims"]) is list else []
        given = [
            g for g in OPTIONAL if ("domain" in record if g is DOMAIN else g[0].name in listed)
        ]
        self.record, self.statements = record, sum(given, PLAIN)
        exactly(record["claims"], [s.name for s in self.statements], "the list of claims")
        self.on = {on: [s for s in self.statements if s.scope == on] for on in get_args(Scope)}
        rows = items(record["vertices"], 2, MAX_VERTICES, "vertices")
        n, size = len(items(rows[0], 1, self.coordinates, "a vertex")), len(rows)
        exactly(record["cells"], 2**size - 1, "the number of cells")
        self.T = self._simplex([items(row, n, n, "a vertex") for row in rows], n, size)
        self.subject = "simplex: " + "; ".join(map(",".join, rows))
        if names := record.get("parameters"):
            self.subject += (
                f"\nfor all real {', '.join(names)} at which the vertices are defined and "
                "affinely independent"
            )
        self.domain, self.height = self.T.one, 0
        if "domain" in record:
            rows = fields(record["domain"], "den", "num")["num"]
            self.height = len(items(rows, 1, MAX_ROWS, "domain"))
            self.domain = self.matrix(
                record["domain"], self.height, n + 1, self.long_digits, "domain"
            )
            exactly(record["domain"]["den"], "1", "the domain's denominator")
            within = " within the affine hull of the simplex" if size <= n else ""
            entries = list(map(str, self.domain.values()))
            rows = [entries[m : m + n + 1] for m in range(0, len(entries), n + 1)]
            self.subject += f"\ndomain{within}, rows a0 + a.x >= 0: "
            self.subject += "; ".join(map(",".join, rows))

    def _simplex(self, rows: list[list[Any]], n: int, size: int) -> Simplex:
        """Hadamard's inequality bounds every number of a true cell by the vertices' length."""
        flat = [entry for row in rows for entry in row]
        numbers = vector(flat, size * n, MAX_LINE // (5 * (n + 1) ** 2), "vertices")
        V = Matrix.of([numbers[i * n : (i + 1) * n] for i in range(size)]).transpose()
        length = max(len(str(abs(entry))) for entry in [V.den, *V.num.entries()])
        self.digits = 4 * (size + 1) * (length + len(str(4 * n)))
        self.line = 5 * (n + 1) ** 2 * (self.digits + 8)
        require(self.line <= MAX_LINE, f"a cell may need more than {MAX_LINE} bytes")
        c = self.point(self.record["circumcenter"], n, self.digits, "circumcenter")
        R2 = self.point([self.record["circumradius_squared"]], 1, self.digits, "radius")
        return Simplex(V, c, R2)

    def _given(self, rows: Given) -> Matrix:
        if not any(isinstance(entry, str) for row in rows for entry in row):
            return Matrix.of(rows).transpose()  # type: ignore[arg-type]
        ring = expressions.ring_of({"parameters": [], "roots": [], "member": []})
        return expressions.Entries(ring).vertices([list(map(str, row)) for row in rows])

    def mismatch(self, rows: Given) -> str | None:
        """How the simplex differs from the one that the user gave, if it does."""
        T = self.T
        if [*map(len, rows)] != [T.n] * T.size:
            return "another simplex"
        try:
            given = self._given(rows)
        except Rejected as rejection:
            return f"another simplex, as far as the one given can be read ({rejection})"
        if given == T.V:
            return None
        order = all(any(given @ e == v for e in T.unit) for v in T.v)
        return "its vertices in another order" if order else "another simplex"

    @property
    def long_digits(self) -> int:
        """The longest number in the evidence."""
        return MAX_LINE // (5 * (self.T.n + 1) * (self.T.n + 1 + self.height))

    def point(self, value: Any, size: int, digits: int, what: str) -> Matrix:
        return Matrix.of([vector(value, size, digits, what)]).transpose()

    def matrix(
        self, value: Any, height: int, width: int, digits: int, what: str, row: int | None = None
    ) -> Matrix:
        return matrix(value, height, width, digits, what, row)

    def piece(self, mask: int, line: bytes, wall: int | None = None) -> tuple[Piece, Record]:
        """For one `wall`, the other inequalities are left zero, which saves converting them."""
        T, record = self.T, fields(decode(line), *_CELL.split())
        exactly(record["face"], T.face(mask), "the face in this place")
        rows = self.matrix(
            record["inequalities"], T.size, T.n + 1, self.digits, "inequalities", wall
        )
        E = self.matrix(record["error"], T.n + 1, T.n + 1, self.digits, "error")
        return Piece(record["face"], rows if wall is None else T.unit[wall] @ rows, E), record

    def cell(self, mask: int, line: bytes) -> Cell:
        (piece, record), n = self.piece(mask, line), self.T.n
        shapes = {"projection": (n, n + 1), "recovery": (n, n + 1), "interior": (1, n)}
        shapes |= {"circumcenter": (1, n), "circumradius_squared": (1, 1)}
        rest = (self.matrix(record[key], *shape, self.digits, key) for key, shape in shapes.items())
        return Cell(self.T, piece, *rest)


class RingHeader(Header):
    """Version 2, with parameters or square roots. Only the spelling of numbers differs."""

    keys = (*_HEADER, "parameters", "roots", "member")
    coordinates = MAX_COORDINATES_OF_VERSION_2

    def _simplex(self, rows: list[list[Any]], n: int, size: int) -> Simplex:
        record, self.line, self.digits = self.record, MAX_LINE_OF_VERSION_2, MAX_LINE_OF_VERSION_2
        self.ring = ring = expressions.ring_of(record)
        require(bool(ring.member or ring.roots), "a rational simplex needs version 1")
        require(not (ring.member and self.on["evidence"]), "a family has only the plain claims")
        require(size <= MAX_VERTICES_WITH_EVIDENCE, "too many vertices for version 2")
        c = self.matrix(record["circumcenter"], 1, n, self.digits, "circumcenter")
        R2 = self.matrix(record["circumradius_squared"], 1, 1, self.digits, "radius")
        return Simplex(expressions.Entries(ring).vertices(rows), c.transpose(), R2)

    def _given(self, rows: Given) -> Matrix:
        """The user's family must have no member at which the certificate's is undefined."""
        entries, reduced = expressions.Entries(self.ring), self.ring.reduced
        V = entries.vertices([list(map(str, row)) for row in rows])
        nonzero = [V.den, *(reduced(p**power) for p in entries.divisors for power in (1, 2))]
        require(divides_power(self.T.V.den, nonzero), "the certificate's family may be smaller")
        return V

    def point(self, value: Any, size: int, digits: int, what: str) -> Matrix:
        return expressions.Entries(self.ring).matrix([items(value, size, size, what)]).transpose()

    def matrix(
        self, value: Any, height: int, width: int, digits: int, what: str, row: int | None = None
    ) -> Matrix:
        found = expressions.matrix(self.ring, value, height, width, what)
        return found if row is None else self.T.rows[row] @ found


def header_of(record: Record) -> Header:
    return RingHeader(record) if record["version"] == 2 else Header(record)


class EvidenceLines:
    """The lines after the cells, as the `Evidence` of the claims about domains."""

    def __init__(self, header: Header, cells: dict[int, Cell], lines: Lines) -> None:
        self.header, self.cells, self.lines = header, cells, lines
        self.witness: Record | None = None

    def _opening(self, claim: str, *keys: str) -> Record | None:
        """The line that opens a claim: None if it says yes, or else the reason for no."""
        record = self.lines.next()
        exactly(record.get("claim"), claim, "the claim in this place")
        if record.get("holds") is True:
            fields(record, "claim", "holds")
            return None
        exactly(fields(record, "claim", "holds", *keys)["holds"], False, '"holds"')
        return record

    def _cell(self, face: Any) -> Cell:
        found = [cell for cell in self.cells.values() if repr(cell.face) == repr(face)]
        require(bool(found), f"{brief(face)} is not a face")
        return found[0]

    def _point(self, record: Record, key: str) -> Matrix:
        return self.header.point(record[key], self.header.T.n, self.header.long_digits, key)

    def offender(self) -> Cell | None:
        record = self._opening("well_centered", "face")
        return self._cell(record["face"]) if record else None

    def escape(self, claim: str) -> tuple[Point, int, Matrix] | None:
        record = self._opening(claim, "at", "face", "vertex", "key_point")
        if record is None:
            return None
        self.witness = {name: record[name] for name in ("claim", "at", "vertex", "key_point")}
        point = Point(self._point(record, "at"), self._cell(record["face"]))
        vertex = index(record["vertex"], self.header.T.size, "vertex")
        return point, vertex, self._point(record, "key_point")

    def slope(self, m: int) -> Point | None:
        exactly(self.lines.record("facet")["facet"], m, "the facet in this place")
        record = self._opening("normal_derivative", "at", "face")
        return Point(self._point(record, "at"), self._cell(record["face"])) if record else None

    def _combination(self, value: Any, cell: Cell, height: int) -> Matrix:
        size, digits = self.header.T.size + height, self.header.long_digits
        return self.header.matrix(value, 1, size, digits, f"cell {cell.face}: multipliers")

    def empty(self, cell: Cell, height: int, record: Record | None = None) -> Matrix:
        record = fields(record or self.lines.next(), "face", "empty")
        exactly(record["face"], cell.face, "the face in this place")
        return self._combination(record["empty"], cell, height)

    def combinations(self, cell: Cell, height: int, count: int) -> Matrix | list[Matrix]:
        record = self.lines.next()
        if "empty" in record:
            return self.empty(cell, height, record)
        exactly(fields(record, "face", "multipliers")["face"], cell.face, "the face in this place")
        given = items(record["multipliers"], count, count, f"cell {cell.face}: multipliers")
        return [self._combination(value, cell, height) for value in given]
