"""False certificates about samples. The stored one has five nodes, and then three points."""

from fractions import Fraction

import pytest
from forgery import check, failures, stored


def certificate(rows, point, L="1"):
    header = stored("samples")[0] | {
        "lipschitz": L,
        "coordinates": 1,
        "nodes": len(rows),
        "points": 1,
    }
    return [header, *({"node": list(map(str, row))} for row in rows), point, {"end": True}]


def from_node(node, x, i=0):
    """The answer at x for L = 1 if this were the only node: Taylor's polynomial and bound."""
    (v, f, g), one = node, {"nodes": [i], "weights": ["1"]}
    value, error = f + g * (x - v), Fraction((x - v) ** 2, 2)
    return {
        "at": [str(x)],
        "estimate": {"value": str(value), "error": str(error), **one},
        "lower": {"value": str(value - error), "gradient": [str(g - x + v)], **one},
        "upper": {"value": str(value + error), "gradient": [str(g + x - v)], **one},
    }


def test_one_node_gives_taylors_bound():
    assert check(certificate([(1, 2, 3)], from_node((1, 2, 3), 5))).verified


def test_bounds_that_are_true_but_not_sharp():
    rows = [(0, 0, 0), (4, 0, 0)]
    assert check(certificate(rows, from_node(rows[0], 1))).verified
    found = failures(certificate(rows, from_node(rows[0], 2)))
    assert found.keys() == {"estimate", "lower", "upper"}
    assert all("not attained: the pair test fails with node 1" in text for text in found.values())


@pytest.mark.parametrize("sign", [1, -1])
def test_data_that_contradict_L(sign):
    """On [0, 2] a function that starts and ends flat can rise by 1 and no more."""
    point = from_node((0, 0, 0), -1)
    assert check(certificate([(0, 0, 0), (2, sign, 0)], point)).verified
    found = failures(certificate([(0, 0, 0), (2, sign * Fraction(101, 100), 0)], point))
    assert found["data_fit"] == "data: nodes {} and {} fail the pair test".format(*[0, 1][::sign])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("g", "k"), [(3, 3), (1, 2), (-5, -2), (4, -1)])
def test_the_pair_test_is_tight_for_sloped_data(g, k, sign):
    """The extreme rise from 1 to 4, for L = 2, as the definition has it."""
    rise = Fraction(3 * (g + k), 2) + sign * (Fraction(2 * 9, 4) - Fraction((g - k) ** 2, 8))
    for excess in (0, Fraction(sign, 10**9)):
        lines = certificate([(1, 7, g), (4, 7 + rise + excess, k)], from_node((1, 7, g), 1), "2")
        assert ("data_fit" in failures(lines)) if excess else check(lines).verified


@pytest.mark.parametrize("L", ["0", "-3/2"])
def test_L_must_be_positive(L):
    lines = stored("samples")
    lines[0]["lipschitz"] = L
    assert "must be positive" in failures(lines)["format"]


@pytest.mark.parametrize("line", [6, 7, 8])
@pytest.mark.parametrize(
    ("claim", "key", "says"),
    [
        ("estimate", "value", "the value is"),
        ("estimate", "error", "the error is"),
        ("lower", "value", "the bound is"),
        ("upper", "value", "the bound is"),
    ],
)
def test_each_claim_can_fail_alone(line, claim, key, says):
    for by in (Fraction(1, 1000), Fraction(-1, 1000)):
        lines = stored("samples")
        lines[line][claim][key] = str(Fraction(lines[line][claim][key]) + by)
        found = failures(lines)
        assert found.keys() == {claim}
        assert says in found[claim]
        assert str(lines[line]["at"]) in found[claim]


@pytest.mark.parametrize("claim", ["lower", "upper"])
def test_a_narrower_band_that_is_attained(claim):
    """x1 x2/2 fits the data, so its value and gradient pass the pair test; they bound nothing."""
    lines = stored("samples")
    lines[7][claim] |= {"value": "3/2", "gradient": ["1/2", "3/2"]}
    assert "the gradient is not the one" in failures(lines)[claim]


@pytest.mark.parametrize("claim", ["estimate", "lower", "upper"])
@pytest.mark.parametrize(
    ("nodes", "weights", "says"),
    [
        ([], [], "list of 1 to 3"),
        ([0, 1, 2, 3], ["1/4"] * 4, "list of 1 to 3"),
        ([0, 2], ["1"], "list of 2"),
        ([0, 2], ["3/2", "-1/2"], "not convex"),
        ([0, 1, 2], ["1/2", "0", "1/2"], "not convex"),
        ([0, 2], ["1/2", "1/3"], "not convex"),
        ([0, 0], ["1/2", "1/2"], "must increase"),
        ([2, 0], ["1/2", "1/2"], "must increase"),
        ([0, 5], ["1/2", "1/2"], "index below 5"),
    ],
)
def test_false_weights(claim, nodes, weights, says):
    lines = stored("samples")
    lines[6][claim] |= {"nodes": nodes, "weights": weights}
    assert says in failures(lines)[claim]


def test_a_node_cannot_be_repeated():
    point = from_node((0, 0, 0), 1)
    assert "must increase" in failures(certificate([(0, 0, 0), (0, 0, 0)], point))["format"]


@pytest.mark.parametrize(
    ("key", "most"), [("coordinates", 200), ("nodes", 20_000), ("points", 10**6)]
)
def test_declared_counts(key, most):
    for count, says in [
        (0, "there are no"),
        (most + 1, f"{key} must be an index below {most + 1}"),
    ]:
        lines = stored("samples")
        lines[0][key] = count
        assert says in failures(lines)["format"]


def test_numbers_leave_room_for_all_the_nodes():
    """A line's limit is shared among them: 2^27 // (4 (n + 2) (nodes + n))."""
    lines = stored("samples")
    lines[0]["nodes"] = 20_000
    lines[1]["node"][0] = "1" * 420
    assert "at most 419 characters" in failures(lines)["format"]


def test_the_claims_are_fixed():
    lines = stored("samples")
    lines[0]["claims"].pop()
    assert "the list of claims" in failures(lines)["format"]


def test_a_number_is_short_however_few_the_nodes():
    lines = stored("samples")
    lines[1]["node"][0] = "1" * (2**17 + 1)
    assert "at most 131072 characters" in failures(lines)["format"]


def test_it_must_be_about_the_samples_given():
    table = [list(map(Fraction, line["node"])) for line in stored("samples")[5:0:-1]]
    assert check(stored("samples"), data=table).verified
    for other in (table[1:], [], [[*table[0][:4], Fraction(9)], *table[1:]]):
        assert check(stored("samples"), data=other).reason.startswith("data: ")
    assert "not about samples" in check(stored("triangle"), data=table).reason
    assert not check(stored("samples"), data=table, simplex=[[0], [1]])
