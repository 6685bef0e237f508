"""What commands print: ASCII tables for people, and JSON with rationals as strings."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import is_dataclass
from typing import Any

import click

from exactrec.arithmetic.surds import Surd, real_text
from exactrec.writing.files import write_file


def echo(text: str, *, nl: bool = True, err: bool = False) -> None:
    """The stream is named, since click would otherwise send UTF-8 to an ASCII terminal."""
    click.echo(text, sys.stderr if err else sys.stdout, nl)


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, Surd):
        return vars(value)
    return real_text(value)


def print_json(document: Any) -> None:
    echo(json.dumps(document, indent=2, default=_plain))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    echo("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each stage of a run. They appear only for long runs at a terminal."""
    bars: dict[str, Any] = {}
    with ExitStack() as stack:

        def advance(stage: str, step: int, total: int) -> None:
            if total > 1000 and sys.stderr.isatty():
                if stage not in bars:
                    stack.close()
                    bar = click.progressbar(
                        length=total, label=stage, file=sys.stderr, show_pos=True
                    )
                    bars[stage] = stack.enter_context(bar)
                bars[stage].update(step)

        yield advance


def deliver(text: str, output: str | None) -> None:
    """To a file, or else to standard output."""
    if output is None or output == "-":
        echo(text, nl=False)
    else:
        write_file(output, text)
