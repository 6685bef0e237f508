"""The executor behind --jobs and --scheduler."""

from __future__ import annotations

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypedDict

from exactrec.errors import InputError, WorkerError, quoted
from proofs_check.machinery.process import pool

if TYPE_CHECKING:
    from concurrent.futures import Executor

PATIENCE = 20  # seconds that a cluster may be unreachable or without workers


class Workers(TypedDict, total=False):
    """The library's arguments that say who does the work."""

    executor: Executor
    jobs: int


@contextmanager
def _without_logs() -> Iterator[None]:
    """Silence logging, since Dask logs tracebacks for a lost connection, which we report anyway."""
    import logging

    logging.disable()
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: install the extra "dask" '
            '(pip install ".[dask]" in the exactrec folder)'
        ) from None
    try:
        client = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {quoted(address)}: {quoted(str(error))}"
        ) from None
    from exactrec.cli.clusters import ClusterExecutor

    try:
        jobs = max(1, sum(client.nthreads().values()))
        yield {"executor": ClusterExecutor(client, PATIENCE), "jobs": jobs}
    except (InputError, WorkerError, BrokenPipeError):
        raise
    except Exception as error:  # Dask passes on whatever a worker raised, and has its own kinds
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG, errno.EBADF):
            raise  # from standard output, since workers write no files
        raise WorkerError(f"{type(error).__name__}: {quoted(str(error))}") from error
    finally:
        client.close()


@contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[Workers]:
    """Yield the library's arguments `executor` and `jobs`; none, to work in this process."""
    if scheduler is not None:
        with _without_logs(), _cluster(scheduler) as settings:
            yield settings
    elif jobs == 1:
        yield {}
    else:
        from concurrent.futures import BrokenExecutor

        try:
            with pool(jobs, "spawn") as executor:
                yield {"executor": executor, "jobs": jobs}
        except BrokenExecutor as error:
            raise WorkerError("a process ended abruptly") from error
