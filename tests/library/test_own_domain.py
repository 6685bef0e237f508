"""The theorems of docs/domain.md, each against a route that does not use it."""

import random
import runpy
from fractions import Fraction

import pytest
from cases import ACUTE, OBTUSE, RIGHT, ROOT, affine_coordinates, combine, random_vertices
from test_domains import assert_escapes, key_points

from exactrec import InputError, LimitError, Simplex
from exactrec.analysis import flags, integrals, maximum
from exactrec.analysis.admissibility import Escape, decide
from exactrec.arithmetic.lp import Program
from exactrec.arithmetic.rationals import exact
from exactrec.paper import counterexample

pytestmark = pytest.mark.filterwarnings("ignore::exactrec.InputNotice")


def nearly_regular(seed, k, size):
    rng = random.Random(seed)
    return [[size * (i == j) + rng.randint(-1, 1) for j in range(k + 1)] for i in range(k + 1)]


def with_ties(seed):
    k = 2 + seed % 3
    if seed % 2:
        return random_vertices(seed, k, k + seed % 5 // 4, spread=1, denominator=1)
    return nearly_regular(seed, k, 4)


@pytest.mark.parametrize("seed", range(90))
def test_the_converse_against_linear_programs(seed):
    T = Simplex(with_ties(seed))
    answer, direct = T.admissibility(), decide(T._geometry, T._geometry.barycentric)
    assert answer.admissible is not isinstance(direct, Escape)
    if not answer:
        assert_escapes(T, answer.witness, lambda x: min(affine_coordinates(T.vertices, x)) >= 0)


def test_the_seeds_give_both_answers():
    assert 15 < sum(Simplex(with_ties(seed)).well_centered for seed in range(90)) < 75


@pytest.mark.parametrize("name", ["corner:30", "seeded"])
def test_a_witness_in_dimension_30(name):
    T = Simplex(random_vertices(0, 30, 30) if name == "seeded" else name)
    witness = T.admissibility().witness
    u = T.inner.vertices[witness.vertex]
    assert witness.vertex in T.locate(witness.at)
    assert witness.key_point == combine([1, -1, 1], [witness.at, T.projection(witness.at), u])
    assert min(affine_coordinates(T.vertices, witness.at)) >= 0
    assert min(affine_coordinates(T.vertices, witness.key_point)) < 0


CENTERED = ["0; 3", ACUTE, RIGHT, "0,0,1; 2,1,0", "kuhn:3", "kuhn:4", "regular:3", "regular:4"]
CENTERED += ["0,0,0; 2,0,0; 2,3,0; 2,3,7", *(nearly_regular(k, k, 9) for k in (2, 3, 4))]


@pytest.mark.parametrize("vertices", CENTERED, ids=str)
def test_flags_against_triangulation(vertices):
    T = Simplex(vertices)
    assert T.well_centered
    assert flags.means(T._geometry) == integrals.means(T._geometry)
    found, (sup, where) = T.norms(), maximum.maximum(T._geometry)
    assert exact(found.mean) == integrals.means(T._geometry).error
    assert (exact(found.sup), tuple(map(exact, found.sup_at))) == (sup, where)


def test_flags_in_high_dimension():
    assert Simplex.regular(8).norms().mean == Fraction(1068859, 5806080)
    # On the unit cube E is the sum of the interval's, and the cube is 12! Kuhn simplices.
    assert Simplex.kuhn(12).norms().mean == Fraction(12, 32)


@pytest.mark.parametrize(
    "call",
    [
        Simplex.regular(13).norms,
        Simplex.corner(7).cubature,
        Simplex.corner(6).reach,
        lambda: Simplex.regular(7).norms(2),
        Simplex(nearly_regular(0, 12, 10**40)).cubature,
    ],
)
def test_the_limits(call):
    with pytest.raises(LimitError, match="limit"):
        call()


def in_hull(point, corners):
    return Program([[*map(exact, (1, *c))] for c in corners], [*map(exact, (1, *point))]).feasible


def test_the_reach_of_triangles(run):
    reach = run("admissible", OBTUSE, "--reach", "--json").json["reach"]
    assert reach == [["0", "0"], ["4", "0"], ["1", "1"], ["1", "-1/2"], ["3", "-1/2"]]
    assert "reach" not in run("admissible", OBTUSE, "--json").json
    assert Simplex(RIGHT).reach() == Simplex(RIGHT).vertices


@pytest.mark.parametrize(("seed", "k", "n"), [(1, 2, 3), (2, 3, 3), (3, 3, 4), (4, 4, 4)])
def test_the_reach_holds_every_key_point_and_no_idle_corner(seed, k, n):
    rng, T = random.Random(seed), Simplex(random_vertices(seed, k, n, spread=3, denominator=1))
    corners = T.reach()
    assert (set(corners) == set(T.vertices)) is T.well_centered
    for _ in range(40):
        weights = [rng.choice([0, 1, 2, 9]) + (m == 0) for m in range(k + 1)]
        x = combine([Fraction(w, sum(weights)) for w in weights], T.vertices)
        assert all(in_hull(q, corners) for q in key_points(T.vertices, x).values())
    assert not any(in_hull(c, [other for other in corners if other != c]) for c in corners)


def test_the_picture_of_the_reach(run, tmp_path):
    assert run("plot", OBTUSE, "--reach", "-o", "reach.svg").status == 0
    assert "the reach" in (tmp_path / "reach.svg").read_text()
    assert "own reach" in Simplex(ACUTE).plot(reach=True).axes[0].get_title()
    with pytest.raises(InputError, match="triangle only"):
        Simplex.corner(3).plot(reach=True)


def failing(pieces):
    return {check.__name__ for check in counterexample.CHECKS.values() if not check(pieces)}


def changed(how):
    return [p._replace(coefficients=tuple(how(p.coefficients))) for p in counterexample.shipped()]


def test_each_check_of_the_counterexample_fails_alone():
    pieces, tiny = counterexample.shipped(), Fraction(1, 10**12)
    assert failing(pieces) == set()
    assert counterexample.value(pieces) > Fraction("0.5297")
    assert failing(pieces[:100] + pieces[101:]) == {"tile"}
    assert failing([*pieces[:100], pieces[106], *pieces[101:]]) == {"tile"}  # of the same area
    assert failing(pieces + pieces) == {"tile"}
    mirrored = pieces[100]._replace(corners=pieces[100].corners[::-1])
    assert "tile" in failing([*pieces, pieces[100], mirrored])
    lifted = changed(lambda a: (a[0] + tiny, *a[1:]))
    assert failing([*pieces[:100], lifted[100], *pieces[101:]]) == {"smooth"}
    assert failing(changed(lambda a: (b * Fraction(1001, 1000) for b in a))) == {"bounded"}
    assert failing(lifted) == {"zero_data"}
    assert failing(changed(lambda a: (b * Fraction(96, 100) for b in a))) == {"exceeds"}


@pytest.mark.parametrize("hessian", [(0, 2, 0), (2, 0, 2), (-2, 0, -2), (1, 1, 1), (-1, 1, -1)])
def test_a_hessian_that_is_too_large(hessian):
    assert not counterexample.bounded([counterexample.Piece((), (0, 0, 0, *hessian))])


def test_the_example_finds_a_counterexample(tmp_path):
    example = runpy.run_path(str(ROOT / "examples" / "counterexample.py"))
    example["main"]([tmp_path / "f.json", tmp_path / "f.png"])
    assert failing(counterexample.read((tmp_path / "f.json").read_text())) == set()


def test_damaged_data_fail_the_reproduction(run, monkeypatch):
    from exactrec.paper import reproduction

    monkeypatch.setattr(reproduction, "INSTANCES", reproduction.INSTANCES[1:2])
    monkeypatch.setenv("PATH", "")
    damaged = counterexample.shipped()[1:]
    monkeypatch.setattr(counterexample, "shipped", lambda: damaged)
    outcome = run("reproduce")
    assert outcome.status == 1
    assert "MISMATCH" in next(line for line in outcome.out.splitlines() if "Beyond" in line)
