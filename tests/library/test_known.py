"""Values from the reference program, and the univariate case as Bojanov and Euler have it."""

from fractions import Fraction

import pytest
import sympy as sp
from cases import KNOWN, point

from exactrec import Samples, Simplex

SIMPLICES = KNOWN["simplices"]


def having(key):
    return pytest.mark.parametrize("name", [name for name in SIMPLICES if key in SIMPLICES[name]])


def case(name):
    return Simplex(SIMPLICES[name]["vertices"]), SIMPLICES[name]


@having("circumcenter")
def test_the_circumsphere(name):
    T, known = case(name)
    assert T.circumcenter == point(known["circumcenter"])
    assert T.circumradius_squared == Fraction(known["circumradius_squared"])
    assert T.well_centered is known["well_centered"]


@having("points")
def test_points_by_the_walk_and_by_the_cells(name):
    T, known = case(name)
    for entry in known["points"]:
        x, error, gradient = point(entry["at"]), Fraction(entry["error"]), point(entry["gradient"])
        assert (list(T.locate(x)), T.error(x)) == (entry["cell"], error)
        assert T.error.gradient(x) == gradient
        (cell,) = (cell for cell in T.cells() if x in cell)
        assert (list(cell.face), cell.error(x)) == (entry["cell"], error)
        assert tuple(slope(x) for slope in cell.gradient) == gradient


@having("admissible")
def test_admissibility_and_norms(name):
    T, known = case(name)
    norms = T.norms()
    assert bool(T.admissibility()) is norms.admissible is known["admissible"]
    assert (norms.sup, norms.integral) == point([known["sup"], known["integral"]])
    assert T.error(norms.sup_at) == norms.sup


@having("value_weights")
def test_cubature(name):
    T, known = case(name)
    rule = T.cubature()
    assert rule.value_weights == point(known["value_weights"])
    assert rule.gradient_weights == tuple(map(point, known["gradient_weights"]))
    assert rule.error == Fraction(known["integral"])


@having("admissible")
def test_the_full_certificate_keeps_hypotheses_apart(name):
    T, known = case(name)
    report = T.certify(full=True)
    proved = {claim.name: claim.status == "proved" for claim in report.claims}
    assert report.verified
    assert proved["well_centered"] is proved["cells_in_simplex"] is known["well_centered"]
    assert proved["admissible"] is proved["optimal_on_simplex"] is known["admissible"]
    assert {claim.status for claim in report.claims} <= {"proved", "hypothesis not met"}


@pytest.mark.parametrize("name", KNOWN["samples"])
def test_samples(name):
    known = KNOWN["samples"][name]
    samples, keys = Samples.from_table(known["rows"]), ("value", "error", "lower", "upper")
    for entry in known["points"]:
        estimate = samples.recover(entry["at"], known["lipschitz"])
        assert tuple(getattr(estimate, key) for key in keys) == point(entry[key] for key in keys)


@pytest.mark.parametrize(("a", "b"), [(0, 1), (-3, 5), (sp.Rational(1, 3), sp.Rational(7, 2))])
def test_on_an_interval_it_is_bojanovs_method_with_the_euler_spline(a, b):
    t, f0, f1, g0, g1 = sp.symbols("x1 f0 f1 g0_1 g1_1")
    h, T = sp.S(b - a), Simplex([[a], [b]])
    left, right = a + h / 4, b - h / 4
    tangents = f0 + g0 * (t - a), f1 + g1 * (t - b)
    chord = sp.interpolate(
        [(left, tangents[0].subs(t, left)), (right, tangents[1].subs(t, right))], t
    )
    # The perfect spline: it starts flat at a, and its second derivative is 1, -1, 1.
    euler, spline = [(t - a) ** 2 / 2], T.recover().as_sympy()
    euler += [euler[0] - (t - left) ** 2, euler[0] - (t - left) ** 2 + (t - right) ** 2]
    for x, method, error in zip(
        [a, a + h / 2, b], [tangents[0], chord, tangents[1]], euler, strict=True
    ):
        for piecewise, expected in ((spline, method), (T.error.as_sympy(), error)):
            piece = next(piece for piece, where in piecewise.args if where.subs(t, x))
            assert sp.expand(piece - expected) == 0
    assert [T.locate(x) for x in (left, right)] == [(0,), (1,)]
