"""What a certificate says beyond the cells, as records of exact objects. All searching is here."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from exactrec.analysis.admissibility import Empty, Escape, Slope, decide, flat_facet
from exactrec.analysis.envelopes import Band
from exactrec.analysis.rounding import RoundedBand
from exactrec.arithmetic.matrices import Matrix, matrix
from exactrec.arithmetic.rationals import Vector
from exactrec.certificates import claims
from exactrec.geometry.simplex import Geometry
from exactrec.splines.cells import cells

Record = dict[str, Any]


def _empty(evidence: Empty) -> Record:
    return {"face": evidence.face, "empty": matrix([evidence.multipliers])}


def _admissibility(T: Geometry, claim: str, domain: Matrix) -> Iterator[Record]:
    answer = decide(T, domain)
    if isinstance(answer, Escape):
        yield {"claim": claim, "holds": False, **answer._asdict()}
        return
    yield {"claim": claim, "holds": True}
    for evidence in answer:
        if isinstance(evidence, Empty):
            yield _empty(evidence)
        else:
            rows = [matrix([row]) for row in evidence.multipliers]
            yield {"face": evidence.face, "multipliers": rows}


def about_domains(T: Geometry, full: bool, domain: Matrix | None) -> Iterator[Record]:
    if full:
        face = T.offending_face
        yield {"claim": claims.WELL_CENTERED, "holds": not face} | ({"face": face} if face else {})
        yield from _admissibility(T, claims.ADMISSIBLE, T.barycentric)
        all_cells = list(cells(T, T.numbered_faces()))
        for m in range(T.k + 1):
            yield {"facet": m}
            answer = flat_facet(T, all_cells, m)
            if isinstance(answer, Slope):
                yield {"claim": claims.NORMAL_DERIVATIVE, "holds": False, **answer._asdict()}
            else:
                yield {"claim": claims.NORMAL_DERIVATIVE, "holds": True}
                yield from map(_empty, answer)
    if domain:
        yield from _admissibility(T, claims.DOMAIN_ADMISSIBLE, domain)


def _about_rounded(band: RoundedBand, x: Vector) -> Record:
    estimate, low, high = found = band.at(x)
    numbers: list[Record] = [{"value": estimate.value, "error": estimate.error}]
    numbers += [{"value": low.value - low.error}, {"value": high.value + high.error}]
    parts = (
        said | {"nodes": list(t.weights), "weights": list(t.weights.values()), "points": t.points}
        for said, t in zip(numbers, found, strict=True)
    )
    return {"at": x, **dict(zip(claims.SAMPLES[1:], parts, strict=True))}


def about_point(band: Band | RoundedBand, x: Vector) -> Record:
    if isinstance(band, RoundedBand):
        return _about_rounded(band, x)
    location, value, error, *extremes = band.at(x)
    bounds: list[tuple[Record, Any]] = [({"value": value, "error": error}, location.weights)]
    bounds += [({"value": e.value, "gradient": e.gradient}, e.weights) for e in extremes]
    parts = (bound | {"nodes": list(w), "weights": list(w.values())} for bound, w in bounds)
    return {"at": x, **dict(zip(claims.SAMPLES[1:], parts, strict=True))}
