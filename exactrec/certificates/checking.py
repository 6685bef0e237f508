"""The one bridge to the checker: a verdict is always its verdict on the bytes that were written."""

from __future__ import annotations

import gzip
import os
from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any

import proofs_check
from exactrec.errors import InputError
from exactrec.writing.files import Draft, FilePath
from proofs_check.machinery.spool import NoRoom
from proofs_check.report import Claim, Report

__all__ = ["Claim", "Report", "verdict", "write_and_check"]


def verdict(source: Any, **options: Any) -> Report:
    try:
        return proofs_check.check(source, **options)
    except NoRoom as error:
        raise InputError(str(error)) from None


def write_and_check(lines: Iterable[bytes], path: FilePath | None, **options: Any) -> Report:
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
