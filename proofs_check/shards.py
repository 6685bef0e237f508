"""Every cell and every wall is checked once, in shards that need nothing but their text.

Cell number m belongs to the face whose vertices are the binary ones of m. A block is 2^bits
consecutive numbers. A wall joins m to m with one bit cleared, which lies in the same block
or at the same place of an earlier one; a shard is a block with those earlier blocks.
"""

from __future__ import annotations

import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import NamedTuple

from proofs_check import claims
from proofs_check.matrices import Rejected, require
from proofs_check.records import Lines, Record
from proofs_check.simplex import Piece, Simplex, read_cell, read_piece

BLOCK_BITS = 10
BLOCK_BYTES = 2**28  # were every line as long as it may be


class Shard(NamedTuple):
    header: Record
    masks: range
    blocks: dict[int, bytes]  # by the number of the first cell


class Receipt(NamedTuple):
    masks: range
    walls: int
    failures: dict[str, str]  # the first failure of each claim


def attempt(failures: dict[str, str], claim: Callable[..., None], *arguments: object) -> bool:
    """Run a claim; record its first failure, and say whether that has just happened."""
    try:
        claim(*arguments)
    except Rejected as rejection:
        if claim.__name__ not in failures:
            failures[claim.__name__] = str(rejection)
            return True
    return False


def check_shard(shard: Shard) -> Receipt:
    T, walls = Simplex(shard.header), 0
    lines: dict[int, bytes] = {}
    for first, block in shard.blocks.items():
        lines.update(enumerate(block.split(b"\n")[:-1], first))
    pieces: dict[int, Piece] = {}
    failures: dict[str, str] = {}
    for mask in shard.masks:
        try:
            cell = read_cell(T, mask, lines.pop(mask))
            below = {j: mask ^ 1 << j for j in cell.piece.face if mask != 1 << j}
            neighbours = {
                j: pieces[m] if m in shard.masks else read_piece(T, m, lines.pop(m))[0]
                for j, m in below.items()
            }
        except Rejected as rejection:
            failures["format"] = f"line {mask + 1}: {rejection}"
            break
        pieces[mask] = piece = cell.piece
        for claim in claims.ON_CELLS + (() if neighbours else claims.ON_VERTEX_CELLS):
            if attempt(failures, claim, T, cell):
                failures[claim.__name__] = f"cell {piece.face}: {failures[claim.__name__]}"
        for j, lower in neighbours.items():
            walls += 1
            for law in claims.ON_WALLS:
                if attempt(failures, law, T, lower, piece, j):
                    place = f"wall between cells {lower.face} and {piece.face}"
                    failures[law.__name__] = f"{place}: {failures[law.__name__]}"
    return Receipt(shard.masks, walls, failures)


def read_shards(
    header: Record, T: Simplex, lines: Lines, keep: list[bytes] | None
) -> Iterator[Shard]:
    """Earlier blocks wait in a temporary file, so memory does not grow with the dimension."""
    bits = min(T.size, BLOCK_BITS, (BLOCK_BYTES // T.line).bit_length() - 1)
    places: dict[int, tuple[int, int]] = {}
    with tempfile.SpooledTemporaryFile(2**24) as spool:
        for start in range(0, T.count + 1, 2**bits):
            masks = range(max(start, 1), start + 2**bits)
            own = [lines.next(T.line) for _ in masks]
            if keep is not None:
                keep += own
            blocks = {masks.start: b"".join(own)}
            places[start] = spool.seek(0, 2), spool.write(blocks[masks.start])
            for earlier in (start ^ 1 << j for j in T.face(start)):
                offset, length = places[earlier]
                spool.seek(offset)
                blocks[max(earlier, 1)] = spool.read(length)
            yield Shard(header, masks, blocks)


def receipts(shards: Iterable[Shard], executor: Executor | None, jobs: int) -> Iterator[Receipt]:
    """The receipts in order; an unreadable line is reported after the shards before it."""
    if executor is None:
        yield from map(check_shard, shards)
        return
    pending: deque[Future[Receipt]] = deque()
    unreadable = None
    try:
        try:
            for shard in shards:
                pending.append(executor.submit(check_shard, shard))
                if len(pending) > jobs:
                    yield pending.popleft().result()
        except Rejected as rejection:
            unreadable = rejection
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
    if unreadable:
        raise unreadable


def tally(
    T: Simplex, results: Iterable[Receipt], progress: Callable[[int], None]
) -> dict[str, str]:
    """The failures of the first shard that has any; none only if nothing was left out."""
    cells = walls = 0
    for receipt in results:
        require(receipt.masks.start == cells + 1, "a shard was lost or repeated")
        if receipt.failures:
            return receipt.failures
        cells, walls = cells + len(receipt.masks), walls + receipt.walls
        progress(len(receipt.masks))
    require((cells, walls) == (T.count, wall_count(T)), "a cell or a wall was not checked")
    return {}


def wall_count(T: Simplex) -> int:
    """Pairs I, I + {j} with I not empty."""
    return int(T.size * (2 ** (T.size - 1) - 1))
