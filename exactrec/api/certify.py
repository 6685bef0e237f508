"""The one bridge to the checker: a verdict is always its verdict on the bytes that were written."""

from __future__ import annotations

import gzip
import os
from collections.abc import Iterable
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import proofs_check
from exactrec.arithmetic.rationals import fractions
from exactrec.errors import InputError, quoted
from exactrec.reading.grids import Options
from exactrec.reading.objects import read_samples, read_vertices
from exactrec.writing.files import Draft
from proofs_check.machinery.spool import NoRoom
from proofs_check.report import Claim, Report

if TYPE_CHECKING:
    from concurrent.futures import Executor

__all__ = ["Claim", "Report", "check", "verdict", "write_and_check"]


def verdict(source: Any, **options: Any) -> Report:
    try:
        return proofs_check.check(source, **options)
    except NoRoom as error:
        raise InputError(str(error)) from None


def write_and_check(
    lines: Iterable[bytes], path: str | os.PathLike[str] | None, **options: Any
) -> Report:
    """A rejected certificate is not kept, so it never replaces an existing file."""
    with Draft(path) as draft:
        # No name and no time in the gzip header; higher levels gain little on digits.
        packed = path is not None and os.fspath(path).lower().endswith(".gz")
        with gzip.GzipFile("", "wb", 1, draft, mtime=0) if packed else nullcontext(draft) as stream:
            for line in lines:
                stream.write(line)
        draft.flush()
        report = verdict(draft.temporary, **options)
        if report.verdict != "rejected":
            draft.keep()
        return report


def check(
    path: str | os.PathLike[str],
    *,
    simplex: Any = None,
    data: Any = None,
    executor: Executor | None = None,
) -> Report:
    """Check a stored certificate, and that it is about `simplex` or the samples `data` if given."""
    vertices = getattr(simplex, "vertices", simplex)
    expected = None if simplex is None else list(map(fractions, read_vertices(vertices, Options())))
    rows = None
    if data is not None:
        rows = (getattr(data, "_table", None) or read_samples(data, Options())).flat()
    try:
        stream = open(path, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{quoted(os.fsdecode(path))} cannot be read: {error.strerror}") from None
    with stream:
        return verdict(stream, simplex=expected, data=rows, executor=executor)
