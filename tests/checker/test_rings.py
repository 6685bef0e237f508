"""The checker's numbers with roots and parameters, against SymPy."""

import random

import pytest
import sympy as sp
from forgery import check, stored

from proofs_check.machinery import expressions
from proofs_check.mathematics import rings
from proofs_check.mathematics.matrices import Matrix, Rejected, same
from proofs_check.mathematics.rings import divides_power

a = sp.Symbol("a")
RADICANDS = [("2", "1"), ("3", "1"), ("6", "1"), ("-a", "a - 1"), ("3*a - 1", "1")]


def ring(count=5, member="1/3"):
    roots = [{"num": N, "den": D} for N, D in RADICANDS[:count]]
    names = ["a"] * (count > 3)
    return expressions.ring_of(
        {"parameters": names, "roots": roots, "member": [member] * len(names)}
    )


def matrix(rows, R):
    return expressions.Entries(R).matrix([list(map(str, row)) for row in rows])


@pytest.mark.parametrize("member", ["1/3", "3/4"])
def test_signs_with_dependent_roots_a_negative_denominator_and_a_zero(member):
    R, rng = ring(member=member), random.Random(0)
    t = [(D * sp.sqrt(N / D)).subs(a, sp.Rational(member)) for N, D in sp.sympify(RADICANDS)]
    values = {f"root{m}": value for m, value in enumerate(t, 1)} | {"a": sp.Rational(member)}
    for _ in range(60):
        terms = (
            "*".join([str(rng.randint(1, 3)), *rng.choices(list(values), k=2)]) for _ in range(3)
        )
        text = "{} - {} + {}".format(*terms) if rng.random() < 0.5 else "{} - {}".format(*terms)
        expected = sp.sign(sp.sympify(text, values).expand())
        assert R.sign(expressions.polynomial(R.context, text, "")) == expected, text
    assert R.sign(expressions.polynomial(R.context, "root1*root2 - root3", "")) == 0


def test_the_least_sign_minds_the_denominator_and_refuses_families():
    R = ring(3)
    signs = [
        matrix([[entry, 5]], R).least_sign() for entry in ("1/(1-sqrt(2))", 0, "1/(sqrt(2)-1)")
    ]
    assert signs == [-1, 0, 1]
    assert matrix([["-1/(1-sqrt(2))"]], R).least_sign() == 1
    with pytest.raises(Rejected, match="family"):
        matrix([[1]], ring()).least_sign()


def test_arithmetic_mixes_with_rational_matrices():
    R, entries = ring(), [["a/2", "sqrt(2)"], ["1/(a+1)", "sqrt(a/(1-a))"]]
    A, B = matrix(entries, R), Matrix.of([[1, 2], [3, 5]]) / 7
    SA, SB = sp.Matrix(sp.sympify(entries)), sp.Matrix([[1, 2], [3, 5]]) / 7
    pairs = [(A + B, SA + SB), (B + A, SA + SB), (A - B, SA - SB), (B - A, SB - SA)]
    pairs += [(A @ B, SA * SB), (B @ A, SB * SA), (3 * A @ A / 5, 3 * SA * SA / 5)]
    pairs += [(A.transpose(), SA.T), (A.trace(), sp.Matrix([SA.trace()]))]
    for ours, theirs in pairs:
        for text, expected in zip(ours.values(), theirs, strict=True):
            assert abs((sp.sympify(text) - expected).subs(a, sp.Rational(2, 5))) < 1e-30
    assert (A == A + 0 * B, A == B, A.diagonal() == A) == (True, False, False)
    assert matrix([["a/2", "1/a"]], R).values() == ["1/2*a", "(1)/(a)"]


def test_the_annihilator_vanishes_on_the_span_and_nowhere_else():
    R = ring()
    columns = matrix([[1, 1], ["a", 0], [2, "sqrt(2)/a"]], R)
    rows = columns.annihilator()
    assert (rows @ columns).is_zero()
    assert not (rows @ Matrix.of([[1], [0], [0]])).is_zero()
    assert matrix([[1, 1], ["a", "1/3"], [2, 2]], R).annihilator() is None  # at the member


@pytest.mark.parametrize(
    ("divisor", "covered"),
    [("7", True), ("a^5", True), ("a^3 + a^2", True), ("a^2 - 1", False), ("0", False)],
)
def test_divisors_of_powers(divisor, covered):
    p, *factors = (expressions.polynomial(ring().context, t, "") for t in (divisor, "a^2", "a + 1"))
    assert divides_power(p, factors) == covered


@pytest.mark.parametrize(
    ("N", "D", "says"),
    [
        ("2", "root1", "nested"),
        ("0", "1", "lowest"),
        ("1", "0", "lowest"),
        ("a", "3*a - 1", "not real at the member"),
        ("a", "-1", "not real at the member"),
    ],
)
def test_radicands(N, D, says):
    with pytest.raises(Rejected, match=says):
        expressions.ring_of(
            {"parameters": ["a"], "roots": [{"num": N, "den": D}], "member": ["1/3"]}
        )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "(a",
        "a)",
        "a a",
        "a**a",
        "a**101",
        "sqrt a",
        "sqrt 2",
        "root1",
        "sqrt(sqrt(2))",
        "sqrt(1/sqrt(2))",
        "sqrt(-a/(1-a))",
        "sqrt(a)",
        "sqrt(7)",
    ],
)
def test_entries_that_are_refused(text):
    with pytest.raises(Rejected):
        matrix([[text]], ring())


@pytest.mark.parametrize(
    "text",
    [
        *(
            "+a - 1/a + 1/(a+1)",
            "-a^2 + 2.25",
            "sqrt(0) + sqrt(1/2)",
            "sqrt(27/8)",
            "sqrt(8/(2*3))",
        ),
        *("sqrt((2*a)/(3 - 3*a))", "1/a + 1/a**2 - (1/a)^3", "(" * 32 + "a" + ")" * 32, "a**100"),
    ],
)
def test_entries_have_the_values_that_sympy_gives(text):
    gap = sp.sympify(matrix([[text]], ring()).values()[0]) - sp.sympify(text, rational=True)
    assert abs(gap.subs(a, sp.Rational(2, 5))) < 1e-60


@pytest.mark.parametrize(("N", "D"), [("7*a", "1"), ("7", "a"), ("2*a", "1")])
def test_a_root_with_a_parameter_is_no_root_of_its_coefficient(N, D):
    R = expressions.ring_of({"parameters": ["a"], "roots": [{"num": N, "den": D}], "member": ["1"]})
    with pytest.raises(Rejected, match="not listed"):
        matrix([[f"sqrt({N[0]})"]], R)


def test_limits_on_entries_and_products(monkeypatch):
    R, many = ring(), " + ".join(f"a^{e}" for e in range(1, 11))
    for text in (
        "(" * 33 + "a" + ")" * 33,
        "a**100*a",
        "((3**100)**100)**100",
        5,
        " " * 2**20 + "1",
    ):
        with pytest.raises(Rejected, match=r"nested|past degree|string"):
            expressions.Entries(R).matrix([[text]])
    assert expressions.polynomial(R.context, "a^999", "").total_degree() == 999
    with pytest.raises(Rejected, match="past degree"):
        expressions.polynomial(R.context, "a^999*a", "")
    with pytest.raises(Rejected, match="power of a root"):
        expressions.matrix(R, {"den": "1", "num": [["root1^2"]]}, 1, 1, "")
    p = expressions.polynomial(R.context, many, "")
    monkeypatch.setattr(rings, "MAX_PRODUCT", 100)
    assert rings.times(p, p) == p**2
    with pytest.raises(Rejected, match="more than 100 terms"):
        rings.times(p, p + 1)


def test_a_given_family_may_divide_by_a_root():
    records = stored("every-triangle")
    records[0]["roots"] = [{"num": "b^2", "den": "1"}]
    records[0]["vertices"][2][0] = "a*sqrt(b**2)**2/b**2"
    assert check(records, simplex=[[0, 0], [1, 0], ["a*sqrt(b^2)/sqrt(b^2)", "b"]]).verified


@pytest.mark.parametrize("least", [-1, 0, 1])
def test_the_least_sign_of_integers(least):
    assert Matrix.of([[least, 5]]).least_sign() == least


@pytest.mark.parametrize("text", ["sqrt(sqrt(2))", "sqrt(0/sqrt(2))"])
def test_a_nested_root_is_named(text):
    with pytest.raises(Rejected, match="nested"):
        matrix([[text]], ring())


def test_the_first_coefficient_that_differs_is_named():
    with pytest.raises(Rejected, match=r"coefficient \(1, 0\) is 3, not 7$"):
        same(Matrix.of([[1, 2], [3, 4]]), Matrix.of([[1, 2], [7, 8]]), "")
