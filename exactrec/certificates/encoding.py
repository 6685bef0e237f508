"""Certificates as JSON Lines; docs/certificate.md is the format. Nothing is decided here."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from flint import fmpq

from exactrec import limits
from exactrec.arithmetic.matrices import Matrix
from exactrec.arithmetic.rationals import Vector, common_denominator
from exactrec.certificates import claims
from exactrec.certificates.evidence import Record
from exactrec.errors import LimitError
from exactrec.geometry.samples import Sample
from exactrec.geometry.simplex import Geometry
from exactrec.splines.cells import Pieces, cells, face_sphere, interior_point

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

FORMAT = {"format": "exactrec-certificate", "version": 1}
CHUNK_BYTES = 2**25  # of cells in one task, were each as long as it may be


def _plain(value: Matrix | fmpq) -> Any:
    return json.loads(_matrix(value)) if isinstance(value, Matrix) else str(value)


def _line(record: Record, digits: int = limits.LINE_BYTES) -> bytes:
    """The checker bounds the length of numbers; say so here rather than be rejected there."""
    line = json.dumps(record, separators=(",", ":"), default=_plain).encode() + b"\n"
    longest = max(map(len, line.split(b'"'))) if len(line) > digits else 0
    limits.require_at_most(longest, digits, "characters in a number of this certificate")
    return line


@cache
def _template(height: int, width: int) -> str:
    row = "[" + ",".join(['"%d"'] * width) + "]"
    return '{"den":"%d","num":[' + ",".join([row] * height) + "]}"


def _matrix(value: Matrix) -> str:
    """Most of the producer's time is spent here; Python prints short integers faster than FLINT."""
    template, numbers = _template(*value.shape), (value.denominator, *value.integers.entries())
    if value.denominator.bit_length() < 400:
        with suppress(ValueError):  # past Python's limit on digits
            return template % numbers
    return template.replace("%d", "%s") % numbers


def _cell(T: Geometry, cell: Pieces) -> str:
    center, radius_squared = face_sphere(T, cell)
    return (
        f'{{"face":[{",".join(map(str, cell.face))}],"inequalities":{_matrix(cell.inequalities)},'
        f'"projection":{_matrix(cell.projection)},"error":{_matrix(cell.error)},'
        f'"recovery":{_matrix(cell.z)},"interior":{_matrix(interior_point(T, cell.face))},'
        f'"circumcenter":{_matrix(center)},"circumradius_squared":{_matrix(radius_squared)}}}\n'
    )


def _chunk(vertices: Sequence[Vector], numbers: range) -> bytes:
    """The task for a worker. It starts from the vertices, as FLINT's matrices cannot be pickled."""
    T = Geometry(vertices)
    return "".join([_cell(T, cell) for cell in cells(T, T.numbered_faces(numbers))]).encode()


def _chunks(
    vertices: Sequence[Vector], ranges: list[range], executor: Executor | None, jobs: int
) -> Iterator[bytes]:
    """In order, and never far ahead of the reader."""
    if executor is None:
        yield from (_chunk(vertices, numbers) for numbers in ranges)
        return
    running: deque[Future[bytes]] = deque()
    try:
        for numbers in ranges:
            running.append(executor.submit(_chunk, vertices, numbers))
            if len(running) > 2 * jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for task in running:
            task.cancel()


def _longest_line(T: Geometry) -> int:
    return 5 * (T.n + 1) ** 2 * (T.digits + 8)


def require_certifiable(T: Geometry, full: bool) -> None:
    limits.require_dimension("certify", T.k)
    if full:
        limits.require_dimension("admissibility", T.k)
    line = _longest_line(T)
    if line > limits.LINE_BYTES or line << T.k + 1 > limits.CERTIFICATE_BYTES:
        raise LimitError(
            f"with coordinates this long, the bound on the certificate's size is past the limit of "
            f"{limits.LINE_BYTES >> 20} MiB a cell or {limits.CERTIFICATE_BYTES >> 30} GiB in all. "
            + limits.STILL_WORKS
        )


def simplex_certificate(
    T: Geometry,
    full: bool,
    domain: Matrix | None,
    evidence: Iterable[Record],
    executor: Executor | None,
    jobs: int,
    progress: Callable[[int, int], None],
) -> Iterator[bytes]:
    count, height = 2 ** (T.k + 1) - 1, domain.shape[0] if domain else 0
    digits = limits.LINE_BYTES // (5 * (T.n + 1) * (T.n + 1 + height))
    listed = [*claims.PLAIN, *(claims.FULL if full else ()), *(claims.DOMAIN if domain else ())]
    header = {**FORMAT, "kind": "simplex", "claims": listed, "vertices": T.vertices}
    header |= {"circumcenter": T.center, "circumradius_squared": T.radius_squared, "cells": count}
    yield _line(header | ({"domain": domain} if domain else {}), digits)
    size = max(1, min(256, CHUNK_BYTES // _longest_line(T)))
    ranges = [range(first, min(first + size, count + 1)) for first in range(1, count + 1, size)]
    for numbers, chunk in zip(ranges, _chunks(T.vertices, ranges, executor, jobs), strict=True):
        yield chunk
        progress(len(numbers), count)
    yield from (_line(record, digits) for record in evidence)
    yield _line({"end": True})


def samples_certificate(
    samples: Sequence[Sample], lipschitz: fmpq, count: int, points: Iterable[Record]
) -> Iterator[bytes]:
    n, size = len(samples[0].node), len(samples)
    digits = min(limits.SAMPLE_DIGITS, limits.LINE_BYTES // (4 * (n + 2) * (size + n)))
    header = {**FORMAT, "kind": "samples", "claims": claims.SAMPLES, "lipschitz": lipschitz}
    limits.require_at_most(len(str(lipschitz)), digits, "characters in L")
    yield _line(header | {"coordinates": n, "nodes": size, "points": count})
    for node, value, gradient in samples:
        row = (*node, value, *gradient)
        bits = common_denominator(row).bit_length()
        limits.require_at_most(bits, 4 * digits, "bits in the common denominator of a row")
        yield _line({"node": row}, digits)
    yield from (_line(record, digits * (n + 2)) for record in points)
    yield _line({"end": True})
