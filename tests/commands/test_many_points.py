"""The fast routes for long inputs give what the general ones give."""

import io
import json
import random
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from cases import ACUTE, FIVE_NODES, OBTUSE, TETRAHEDRON, by_definition

from exactrec import InputError, Samples, Simplex
from exactrec.arithmetic.rationals import coprime
from exactrec.cli import output
from exactrec.reading import long, sources
from exactrec.reading.grids import Options
from exactrec.writing.plots.canvas import Frame
from exactrec.writing.plots.sketch import Sketch

pytestmark = pytest.mark.filterwarnings("ignore::exactrec.InputNotice")


@pytest.mark.parametrize("text", [ACUTE, OBTUSE, "regular:2", TETRAHEDRON])
def test_the_table_of_cells_on_a_grid_through_the_walls(text):
    T = Simplex(text)
    axis = [Fraction(m, 4 if T.ambient_dimension == 2 else 2) for m in range(-2, 14)]
    grid = list(product(axis, repeat=T.ambient_dimension))
    points = random.Random(0).sample(grid, 250)
    for found in T.evaluate(points):
        assert (found.cell, found.projection, found.error) == by_definition(T.vertices, found.at)
        assert found.gradient == T.error.gradient(found.at)


def test_a_fraction_made_without_its_constructor():
    made = coprime(-3, 10**30)
    assert (made, hash(made), repr(made * 2)) == (
        same := Fraction(-3, 10**30),
        hash(same),
        repr(same * 2),
    )


def read(text):
    try:
        found = sources.read_table(text, Options())
    except InputError as error:
        return str(error)
    return found.rows, found.places, found.names, found.labels


@pytest.mark.parametrize(
    ("head", "mark", "last", "fast"),
    [
        ("", ",", "", True),
        ("y,x\n", ",", "1e-7,-2.5e+03\n", True),
        ("# x y\n", " ", "", True),
        ("a title\nx\ty\n", "\t", "\n", True),
        ("1.0e+03 *\n", " ", "", False),
        ("index,x\n", ",", "", False),
        ("", ",", "1,2,3\n", False),
        ("", " ", "1,5 2\n", False),
        ("", ",", "total,2\n", False),
    ],
)
def test_a_long_table_is_read_as_a_short_one_would_be(head, mark, last, fast, monkeypatch):
    rng = random.Random(0)
    text = head + "".join(f"{m}{mark}{rng.uniform(-9, 9)!r}\n" for m in range(long.LONG)) + last
    general = lambda part: sources.read_table(part, Options())  # noqa: E731
    assert (long.read_long(text, general) is not None) == fast
    found = read(text)
    monkeypatch.setattr(long, "LONG", 10**9)
    assert found == read(text)


def test_streamed_answers_are_whole_documents(run, tmp_path):
    (tmp_path / "at").write_text("".join(f"{m}/7,1\n" for m in range(1200)))
    for words in (["eval", ACUTE], ["recover", "0,0,0,0,0; 1,2,0,0,0"]):
        printed = run(*words, "--at", "at", "--json").out
        assert printed == json.dumps(json.loads(printed), indent=2) + "\n"
        assert len(json.loads(printed)["points"]) == 1200
        assert run(*words, "--at", "at").out.splitlines()[-1].startswith("(1199/7, 1)  ")


@pytest.mark.parametrize("errors", [{}, {"rounded": 3, "tolerance": "1/100"}])
@pytest.mark.parametrize(
    "table", [FIVE_NODES, [(m, 10**6 + m * m % 3, 7) for m in range(0, 90, 9)]]
)
def test_the_floats_of_a_picture_follow_the_exact_band(table, errors):
    samples, rng = Samples.from_table(table, **errors), np.random.default_rng(0)
    band = samples._band(9)
    frame = Frame([sample.node for sample in band.samples])
    points = rng.uniform(-1, float(max(map(max, samples.nodes))), (60, len(samples.nodes[0])))
    exact = [(e.lower, e.upper) for e in samples.recover(points, 9)]
    found = np.transpose(Sketch(band, frame).curves(points)[2:])
    np.testing.assert_allclose(found, np.array(exact, float), atol=1e-7, rtol=1e-12)


@pytest.mark.parametrize(
    ("words", "stage"),
    [
        (["norms", OBTUSE, "-p", "2"], "integrating"),
        (["formulas", ACUTE], "formulas"),
        (["recover", "0,0,1; 1,1/2,0", "--at", "2"], "pairs"),
        (["certify", ACUTE, "--full"], "admissibility"),
    ],
)
def test_a_long_stage_gets_a_bar_at_a_terminal(words, stage, run, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := io.StringIO())
    terminal.isatty = lambda: True
    assert (run(*words).status, terminal.getvalue()) == (0, "")
    monkeypatch.setattr(output, "_PATIENCE", -1)
    assert (run(*words).status, stage in terminal.getvalue()) == (0, True)
