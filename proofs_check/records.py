"""The lines of a certificate and the values in them. Whatever is not expected is rejected."""

from __future__ import annotations

import json
import re
import zlib
from itertools import chain
from typing import IO, Any

from flint import fmpq, fmpz, fmpz_mat

from proofs_check.matrices import Matrix, Rejected, brief, require

Record = dict[str, Any]

MAX_LINE = 2**27  # bytes
MAX_VALUES = 2**20  # JSON values in a line
MAX_COORDINATES = 200

_INTEGER = "(?:-?[1-9][0-9]*+|0)"
_INTEGERS = re.compile(f"{_INTEGER}(?:,{_INTEGER})*+")
_RATIONAL = re.compile(f"{_INTEGER}(?:/[1-9][0-9]*+)?")


class Lines:
    """A stream of complete lines, counted so that a message can name one."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream, self.number = stream, 0

    def _read(self, limit: int) -> bytes:
        self.number += 1
        try:
            return self.stream.readline(limit + 1)
        except (EOFError, zlib.error, OSError) as error:
            raise Rejected(f"the file cannot be read to its end ({error})") from None

    def next(self, limit: int = MAX_LINE) -> bytes:
        line = self._read(limit)
        require(len(line) <= limit, f"the line is longer than its limit of {limit} bytes")
        require(line.endswith(b"\n"), "the file is cut off")
        return line

    def record(self, *keys: str) -> Record:
        return fields(decode(self.next()), *keys)

    def end(self) -> None:
        require(self.record("end")["end"] is True, '"end" must be true')
        require(not self._read(0), "there is data after the last line")


def _unique(pairs: list[tuple[str, Any]]) -> Record:
    record = dict(pairs)
    require(len(record) == len(pairs), "a JSON key is repeated")
    return record


def _count(text: str) -> int:
    require(text.isdigit() and len(text) <= 9, f"{brief(text)} is not a count or an index")
    return int(text)


_DECODER = json.JSONDecoder(
    object_pairs_hook=_unique, parse_int=_count, parse_float=_count, parse_constant=_count
)


def decode(line: bytes) -> Record:
    crowded = len(line) > MAX_VALUES and sum(map(line.count, b",[{")) > MAX_VALUES
    require(not crowded, f"the line holds more than {MAX_VALUES} values")
    try:
        record = _DECODER.decode(line.decode("ascii"))
    except (ValueError, RecursionError):
        raise Rejected("the line is not ASCII JSON of ordinary depth") from None
    require(type(record) is dict, "the line is not a JSON object")
    return dict(record)


def fields(value: Any, *keys: str) -> Record:
    require(type(value) is dict, f"expected an object with the keys {', '.join(keys)}")
    if value.keys() != set(keys):
        raise Rejected(f"expected the keys {', '.join(keys)}; found {brief(list(value))}")
    return dict(value)


def items(value: Any, least: int, most: int, what: str) -> list[Any]:
    count = least if least == most else f"{least} to {most}"
    fits = type(value) is list and least <= len(value) <= most
    require(fits, f"{what} must be a list of {count} items")
    return list(value)


def index(value: Any, size: int, what: str) -> int:
    require(type(value) is int and value < size, f"{what} must be an index below {size}")
    return int(value)


def exactly(value: Any, expected: object, what: str) -> None:
    """Equality that tells 1 from true."""
    if repr(value) != repr(expected):
        raise Rejected(f"{what} must be {brief(expected)}, not {brief(value)}")


def rational(value: Any, digits: int, what: str) -> fmpq:
    fits = type(value) is str and len(value) <= digits and _RATIONAL.fullmatch(value)
    require(bool(fits), f"{what} must hold rationals, as strings of at most {digits} characters")
    number = fmpq(value)
    require(str(number) == value, f"{what} is not in lowest terms")
    return number


def vector(value: Any, size: int, digits: int, what: str) -> list[fmpq]:
    """Rationals whose common denominator is short enough to multiply them all by."""
    numbers = [rational(entry, digits, what) for entry in items(value, size, size, what)]
    common = fmpz(1)
    for number in numbers:
        common = common.lcm(number.q)
        require(common.bit_length() <= 4 * digits, f"{what} has too long a common denominator")
    return numbers


def matrix(value: Any, height: int, width: int, digits: int, what: str) -> Matrix:
    """{"den": "d", "num": [["a", ...], ...]} in lowest terms, so that it has one spelling."""
    rows = fields(value, "den", "num")["num"]
    shaped = type(rows) is list and len(rows) == height
    shaped = shaped and set(map(type, rows)) == {list} and set(map(len, rows)) == {width}
    require(shaped, f"{what} must have {height} rows of {width} entries")
    entries = [value["den"], *chain.from_iterable(rows)]
    try:
        text = ",".join(entries)
    except TypeError:
        raise Rejected(f"{what} must hold strings") from None
    whole = _INTEGERS.fullmatch(text) is not None and text.count(",") == height * width
    require(whole, f"{what} must hold integers")
    require(max(map(len, entries)) <= digits, f"{what} has a number of over {digits} characters")
    den = common = fmpz(entries.pop(0))
    require(den > 0, f"{what} must have a positive denominator")
    for entry in entries:
        if common == 1:
            break
        common = common.gcd(fmpz(entry))
    require(common == 1, f"{what} is not in lowest terms")
    return Matrix(fmpz_mat(height, width, entries), den)
