"""A Dask cluster as an executor, each of whose futures ends with a result or with an error."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import Executor, Future
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from exactrec.errors import WorkerError

if TYPE_CHECKING:
    from distributed import Client

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PAUSE = 0.5  # seconds between two looks at the cluster


async def _watch(client: Client, patience: float) -> str:
    """Wait until the cluster can do no more work, and return the cause."""
    last_seen = time.monotonic()
    while time.monotonic() - last_seen <= patience:
        await asyncio.sleep(PAUSE)
        try:
            if await client.nthreads(asynchronous=True):
                last_seen = time.monotonic()
        except Exception:  # Dask has several kinds for a lost connection
            return "the scheduler no longer answers"
    return f"the cluster had no worker for {patience} seconds"


class ClusterExecutor(Executor):
    """Runs tasks through a Dask client, which its caller opens and closes.

    Dask's own executor can leave a future pending for ever: when the cluster has no workers, when
    a result cannot be fetched, and sometimes when the client closes.
    """

    def __init__(self, client: Client, patience: float) -> None:
        self.client = client
        self.loop: asyncio.AbstractEventLoop = client.loop.asyncio_loop
        self.loss = asyncio.run_coroutine_threadsafe(_watch(client, patience), self.loop)

    def submit(
        self, task: Callable[Arguments, Result], /, *args: Arguments.args, **named: Arguments.kwargs
    ) -> Future[Result]:
        remote = self.client.submit(task, *args, pure=False, **named)
        return asyncio.run_coroutine_threadsafe(self.outcome(remote), self.loop)

    async def outcome(self, remote: Awaitable[Result]) -> Result:
        """Return the task's result, unless the cluster is lost first."""
        result = asyncio.ensure_future(remote)
        try:
            while not result.done():
                if self.loss.done():
                    raise WorkerError(self.loss.result())
                await asyncio.wait([result], timeout=PAUSE)
            return result.result()
        finally:
            result.cancel()
