"""Answers at many points, from tables and arrays."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy as sp
from cases import ACUTE, OBTUSE, TETRAHEDRON, by_definition

from exactrec import InputError, Nodes, Samples, Simplex

h, x1, x2 = sp.symbols("h x1 x2")


T = Simplex(ACUTE)


def test_arrays_of_points():
    grid = np.stack(np.meshgrid(np.arange(3), np.arange(4)), axis=-1)
    p, samples = T.recover(x1 * x2), Samples(T.vertices, np.zeros((3, 1), int), [(0, 0)] * 3)
    for answer in (T.error, T.error.gradient, p, samples.recover):
        expected = [[answer(tuple(x)) for x in row] for row in grid]
        assert answer(grid).tolist() == np.array(expected, object).tolist()
        assert answer(grid[0].tolist()) == answer("0,0; 1,0; 2,0") == tuple(expected[0])
    assert T.error.gradient(grid).shape == (4, 3, 2)
    assert list(Simplex("0; 4").error(np.arange(3))) == [0, Fraction(1, 2), 1]
    assert T.error([[2, 1]]) == T.error(np.array([2, 1])) == T.error(iter([2, 1])) == Fraction(5, 4)
    for wrong in (np.zeros((2, 3)), (1, 2, 3)):
        with pytest.raises(InputError, match="2"):
            T.error(wrong)


@pytest.mark.parametrize("text", [ACUTE, OBTUSE, "regular:2", TETRAHEDRON])
def test_the_walk_between_cells_on_a_grid_through_the_walls(text):
    T = Simplex(text)
    axis = [Fraction(m, 4 if T.ambient_dimension == 2 else 2) for m in range(-2, 14)]
    grid = list(product(axis, repeat=T.ambient_dimension))
    points = random.Random(0).sample(grid, 250)
    for found in T.evaluate(points):
        assert (found.cell, found.projection, found.error) == by_definition(T.vertices, found.at)
        assert found.gradient == T.error.gradient(found.at)


@pytest.mark.parametrize("remembered", [2, 1000])
def test_many_points_among_tied_nodes_get_the_answers_of_single_points(remembered, monkeypatch):
    monkeypatch.setattr("exactrec.splines.walks._KEPT", remembered)
    nodes = [*product(range(3), range(2)), (1, 3)]
    points = list(product([Fraction(m, 4) for m in range(-2, 13)], repeat=2))
    many, single = Nodes(nodes), Nodes(nodes)
    assert list(many.evaluate(points)) == [next(iter(single.evaluate([x]))) for x in points]
    assert 0 < len(many._nodes.walk.known) <= remembered
