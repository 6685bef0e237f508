"""The claims about T itself and about a domain P, once the claims about R^n are proved.

All are read within the affine hull of T, where an affine function is known by its values
at the vertices. Each function returns whether its statement holds, and what it covered.
"""

from __future__ import annotations

from typing import Any

from proofs_check.matrices import Matrix, Rejected, brief, diagonal, require, same
from proofs_check.records import (
    MAX_LINE,
    Lines,
    Record,
    exactly,
    fields,
    index,
    items,
    matrix,
    vector,
)
from proofs_check.simplex import Cell, Simplex, column, indicator

MAX_VERTICES = 9
MAX_ROWS = 200

Outcome = tuple[bool, str]


def show(point: Matrix) -> str:
    return "(" + ", ".join(map(brief, point.values())) + ")"


def digits(T: Simplex, rows: int) -> int:
    """The longest number in the evidence for a domain of so many rows."""
    return MAX_LINE // (5 * (T.n + 1) * (T.n + 1 + rows))


class Evidence:
    """The proved cells, by number, and the lines that follow them."""

    def __init__(self, T: Simplex, cells: dict[int, Cell], lines: Lines, rows: int) -> None:
        self.T, self.cells, self.lines = T, cells, lines
        self.digits = digits(T, rows)
        top = cells[T.count].b  # the barycentric coordinates of 2x - c
        self.beta = (top + top @ T.lifted_c @ T.one) / 2  # those of x
        self.witness: Record | None = None

    def opening(self, claim: str, *keys: str) -> Record | None:
        """The line that opens a claim: None if it says yes, or else the reason for no."""
        record = self.lines.next()
        exactly(record.get("claim"), claim, "the claim in this place")
        if record.get("holds") is True:
            fields(record, "claim", "holds")
            return None
        exactly(fields(record, "claim", "holds", *keys)["holds"], False, '"holds"')
        return record

    def cell(self, face: Any) -> Cell:
        found = [cell for cell in self.cells.values() if repr(cell.piece.face) == repr(face)]
        require(bool(found), f"{brief(face)} is not a face")
        return found[0]

    def point(self, record: Record, domain: Matrix) -> tuple[Cell, Matrix]:
        """A point of the domain with the cell that holds it."""
        T, cell = self.T, self.cell(record["face"])
        at = column(vector(record["at"], T.n, self.digits, "at"))
        inside = T.in_hull(at) and (domain @ T.lift(at)).least_sign() >= 0
        require(inside, f"the witness {show(at)} is outside the domain")
        values = (cell.piece.inequalities @ T.lift(at)).values()
        held = min(values) >= 0 and all(values[i] > 0 for i in cell.piece.face)
        require(held, f"the witness {show(at)} is not in cell {cell.piece.face}")
        return cell, at

    def combination(self, value: Any, cell: Cell, domain: Matrix) -> tuple[Matrix, Matrix]:
        """Multipliers >= 0 of the cell's and the domain's rows: the sum, and the cell's share."""
        size, place = self.T.size, f"cell {cell.piece.face}"
        row = matrix(value, 1, size + domain.num.nrows(), self.digits, f"{place}: multipliers")
        require(row.least_sign() >= 0, f"{place}: a multiplier is negative")
        own, others = Matrix.of([row.values()[:size]]), Matrix.of([row.values()[size:]])
        return (own @ cell.piece.inequalities + others @ domain) @ self.T.lifted_V, own

    def empty(self, record: Record, cell: Cell, domain: Matrix) -> None:
        """A sum that is 0, yet would be positive at any common point, since b_i > 0 there."""
        face = cell.piece.face
        exactly(fields(record, "face", "empty")["face"], face, "the face in this place")
        total, own = self.combination(record["empty"], cell, domain)
        same(total, 0 * total, f"cell {face} is called empty, but its sum is not zero")
        strict = (own @ indicator(self.T, face, 1, 0)).least_sign() > 0
        require(strict, f"cell {face} is called empty, but no b_i has a positive multiplier")


def well_centered(ev: Evidence) -> Outcome:
    """b_i(c) are the barycentric coordinates of c_I."""
    record = ev.opening("well_centered", "face")
    if record is not None:
        cell = ev.cell(record["face"])
        outside = (cell.b @ ev.T.lifted_c).least_sign() < 0
        require(outside, f"face {cell.piece.face} does contain its circumcenter")
        return False, f"face {cell.piece.face} does not contain its circumcenter"
    for cell in ev.cells.values():
        inside = (cell.b @ ev.T.lifted_c).least_sign() >= 0
        require(inside, f"face {cell.piece.face} does not contain its circumcenter")
    return True, f"{len(ev.cells)} faces"


def admissible(ev: Evidence, claim: str, domain: Matrix) -> Outcome:
    """Every key point q_i = (z + v_i)/2 of a point of the domain is in the domain."""
    T, height = ev.T, domain.num.nrows()
    require((domain @ T.lifted_V).least_sign() >= 0, "the domain does not contain the simplex")
    record = ev.opening(claim, "at", "face", "vertex", "key_point")
    if record is not None:
        cell, at = ev.point(record, domain)
        i = index(record["vertex"], T.size, "vertex")
        require(i in cell.piece.face, f"vertex {i} is not in face {cell.piece.face}")
        key = column(vector(record["key_point"], T.n, ev.digits, "key_point"))
        same(key, (cell.z @ T.lift(at) + T.v[i]) / 2, "the key point is not q_i")
        require((domain @ T.lift(key)).least_sign() < 0, "the key point is in the domain")
        ev.witness = {name: record[name] for name in ("claim", "at", "vertex", "key_point")}
        return False, f"at x = {show(at)} the key point q_{i} = {show(key)} is outside"
    rows = [Matrix.of([[int(m == r) for m in range(height)]]) @ domain for r in range(height)]
    for cell in ev.cells.values():
        face, record = cell.piece.face, ev.lines.next()
        if "empty" in record:
            ev.empty(record, cell, domain)
            continue
        exactly(fields(record, "face", "multipliers")["face"], face, "the face in this place")
        count = len(face) * height
        given = iter(items(record["multipliers"], count, count, f"cell {face}: multipliers"))
        for i in face:
            key = T.one.T @ T.one + T.x.T @ (cell.z + T.v[i] @ T.one) / 2
            for r, row in enumerate(rows):
                total, _ = ev.combination(next(given), cell, domain)
                same(total, row @ key @ T.lifted_V, f"cell {face}: the sum is not row {r} at q_{i}")
    return True, f"{len(ev.cells)} cells, {height} row{'s' * (height > 1)}"


def cells_in_simplex(ev: Evidence) -> Outcome:
    """Both inclusions of Theorem 5.2, for a completely well-centered simplex.

    The corners (c_M + v_i)/2 lie in T and in the closed cell, with b_i = 1: that is one
    inclusion. For the other, write x = (y + z)/2; outside I, s_j and beta_j depend on z alone.
    By induction on M, a z in the hull of the face M with s_j, beta_j >= 0 for j in M - I is a
    convex combination of the c_N with N between I and M. For if d = z - c_M is not 0, the last
    identity makes the sum of s_j(d) beta_j(d) negative. Only j in M - I count, where s_j(c_M)
    is 0 and so s_j(d) >= 0. So some beta_j falls along d, and the first reaches 0 at or beyond z.
    There the s_j have only been scaled, and M - {j} takes over.
    """
    T, corners = ev.T, 0
    for mask, cell in ev.cells.items():
        face = cell.piece.face
        for larger in (other for number, other in ev.cells.items() if number & mask == mask):
            within = diagonal(T.size, larger.piece.face)
            for i in face:
                corner = T.lift((larger.center + T.v[i]) / 2)
                place = f"cell {face}: the corner u_{i} of face {larger.piece.face}"
                values, beta = cell.piece.inequalities @ corner, ev.beta @ corner
                require(values.least_sign() >= 0, f"{place} is outside the cell")
                require(beta.least_sign() >= 0, f"{place} is outside the simplex")
                same(within @ values, T.unit[i], f"{place} has the wrong b or s")
                same(within @ beta, beta, f"{place} is not in that face")
                corners += 1
        normal = cell.normal @ T.lifted_V
        pairing = (cell.s @ T.lifted_V).T @ (ev.beta @ T.x.T @ normal)
        same(pairing + pairing.T, -1 * normal.T @ normal, f"cell {face}: s and beta are not dual")
    return True, f"{len(ev.cells)} cells, {corners} corners"


def flat_facet(ev: Evidence, m: int) -> bool:
    """Whether the normal derivative of E is zero on the facet opposite v_m."""
    T, row = ev.T, ev.T.rows[m] @ ev.beta
    rows = [(e @ ev.beta).values() for e in T.rows]
    facet = Matrix.of([*rows, (-1 * row).values()])
    normal = row @ T.x.T @ T.x  # E -> half its derivative along the gradient of beta_m
    exactly(ev.lines.record("facet")["facet"], m, "the facet in this place")
    record = ev.opening("normal_derivative", "at", "face")
    if record is not None:
        cell, at = ev.point(record, facet)
        require((normal @ cell.piece.E @ T.lift(at)).least_sign() != 0, "the derivative is zero")
        return False
    corners = T.lifted_V @ diagonal(T.size, [i for i in range(T.size) if i != m])
    for cell in ev.cells.values():
        if m in cell.piece.face:
            ev.empty(ev.lines.next(), cell, facet)
        else:
            derivative = normal @ cell.piece.E @ corners
            same(derivative, 0 * derivative, f"cell {cell.piece.face}: the derivative is not zero")
    return True


def normal_derivative(ev: Evidence) -> Outcome:
    """b_i(u_m) on the facet opposite v_m are the barycentric coordinates of the foot of v_m."""
    T, flat = ev.T, []
    for m in range(T.size):
        try:
            flat += [m] * flat_facet(ev, m)
        except Rejected as rejection:
            raise Rejected(f"the facet opposite v_{m}: {rejection}") from None
    covered = f"zero on the facets opposite the vertices {flat} and on no other"
    if (ev.beta @ T.lifted_c).least_sign() < 0:
        return False, f"c is outside the simplex; {covered}"
    for m in range(T.size):
        if (ev.cells[T.count ^ 1 << m].b @ T.lifted_u[m]).least_sign() < 0:
            return False, f"the foot of v_{m} is outside its facet; {covered}"
    require(len(flat) == T.size, f"the hypotheses hold, yet the derivative is {covered}")
    return True, f"{T.size} facets"
