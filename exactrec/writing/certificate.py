"""Certificates as JSON Lines; docs/certificate.md is the format. Nothing here is trusted."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from flint import fmpq

from exactrec import limits
from exactrec.analysis.admissibility import Empty, Escape, Slope, decide, flat_facet
from exactrec.analysis.envelopes import Band, Extreme
from exactrec.arithmetic.matrices import Matrix, matrix
from exactrec.arithmetic.rationals import Vector, common_denominator
from exactrec.errors import LimitError
from exactrec.geometry.simplex import Geometry
from exactrec.splines.cells import Pieces, cells, face_sphere, interior_point

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

PLAIN = [
    "circumcenter",
    "projection",
    "partition",
    "error",
    "closed_form",
    "smoothness",
    "gradient",
    "isometry",
    "zero_information",
    "recovery",
    "continuity",
    "interpolation",
    "optimality",
]
FULL = [
    "well_centered",
    "admissible",
    "optimal_on_simplex",
    "cells_in_simplex",
    "normal_derivative",
]
DOMAIN = ["domain_admissible", "optimal_on_domain"]
SAMPLES = ["data_fit", "estimate", "lower", "upper"]

FORMAT = {"format": "exactrec-certificate", "version": 1}
CHUNK_BYTES = 2**25  # of cells in one task, were each as long as it may be


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record, separators=(",", ":")).encode() + b"\n"


def _texts(numbers: Iterable[fmpq]) -> list[str]:
    return [str(number) for number in numbers]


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


def _chunk(vertices: list[list[str]], numbers: range) -> bytes:
    """The task for a worker. It takes text because FLINT's matrices cannot be pickled."""
    T = Geometry([tuple(map(fmpq, vertex)) for vertex in vertices])
    return "".join([_cell(T, cell) for cell in cells(T, T.numbered_faces(numbers))]).encode()


def _chunks(
    vertices: list[list[str]], ranges: list[range], executor: Executor | None, jobs: int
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


def _require_short(line: bytes, digits: int) -> bytes:
    """The checker bounds the length of numbers; say so here rather than be rejected there."""
    longest = max(map(len, line.split(b'"'))) if len(line) > digits else 0
    limits.require_at_most(longest, digits, "characters in a number of this certificate")
    return line


def _multipliers(values: Vector) -> Any:
    return json.loads(_matrix(matrix([values])))


def _empty(evidence: Empty) -> dict[str, Any]:
    return {"face": evidence.face, "empty": _multipliers(evidence.multipliers)}


def _admissibility(T: Geometry, claim: str, domain: Matrix) -> Iterator[dict[str, Any]]:
    answer = decide(T, domain)
    if isinstance(answer, Escape):
        at, face, vertex, key = answer
        witness = {"at": _texts(at), "face": face, "vertex": vertex, "key_point": _texts(key)}
        yield {"claim": claim, "holds": False, **witness}
        return
    yield {"claim": claim, "holds": True}
    for evidence in answer:
        if isinstance(evidence, Empty):
            yield _empty(evidence)
        else:
            yield {"face": evidence.face, "multipliers": [*map(_multipliers, evidence.multipliers)]}


def _about_simplex(T: Geometry) -> Iterator[dict[str, Any]]:
    face = T.offending_face()
    yield {"claim": "well_centered", "holds": face is None} | ({"face": face} if face else {})
    yield from _admissibility(T, "admissible", T.barycentric)
    all_cells = list(cells(T, T.numbered_faces()))
    for m in range(T.k + 1):
        yield {"facet": m}
        answer = flat_facet(T, all_cells, m)
        if isinstance(answer, Slope):
            where = {"at": _texts(answer.at), "face": answer.face}
            yield {"claim": "normal_derivative", "holds": False, **where}
        else:
            yield {"claim": "normal_derivative", "holds": True}
            yield from map(_empty, answer)


def simplex_certificate(
    T: Geometry,
    full: bool = False,
    domain: Matrix | None = None,
    executor: Executor | None = None,
    jobs: int = 1,
    progress: Callable[[int, int], None] = lambda step, total: None,
) -> Iterator[bytes]:
    count = 2 ** (T.k + 1) - 1
    vertices = [_texts(vertex) for vertex in T.vertices]
    header = {
        **FORMAT,
        "kind": "simplex",
        "claims": PLAIN + FULL * full + DOMAIN * (domain is not None),
        "vertices": vertices,
        "circumcenter": _texts(T.center),
        "circumradius_squared": str(T.radius_squared),
        "cells": count,
    }
    height = domain.shape[0] if domain else 0
    digits = limits.LINE_BYTES // (5 * (T.n + 1) * (T.n + 1 + height))
    if domain:
        header["domain"] = json.loads(_require_short(_matrix(domain).encode(), digits))
    yield _line(header)
    size = max(1, min(256, CHUNK_BYTES // _longest_line(T)))
    ranges = [range(first, min(first + size, count + 1)) for first in range(1, count + 1, size)]
    for numbers, chunk in zip(ranges, _chunks(vertices, ranges, executor, jobs), strict=True):
        yield chunk
        progress(len(numbers), count)
    if full:
        yield from (_require_short(_line(record), digits) for record in _about_simplex(T))
    if domain:
        records = _admissibility(T, "domain_admissible", domain)
        yield from (_require_short(_line(record), digits) for record in records)
    yield _line({"end": True})


def _weights(weights: dict[int, fmpq]) -> dict[str, Any]:
    return {"nodes": list(weights), "weights": _texts(weights.values())}


def _extreme(extreme: Extreme) -> dict[str, Any]:
    value, gradient, weights = extreme
    return {"value": str(value), "gradient": _texts(gradient), **_weights(weights)}


def samples_certificate(band: Band, points: Sequence[Vector]) -> Iterator[bytes]:
    n, size = len(points[0]), len(band.samples)
    digits = min(limits.SAMPLE_DIGITS, limits.LINE_BYTES // (4 * (n + 2) * (size + n)))
    header = {**FORMAT, "kind": "samples", "claims": SAMPLES, "lipschitz": str(band.lipschitz)}
    header |= {"coordinates": n, "nodes": size, "points": len(points)}
    limits.require_at_most(len(str(band.lipschitz)), digits, "characters in L")
    yield _line(header)
    for node, value, gradient in band.samples:
        row = (*node, value, *gradient)
        bits = common_denominator(row).bit_length()
        limits.require_at_most(bits, 4 * digits, "bits in the common denominator of a row")
        yield _require_short(_line({"node": _texts(row)}), digits)
    for x in points:
        answer = band.at(x)
        estimate = {"value": str(answer.value), "error": str(answer.error)}
        record = {
            "at": _texts(x),
            "estimate": estimate | _weights(answer.location.weights),
            "lower": _extreme(answer.lower),
            "upper": _extreme(answer.upper),
        }
        yield _require_short(_line(record), digits * (n + 2))
    yield _line({"end": True})
