"""Output files that appear whole or not at all."""

from __future__ import annotations

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from exactrec.errors import InputError, quoted


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary file that replaces `path` if the block ends well and has not removed it."""
    temporary = None
    try:
        given = Path(path)
        if given.is_dir() or os.fspath(path).endswith(os.sep):
            raise IsADirectoryError(0, "it is a directory")
        special = given.exists() and not given.is_file()  # a device or a pipe is written through
        target = given.resolve()
        if given.exists() and not os.access(given, os.W_OK):
            raise PermissionError(0, "it is read-only")
        folder = Path(tempfile.gettempdir()) if special else target.parent
        candidate = folder / f".exactrec-{os.urandom(8).hex()}.tmp"
        candidate.touch(exist_ok=False)
        temporary = candidate
        yield temporary
        if not temporary.exists():
            return
        with temporary.open("rb") as written:
            if special:
                with given.open("wb") as stream:
                    shutil.copyfileobj(written, stream)
                return
            os.fsync(written.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"cannot write {quoted(os.fsdecode(path))}: {error.strerror or error}"
        ) from None
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode())
