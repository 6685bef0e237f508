"""From a file to a verdict. A claim is proved only after the last line has been accepted."""

from __future__ import annotations

import gzip
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from fractions import Fraction
from typing import IO, TYPE_CHECKING, cast

from flint import fmpq

from proofs_check import claims, domains, samples, shards
from proofs_check.matrices import Matrix, Rejected, brief, require
from proofs_check.records import Lines, Record, exactly, fields, items, matrix, vector
from proofs_check.report import (
    DOMAIN,
    FAILED,
    FULL,
    NOT_MET,
    PLAIN,
    PROVED,
    SAMPLES,
    STATEMENTS,
    UNPROVED,
    Claim,
    Report,
)
from proofs_check.simplex import Simplex, read_cell
from proofs_check.spool import Spool

if TYPE_CHECKING:
    from concurrent.futures import Executor

_COMMON = ("format", "version", "kind", "claims")
_SIMPLEX = (*_COMMON, "vertices", "circumcenter", "circumradius_squared", "cells")
_SAMPLES = (*_COMMON, "lipschitz", "coordinates", "nodes", "points")


class Run:
    """One pass over one certificate."""

    def __init__(
        self, lines: Lines, announce: Callable[[str], None], progress: Callable[[int, int], None]
    ) -> None:
        self.lines, self.announce, self.progress = lines, announce, progress
        self.subject = ""
        self.names: list[str] = []
        self.current = "format"  # what a rejection is charged to
        self.outcomes: dict[str, tuple[str, str]] = {}
        self.failures: dict[str, str] = {}
        self.witness: Record | None = None
        self.statements = dict(STATEMENTS)

    def about(self, subject: str) -> None:
        self.subject = subject
        self.announce(subject)

    def simplex(
        self,
        header: Record,
        expected: list[list[fmpq]] | None,
        executor: Executor | None,
        jobs: int,
    ) -> None:
        listed = header.get("claims")
        full = listed in ([*PLAIN, *FULL], [*PLAIN, *FULL, *DOMAIN])
        names = [*PLAIN, *(FULL if full else ()), *(DOMAIN if "domain" in header else ())]
        fields(header, *_SIMPLEX, *(["domain"] if "domain" in header else []))
        exactly(listed, names, "the list of claims")
        T, domain = Simplex(header), None
        subject = "simplex: " + "; ".join(",".join(map(str, v)) for v in T.vertices)
        if "domain" in header:
            rows = fields(header["domain"], "den", "num")["num"]
            height = len(items(rows, 1, domains.MAX_ROWS, "domain"))
            domain = matrix(header["domain"], height, T.n + 1, domains.digits(T, height), "domain")
            exactly(header["domain"]["den"], "1", "the domain's denominator")
            within = " within the affine hull of the simplex" if T.size <= T.n else ""
            subject += f"\ndomain{within}, rows a0 + a.x >= 0: " + "; ".join(map(",".join, rows))
        self.about(subject)
        self.names = names
        if expected not in (None, T.vertices):
            order = sorted(expected or []) == sorted(T.vertices)
            what = "its vertices in another order" if order else "another simplex"
            self.failures["simplex"] = f"the certificate is not about the one given, but {what}"
            return
        plain = names == list(PLAIN)
        require(plain or T.size <= domains.MAX_VERTICES, "too many vertices for the claims")
        shards.attempt(self.failures, "header", claims.circumcenter, T)
        with Spool(T, self.lines, shared=shards.is_local(executor)) as spool:
            with closing(shards.receipts(header, spool, executor, jobs, self.progress)) as receipts:
                self.failures |= shards.tally(T, receipts)
            again = () if plain or self.failures else range(1, T.count + 1)
            cells = {mask: read_cell(T, mask, spool.line(mask)) for mask in again}
        covered = {claim.__name__: f"{T.count} cells" for claim in claims.ON_CELLS}
        covered["smoothness"] = f"{shards.wall_count(T)} walls"
        for claim in (claims.circumcenter, *claims.ON_VERTEX_CELLS):
            covered[claim.__name__] = f"{T.size} vertices"
        self.outcomes = {name: (PROVED, detail) for name, detail in covered.items()}
        if cells:
            height = domain.num.nrows() if domain else 0
            self.beyond(domains.Evidence(T, cells, self.lines, height), full, domain)

    def decide(self, name: str, claim: Callable[[], domains.Outcome], no: str = NOT_MET) -> bool:
        self.current = name
        holds, detail = claim()
        self.outcomes[name] = (PROVED if holds else no, detail)
        self.current = "format"
        return holds

    def beyond(self, ev: domains.Evidence, full: bool, domain: Matrix | None) -> None:
        """Theorem 4.1 on a domain follows from the claims about R^n and admissibility."""
        if full:
            centered = self.decide("well_centered", lambda: domains.well_centered(ev))
            own = self.decide("admissible", lambda: domains.admissible(ev, "admissible", ev.beta))
            reason = "optimality, admissible" if own else "T is not admissible for itself"
            self.decide("optimal_on_simplex", lambda: (own, reason))
            self.decide(
                "cells_in_simplex",
                lambda: domains.cells_in_simplex(ev) if centered else (False, "not well-centered"),
            )
            self.decide("normal_derivative", lambda: domains.normal_derivative(ev))
        if domain is not None:
            for name, (reference, statement) in DOMAIN.items() if ev.T.size <= ev.T.n else ():
                part = statement.replace("P", "the part of P in the affine hull of T")
                self.statements[name] = (reference, part)
            name = "domain_admissible"
            holds = self.decide(name, lambda: domains.admissible(ev, name, domain), FAILED)
            reason = "optimality, domain_admissible" if holds else "P is not admissible"
            self.decide("optimal_on_domain", lambda: (holds, reason))
        self.witness = ev.witness

    def samples(self, header: Record, expected: list[list[fmpq]] | None) -> None:
        exactly(fields(header, *_SAMPLES)["claims"], list(SAMPLES), "the list of claims")
        S = samples.Samples(header, self.lines)
        size = len(S.data.nodes)
        self.about(f"samples: {size} nodes in R^{S.n}, assuming L = {S.L}")
        self.names = list(SAMPLES)
        if expected is not None and sorted(expected) != [[*v, f, *g] for v, f, g in S.data.nodes]:
            self.failures["data"] = "the certificate is about other samples than those given"
            return
        shards.attempt(self.failures, "data", samples.data_fit, S)
        for _ in range(S.points):
            record = self.lines.record("at", "estimate", "lower", "upper")
            x = vector(record["at"], S.n, S.digits, "at")
            for claim in samples.ON_POINTS:
                place = f"point {brief(record['at'])}"
                shards.attempt(self.failures, place, claim, S, x, record[claim.__name__])
            if self.failures:
                return
            self.progress(1, S.points)
        self.outcomes = dict.fromkeys(SAMPLES, (PROVED, f"{S.points} point{'s' * (S.points > 1)}"))
        self.outcomes["data_fit"] = (PROVED, "every pair of nodes")

    def report(self) -> Report:
        verdict, reason, outcomes = "verified", None, self.outcomes
        if self.failures:
            # A claim rests on the others, so in a rejected certificate nothing is proved.
            outcomes = dict.fromkeys(self.names, (UNPROVED, ""))
            outcomes |= {name: (FAILED, detail) for name, detail in self.failures.items()}
            verdict, reason = "rejected", ": ".join(next(iter(self.failures.items())))
        elif "domain_admissible" in outcomes and outcomes["domain_admissible"][0] != PROVED:
            verdict, reason = "not admissible", outcomes["domain_admissible"][1]
        listed = (Claim(n, outcomes[n][0], *self.statements[n], outcomes[n][1]) for n in self.names)
        witness = None if self.failures else self.witness
        return Report(verdict, self.subject, tuple(listed), reason, witness)


def check(
    source: str | os.PathLike[str] | IO[bytes],
    *,
    simplex: Sequence[Sequence[Fraction | int]] | None = None,
    data: Sequence[Sequence[Fraction | int]] | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    announce: Callable[[str], None] = lambda subject: None,
    progress: Callable[[int, int], None] = lambda step, total: None,
) -> Report:
    """Check a certificate: a path, plain or gzipped, or a binary stream of its lines.

    `simplex` gives the vertices that it must be about, or `data` the distinct rows x, f, g.
    `executor` runs the shards, `jobs` at a time. `announce` gets the subject before the work,
    and `progress` each step of a total. A file that cannot be opened and a failing executor
    raise; all else ends in a report.
    """
    vertices, rows = (
        None if table is None else [[fmpq(a.numerator, a.denominator) for a in r] for r in table]
        for table in (simplex, data)
    )
    with ExitStack() as stack:
        is_path = isinstance(source, str | os.PathLike)
        stream = stack.enter_context(open(cast(str, source), "rb", 2**20)) if is_path else source
        if hasattr(stream, "peek") and stream.peek(1)[:1] == b"\x1f":
            stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
        run = Run(Lines(cast(IO[bytes], stream)), announce, progress)
        try:
            header = run.lines.next()
            exactly(header.get("format"), "exactrec-certificate", "the format")
            exactly(header.get("version"), 1, "the version")
            if header.get("kind") == "samples" and vertices is None:
                run.samples(header, rows)
            else:
                exactly(header.get("kind"), "simplex", "the kind")
                require(rows is None, "the certificate is about a simplex, not about samples")
                run.simplex(header, vertices, executor, jobs or os.cpu_count() or 1)
            if not run.failures:
                run.lines.end()
        except Rejected as rejection:
            run.failures[run.current] = f"line {run.lines.number}: {rejection}"
        return run.report()
