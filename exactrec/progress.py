"""Long loops say how far they are, to whoever listens. A command then shows a bar."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, int, int], None]  # a stage's name, a step, and the stage's total

_LISTENER: ContextVar[Listener | None] = ContextVar("progress", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def counted(stage: str, items: Iterable[Item], total: int) -> Iterator[Item]:
    listener = _LISTENER.get()
    if listener is None:
        yield from items
        return
    listener(stage, 0, total)
    for item in items:
        yield item
        listener(stage, 1, total)
