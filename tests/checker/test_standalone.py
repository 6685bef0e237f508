"""python -m proofs_check, run in this process."""

import io
import json
import sys

import pytest
from forgery import STORED

from exactrec import Simplex
from proofs_check.machinery.command import main, vertices

TRIANGLE = STORED / "triangle.jsonl"


@pytest.fixture
def checker(monkeypatch, capsys):
    def checker(*arguments):
        monkeypatch.setattr(sys, "argv", ["proofs_check", *map(str, arguments)])
        limit = sys.get_int_max_str_digits()
        try:
            status = main()
        except SystemExit as stop:
            status = stop.code
        sys.set_int_max_str_digits(limit)
        return status, *capsys.readouterr()

    return checker


def test_the_simplex_comes_first_and_the_verdict_last(checker):
    status, out, _ = checker(TRIANGLE)
    lines = out.splitlines()
    assert (status, lines[0], lines[-1]) == (0, "simplex: 0,0; 4,0; 1,3", "verified")
    assert lines[7].split() == ["smoothness", "Thm", "4.3", "proved", "on", "R^n", "9", "walls"]


def test_json_and_standard_input(checker, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TRIANGLE.read_bytes())))
    status, out, _ = checker("-", "--json")
    document = json.loads(out)
    assert (status, document["verdict"], len(document["claims"])) == (0, "verified", 13)
    assert {claim["status"] for claim in document["claims"]} == {"proved"}


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ([TRIANGLE, "--simplex", "0,0; 4.0,0; 1e0,6/2"], 0),
        ([TRIANGLE, "--simplex", "-1,0; 4,0; 1,3"], 1),
        ([TRIANGLE, "--simplex", "corner:2"], 1),
        ([STORED / "kuhn-full-domain.jsonl.gz", "--simplex", "kuhn:3"], 0),
        ([STORED / "obtuse-refuted.jsonl"], 1),
        ([TRIANGLE, "--simplex", "0,0; sqrt(4)**2,0; 1,sqrt(9)"], 0),
        ([TRIANGLE, "--simplex", "0,0; 4,0; 1,sqrt(16)"], 1),
        ([TRIANGLE, "--simplex", "0,0; 4,0; 1,sqrt(3)"], 1),
        ([TRIANGLE, "--simplex", "0,0; 4,0; a,3"], 1),
        (["--simplex", "-0,0;4,0;1,3", TRIANGLE], 0),
        ([STORED / "every-triangle.jsonl", "--simplex", "0,0; 1,0; a,b"], 0),
        ([STORED / "every-triangle.jsonl", "--simplex", "0,0; 1,0; b,a"], 1),
        ([STORED / "equilateral-full.jsonl", "--simplex", "0,0; 1,0; 0.5,sqrt(3/4)"], 0),
        ([TRIANGLE, "--simplex", "vertices"], 2),
        ([__file__], 1),
        ([TRIANGLE, "--simplex", "0,0; 4,0; 1,3/0"], 2),
        ([TRIANGLE, "--simplex", ""], 2),
        ([TRIANGLE, "--jobs", "0"], 2),
        ([], 2),
    ],
)
def test_exit_statuses(checker, arguments, status):
    found, out, _ = checker(*arguments)
    assert (found, out.endswith("\nverified\n")) == (status, status == 0)


@pytest.mark.parametrize("family", ["regular:1", "regular:3", "corner:3", "kuhn:3", "kuhn:12"])
def test_the_families_are_those_of_the_producer(family):
    assert tuple(map(tuple, vertices(family))) == Simplex(family).vertices


def test_the_generic_simplex_is_lower_triangular():
    assert vertices("generic:2") == [["0", "0"], ["a11", "0"], ["a21", "a22"]]
