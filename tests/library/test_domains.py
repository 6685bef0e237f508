"""Definition 3.1 and Definition 3.3, against elementary geometry and the definition of phi."""

import random
from fractions import Fraction
from itertools import permutations, product

import pytest
from cases import (
    OBTUSE,
    affine_coordinates,
    by_definition,
    circumcenter,
    combine,
    dot,
    faces,
    minus,
    random_vertices,
    rows,
)

from exactrec import InputError, Simplex

pytestmark = pytest.mark.filterwarnings("ignore::exactrec.InputNotice")


def key_points(vertices, x):
    face, phi, _ = by_definition(vertices, x)
    half, c = Fraction(1, 2), circumcenter(vertices)
    return {i: combine([1, -1, half, half], [x, phi, c, vertices[i]]) for i in face}


def assert_escapes(T, witness, inside):
    assert inside(witness.at)
    assert key_points(T.vertices, witness.at)[witness.vertex] == witness.key_point
    assert not inside(witness.key_point)


@pytest.mark.parametrize("seed", range(30))
def test_a_triangle_is_admissible_exactly_when_it_is_not_obtuse(seed):
    vertices = random_vertices(seed, 2, 2 + seed % 2, spread=2, denominator=1)
    obtuse = any(dot(minus(a, c), minus(b, c)) < 0 for a, b, c in permutations(vertices))
    T = Simplex(vertices)
    answer = T.admissibility()
    assert (answer.admissible, T.well_centered) == (not obtuse, not obtuse)
    assert T.certify(full=True).verified
    if obtuse:
        assert_escapes(T, answer.witness, lambda x: min(affine_coordinates(vertices, x)) >= 0)


@pytest.mark.parametrize("seed", range(12))
def test_tetrahedra_with_many_right_angles(seed):
    vertices = random_vertices(seed, 3, 3 + seed % 2, spread=1, denominator=1)
    parts = ([vertices[i] for i in face] for face in faces(4))
    centered = all(min(affine_coordinates(part, circumcenter(part))) >= 0 for part in parts)
    T = Simplex(vertices)
    answer = T.admissibility()
    assert T.well_centered is centered
    assert answer.admissible or not centered
    assert T.certify(full=True).verified
    if not answer:
        assert_escapes(T, answer.witness, lambda x: min(affine_coordinates(vertices, x)) >= 0)


@pytest.mark.parametrize("name", ["kuhn:4", "regular:4", "corner:4"])
def test_the_families_in_full(name):
    report = Simplex(name).certify(full=True)
    assert report.verified
    assert all(claim.status == "proved" for claim in report.claims) is (name != "corner:4")


@pytest.mark.parametrize("seed", range(24))
def test_random_polyhedra(seed):
    rng, T = random.Random(seed), Simplex(random_vertices(seed, 2, 2, spread=4, denominator=1))
    normals = [(rng.randint(-3, 3), rng.randint(-3, 3)) for _ in range(rng.randint(1, 3))]
    domain = [(rng.randint(0, 2) - min(dot(a, v) for v in T.vertices), *a) for a in normals]

    def inside(x):
        return all(dot(row, (1, *x)) >= 0 for row in domain)

    answer, report = T.admissibility(domain), T.certify(domain=domain)
    assert report.verdict == ("verified" if answer else "not admissible")
    if not answer:
        assert_escapes(T, answer.witness, inside)
        return
    for x in filter(inside, product(range(-8, 9, 2), repeat=2)):
        assert all(map(inside, key_points(T.vertices, x).values()))


def test_the_obtuse_triangle_needs_room_below_its_long_side():
    T = Simplex(OBTUSE)
    assert T.admissibility("1,0,1")
    assert T.admissibility([(1, 0, 0)])  # all of the plane
    assert_escapes(T, T.admissibility("0,0,1").witness, lambda x: x[1] >= 0)


def test_a_domain_must_contain_the_simplex():
    with pytest.raises(InputError, match="row 2"):
        Simplex(OBTUSE).admissibility(rows("1,0,1; 3,-1,0"))
    with pytest.raises(InputError, match=r"in R\^2 has 3"):
        Simplex(OBTUSE).admissibility("1,0")
