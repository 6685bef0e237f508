"""Every cell and every wall is checked once, in shards that need nothing but their text.

Cell number m belongs to the face whose vertices are the binary ones of m. A shard is 2^bits
consecutive numbers. A wall joins m to m with one bit cleared, which lies in the same shard or
in an earlier one; such a neighbour's line is handed over again, after the cell's own.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from proofs_check import claims
from proofs_check.domains import MAX_VERTICES
from proofs_check.matrices import Rejected, require
from proofs_check.records import Lines, Record, complete
from proofs_check.simplex import Piece, Simplex, read_cell, read_piece

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# A shard's size, were every line as long as it may be. In this process a shard's text is
# streamed, and only a part of each accepted cell is kept; for an executor it is held whole.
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


def below(T: Simplex, mask: int) -> dict[int, int]:
    """The neighbours with one vertex less, by that vertex."""
    return {j: mask ^ 1 << j for j in T.face(mask) if mask != 1 << j}


def check_shard(header: Record, masks: range, text: Iterable[bytes]) -> Receipt:
    T, walls, lines = Simplex(header), 0, iter(text)
    pieces: dict[int, Piece] = {}
    failures: dict[str, str] = {}
    for mask in masks:
        try:
            cell = read_cell(T, mask, complete(next(lines), T.line))
            neighbours = {
                j: pieces[m] if m in masks else read_piece(T, m, next(lines))[0]
                for j, m in below(T, mask).items()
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


class Spool:
    """The cells' lines so far, in a temporary file, so that memory does not grow with them."""

    def __init__(self, T: Simplex, lines: Lines, file: IO[bytes], progress: Progress) -> None:
        self.T, self.lines, self.file, self.progress = T, lines, file, progress
        self.places: dict[int, tuple[int, int]] = {}

    def line(self, mask: int) -> bytes:
        offset, length = self.places[mask]
        self.file.seek(offset)
        return self.file.read(length)

    def text(self, masks: range) -> Iterator[bytes]:
        for mask in masks:
            line = self.lines.raw(self.T.line)
            if masks.stop <= self.T.count or self.T.size <= MAX_VERTICES:  # else never read again
                self.places[mask] = self.file.seek(0, os.SEEK_END), self.file.write(line)
            self.progress(1, self.T.count)
            yield line
            if not line.endswith(b"\n"):  # it will be rejected, so read no further
                return
            yield from (self.line(m) for m in below(self.T, mask).values() if m not in masks)


def receipts(
    header: Record, spool: Spool, executor: Executor | None, jobs: int
) -> Iterator[Receipt]:
    T = spool.T
    most = min((T.count + 1) // (2 * jobs), HELD_BYTES // T.line) if executor else T.count + 1
    step = 2 ** (max(2, min(most, STREAMED_BYTES // T.line)).bit_length() - 1)
    pending: deque[tuple[Future[Receipt], int]] = deque()
    try:
        for start in range(0, T.count + 1, step):
            masks = range(max(start, 1), start + step)
            if executor is None:
                yield check_shard(header, masks, spool.text(masks))
                continue
            text = list(spool.text(masks))
            pending.append((executor.submit(check_shard, header, masks, text), sum(map(len, text))))
            ahead = jobs if text[-1].endswith(b"\n") else 0
            while len(pending) > ahead or sum(size for _, size in pending) > 2 * HELD_BYTES:
                yield pending.popleft()[0].result()
        while pending:
            yield pending.popleft()[0].result()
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
