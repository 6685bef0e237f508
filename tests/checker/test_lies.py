"""False certificates about R^n: coherent ones, and one for each identity of each claim."""

from fractions import Fraction

import pytest
import sympy as sp
from forgery import bump, cell, change, check, failures, forge, pack, stored, unpack

TRIANGLE = [(0, 0), (4, 0), (1, 3)]
ONE = sp.Matrix([[1, 0, 0]])


def test_the_forger_can_tell_the_truth():
    assert forge(TRIANGLE) == stored("triangle")
    assert check(forge([(1, 0, 2), (0, 3, 1)])).verified


def test_the_centroid_for_the_circumcenter():
    found = failures(forge(TRIANGLE, center=(sp.Rational(5, 3), 1)))
    assert "|v_1 - c|^2 differs from R^2" in found["circumcenter"]


def test_an_equidistant_center_outside_the_hull():
    found = failures(forge([(0, 0), (2, 0)], center=(1, 5)))
    assert "not in the affine hull" in found["circumcenter"]


def test_a_wrong_radius():
    records = stored("triangle")
    records[0]["circumradius_squared"] = "6"
    assert (
        "|v_0 - c|^2 differs from R^2: coefficient (0, 0) is 5, not 6"
        in failures(records)["circumcenter"]
    )


def test_an_inner_simplex_scaled_by_a_third():
    found = failures(forge(TRIANGLE, scale=sp.Rational(1, 3)))
    assert found["projection"].startswith("cell [0]: phi differs")


def everywhere(how):
    records = stored("triangle")
    for record in records[1:-1]:
        change(record, "error", how)
    return failures(records)


def test_the_error_plus_a_constant():
    found = everywhere(lambda E: E + ONE.T * ONE)
    assert found.keys() == {"error", "closed_form", "optimality", "zero_information"}
    assert (
        found["error"] == "cell [0]: E differs from its definition: coefficient (0, 0) is 1, not 0"
    )


def test_minus_the_error():
    assert "eigenvalues -1" in everywhere(lambda E: -E)["isometry"]


def test_twice_the_error():
    found = everywhere(lambda E: 2 * E)
    assert "not orthogonal" in found["isometry"]
    assert "zero_information" not in found


def test_the_error_of_values_alone():
    found = everywhere(lambda E: sp.Matrix([[0, 2, 1], [2, -1, 0], [1, 0, -1]]) / 2)
    assert {"error", "gradient", "zero_information", "optimality"} <= found.keys()


@pytest.mark.parametrize("by", [1, -1], ids=["grown", "shrunk"])
def test_a_cell_of_another_size(by):
    records = stored("triangle")
    record = cell(records, 0, 1)
    bump(record, "inequalities", 2, 0, by)
    rows = unpack(record["inequalities"])
    record["interior"] = pack(rows.solve(sp.Matrix([sp.S.Half, sp.S.Half, 1]))[1:, :].T)
    found = failures(records)
    assert found.keys() == {"projection", "partition"}
    assert found["projection"].startswith("cell [0, 1]: (x - phi).(u_j - u_i) is not -s_j")
    assert "Voronoi" in found["partition"]


def test_swapped_cells():
    records = stored("triangle")
    records[1], records[2] = records[2], records[1]
    assert "line 2: the face in this place must be [0], not [1]" in failures(records)["format"]
    records[1]["face"], records[2]["face"] = [0], [1]
    assert failures(records)["projection"].startswith("cell [0]")


def test_the_cells_of_another_simplex():
    records = [stored("triangle")[0], *forge([(0, 0), (4, 0), (3, 3)])[1:]]
    assert "projection" in failures(records)


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ([(0, 0), (4, 0), (1, Fraction(3, 2))], "another simplex"),
        ([(0, 0), (4, 0)], "another simplex"),
        ([], "another simplex"),
        ([(4, 0), (0, 0), (1, 3)], "its vertices in another order"),
    ],
)
def test_a_valid_certificate_of_another_simplex(given, reason):
    assert check(stored("triangle"), simplex=TRIANGLE).verified
    report = check(stored("triangle"), simplex=given)
    assert report.verdict == "rejected"
    assert report.reason == f"simplex: the certificate is not about the one given, but {reason}"
    assert {claim.status for claim in report.claims} == {"not proved"}


def test_samples_are_not_about_a_simplex():
    assert "about samples, not about nodes" in check(stored("samples"), simplex=TRIANGLE).reason


@pytest.mark.parametrize("last", [["8", "0"], ["4", "0"]], ids=["collinear", "repeated"])
def test_dependent_vertices(last):
    records = stored("triangle")
    records[0]["vertices"][2] = last
    assert "affinely dependent" in failures(records)["format"]


def test_four_concyclic_points_are_no_simplex():
    records = stored("triangle")
    records[0]["vertices"].append(["3", "3"])
    records[0]["cells"] = 15
    assert "affinely dependent" in failures(records)["format"]


@pytest.mark.parametrize(
    ("claim", "says", "face", "key", "entry"),
    [
        ("projection", "do not sum to 1", (0, 1), "inequalities", (0, 0)),
        ("projection", "phi differs from the sum", (0, 1), "projection", (0, 0)),
        ("projection", "is not -s_j", (0, 1), "inequalities", (2, 1)),
        ("partition", "interior point is misplaced", (0, 1), "interior", (0, 0)),
        ("error", "differs from its definition", (1, 2), "error", (0, 0)),
        ("closed_form", "c_I is not the projection", (0, 2), "circumcenter", (0, 1)),
        ("closed_form", "R_I^2 differs", (0, 2), "circumradius_squared", (0, 0)),
        ("closed_form", "E differs from R_I^2/4", (0, 1, 2), "error", (0, 0)),
        ("smoothness", "jump of E differs", (0, 1), "error", (0, 0)),
        ("smoothness", "s_j differs from -", (0, 1), "inequalities", (1, 2)),
        ("gradient", "differs from x + c - 2 phi", (0, 1), "error", (1, 0)),
        ("isometry", "not orthogonal", (0, 1), "error", (1, 2)),
        ("zero_information", "not zero at the vertex", (2,), "error", (1, 0)),
        ("recovery", "differs from x - phi", (0, 1), "recovery", (1, 0)),
        ("continuity", "z differs from x + grad E", (0, 1), "recovery", (1, 0)),
        ("continuity", "differs from x - grad E", (0, 1), "inequalities", (1, 0)),
        ("interpolation", "weight of the vertex is not 1", (1,), "inequalities", (1, 1)),
        ("interpolation", "not the Taylor polynomial", (1,), "recovery", (0, 1)),
        ("optimality", "sum of b_i q_i differs", (0, 1), "recovery", (1, 0)),
        ("optimality", "E differs from the sum", (0, 1), "error", (0, 0)),
    ],
)
def test_each_identity_can_fail(claim, says, face, key, entry):
    records = stored("triangle")
    bump(cell(records, *face), key, *entry)
    detail = failures(records)[claim]
    assert says in detail
    assert f"cell {list(face)}" in detail


def test_a_vertex_on_the_wall_of_its_cell():
    records = stored("triangle")
    change(
        cell(records, 0), "inequalities", lambda rows: rows - sp.Matrix([0, rows[1, 0], 0]) * ONE
    )
    assert "not in the interior" in failures(records)["zero_information"]


def test_an_interior_point_off_the_hull():
    records = stored("flat-full")
    change(cell(records, 0, 1), "interior", lambda x: x + sp.Matrix([[6, 3, 4]]))
    assert failures(records) == {
        "partition": "cell [0, 1]: the interior point is not in the affine hull"
    }


@pytest.mark.parametrize("factor", [-1, 0])
def test_a_wall_whose_cells_are_on_one_side(factor):
    """The lower cell is rejected before its walls are reached, so the claim is run by itself."""
    from proofs_check.machinery.reading import SimplexHeader
    from proofs_check.mathematics import claims, matrices

    records = stored("interval")
    change(records[1], "inequalities", lambda rows: sp.diag(1, factor) * rows)
    header = SimplexHeader(records[0])
    lower, upper = (header.piece(m, records[m]) for m in (1, 3))
    with pytest.raises(matrices.Rejected, match="s_j differs" if factor else "the jump of E"):
        claims.smoothness(header.T, lower, upper, 1)
