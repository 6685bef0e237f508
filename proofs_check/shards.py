"""Every cell and every wall is checked once, in shards that need nothing but their text.

Cell number m belongs to the face whose vertices are the binary ones of m. A shard is 2^bits
consecutive numbers. A wall joins m to m with one bit cleared, which lies in the same shard or
in an earlier one; such a neighbour's line is handed over again, after the cell's own.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from proofs_check import claims
from proofs_check.matrices import Rejected, require
from proofs_check.records import Record, complete
from proofs_check.simplex import Piece, Simplex, read_cell, read_piece
from proofs_check.spool import Spool

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# A shard's size, were every line as long as it may be. On this machine a shard's text is
# streamed, and only a part of each accepted cell is kept; to be sent away it is held whole.
STREAMED_BYTES, HELD_BYTES = 2**31, 2**29

Progress = Callable[[int, int], None]  # a step, and the total


class Receipt(NamedTuple):
    masks: range
    walls: int
    failures: dict[str, str]  # of the first cell that has any, by claim


def attempt(failures: dict[str, str], place: str, claim: Callable[..., None], *on: Any) -> None:
    try:
        claim(*on)
    except Rejected as rejection:
        failures.setdefault(claim.__name__, f"{place}: {rejection}")


def check_shard(header: Record, masks: range, text: Iterable[bytes]) -> Receipt:
    T, walls, lines = Simplex(header), 0, iter(text)
    pieces: dict[int, Piece] = {}
    failures: dict[str, str] = {}
    for mask in masks:
        try:
            cell = read_cell(T, mask, complete(next(lines), T.line))
            neighbours = {
                j: pieces[m] if m in masks else read_piece(T, m, next(lines), wall=j)[0]
                for j, m in T.below(mask).items()
            }
        except Rejected as rejection:
            return Receipt(masks, walls, {"format": f"line {mask + 1}: {rejection}"})
        pieces[mask], place = cell.piece, f"cell {cell.piece.face}"
        for claim in claims.ON_CELLS + (() if neighbours else claims.ON_VERTEX_CELLS):
            attempt(failures, place, claim, T, cell)
        for j, lower in neighbours.items():
            wall = f"wall between cell {lower.face} and {place}"
            attempt(failures, wall, claims.smoothness, T, lower, cell.piece, j)
            walls += 1
        if failures:
            break
    return Receipt(masks, walls, failures)


def is_local(executor: Executor | None) -> bool:
    """Whether its workers are other processes that can read this one's temporary files."""
    if executor is None:
        return False
    from concurrent.futures import ProcessPoolExecutor

    return isinstance(executor, ProcessPoolExecutor)


def divide(T: Simplex, jobs: int, limit: int) -> Iterator[range]:
    """Each shard takes one job's share of what is left, within the limit in bytes.

    Long shards have few neighbours to parse again; the short last ones let the jobs end together.
    """
    start, stop = 0, T.count + 1
    while start < stop:
        share = min(max(stop - start, stop // 8) // jobs, stop - start, limit // T.line)
        size = 2 ** (max(2, share).bit_length() - 1)
        yield range(max(start, 1), start + size)
        start += size


def receipts(
    header: Record, spool: Spool, executor: Executor | None, jobs: int, progress: Progress
) -> Generator[Receipt, None, None]:
    T = spool.T
    if executor is None:
        for masks in divide(T, 1, STREAMED_BYTES):
            yield check_shard(header, masks, spool.text(masks, lambda: progress(1, T.count)))
        return
    progress(0, T.count)
    pending: deque[tuple[Future[Receipt], int]] = deque()  # with the bytes held for it
    try:
        for masks in divide(T, jobs, STREAMED_BYTES if spool.shared else HELD_BYTES):
            text = spool.excerpt(masks) if spool.shared else list(spool.text(masks))
            size = 0 if spool.shared else sum(map(len, text))
            pending.append((executor.submit(check_shard, header, masks, text), size))
            ahead = 0 if spool.cut or masks.stop > T.count else 2 * jobs
            while len(pending) > ahead or sum(size for _, size in pending) > 2 * HELD_BYTES:
                receipt = pending.popleft()[0].result()
                progress(len(receipt.masks), T.count)
                yield receipt
    finally:
        for future, _ in pending:
            future.cancel()


def tally(T: Simplex, results: Iterable[Receipt]) -> dict[str, str]:
    """The failures of the first cell that has any; none only if nothing was left out."""
    cells = walls = 0
    for receipt in results:
        require(receipt.masks.start == cells + 1, "a shard was lost or repeated")
        if receipt.failures:
            return receipt.failures
        cells, walls = cells + len(receipt.masks), walls + receipt.walls
    require((cells, walls) == (T.count, wall_count(T)), "a cell or a wall was not checked")
    return {}


def wall_count(T: Simplex) -> int:
    """Pairs I, I + {j} with I not empty."""
    return int(T.size * (2 ** (T.size - 1) - 1))
