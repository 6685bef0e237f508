"""Lies about tiles, integrals, weights, extremes and allowances, each refused by its own claim."""

import json
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from tempfile import TemporaryDirectory

import pytest
from forgery import bump, cell, check, encode, failures, stored

from exactrec import Nodes, Samples, limits


def written(total, **options):
    with TemporaryDirectory() as folder:
        total(certificate=f"{folder}/c", **options)
        with open(f"{folder}/c") as file:
            return list(map(json.loads, file))


def lie(name, claim, cause=""):
    """Make a test of a function that edits the records of a stored certificate."""

    def decorate(edit):
        def test():
            records = stored(name)
            edit(records, records[0]["results"])
            rejected = failures(records)
            assert cause in rejected[claim]
            assert check(records).results is None

        return test

    return decorate


def moved(number, by=Fraction(1, 10**40)):
    return str(Fraction(number) + by)


@lie("nodes-norms", "cover", "do not cancel")
def test_a_missing_tile(records, results):
    cell(records, 1, 2)["tiles"].pop()


@lie("nodes-norms", "cover", "do not cancel")
def test_a_doubled_tile(records, results):
    cell(records, 1, 2)["tiles"] *= 2


@lie("square-cubature", "cover", "but in 2")
def test_all_tiles_doubled(records, results):
    for record in records[1:-1]:
        record["tiles"] *= 2


@lie("square-cubature", "cover", "but in 0")
def test_no_tiles_at_all(records, results):
    for record in records[1:-1]:
        record["tiles"] = []


@lie("nodes-norms", "tiles", "outside its cell")
def test_tiles_in_the_wrong_cell(records, results):
    for key in ("corners", "tiles"):
        first, second = cell(records, 0), cell(records, 1)
        first[key], second[key] = second[key], first[key]


@lie("nodes-norms", "tiles", "outside the region")
def test_a_tile_outside_the_region(records, results):
    cell(records, 0).update(corners=[["-1", "0"], ["0", "-1"], ["0", "0"]], tiles=[[0, 1, 2]])


@lie("nodes-norms", "tiles", "is flat")
def test_a_flat_tile(records, results):
    cell(records, 0).update(corners=[["0", "0"], ["1/4", "0"], ["1/8", "0"]], tiles=[[0, 1, 2]])


@lie("nodes-norms", "format", "increase as texts")
def test_corners_out_of_order(records, results):
    cell(records, 0)["corners"].reverse()


@lie("nodes-norms", "extremes", "beyond the maximum")
def test_a_maximum_that_is_only_local(records, results):
    results.update(sup="5/8", sup_at=["3/2", "1/2"])  # R^2/4 at the circumcenter of [0, 1, 2]


@lie("nodes-norms", "attained")
def test_a_maximum_that_is_too_high(records, results):
    results["sup"] = moved(results["sup"])


@lie("nodes-norms", "attained")
def test_a_maximum_in_another_place(records, results):
    results["sup_at"] = ["0", "0"]


@lie("nodes-norms", "extremes", "simplex")
def test_a_low_maximum_of_values_alone(records, results):
    results["linear"]["sup"] = moved(results["linear"]["sup"], -Fraction(1, 10**40))


@lie("nodes-norms", "values_alone", "is wrong")
def test_another_error_of_values_alone(records, results):
    bump(records[-2], "error")


@lie("nodes-norms", "values_alone", "barycentric")
def test_other_rows_for_values_alone(records, results):
    bump(records[-2], "inequalities")


@lie("nodes-norms", "admissibility", "is not admissible")
def test_a_region_falsely_called_admissible(records, results):
    results["admissible"] = True


@lie("square-cubature", "admissibility", "is admissible")
def test_a_region_falsely_called_inadmissible(records, results):
    results["admissible"] = False


@lie("nodes-norms", "region", "volume")
def test_another_volume(records, results):
    results["volume"] = records[0]["region"]["volume"] = moved(results["volume"])


@lie("nodes-norms", "region", "volume")
def test_a_negative_volume(records, results):
    results["volume"] = records[0]["region"]["volume"] = "-" + results["volume"]


@lie("nodes-norms", "format", "volume")
def test_a_volume_that_is_only_printed(records, results):
    results["volume"] = "1"


@lie("nodes-norms", "region", "do not cancel")
def test_a_region_that_is_larger_than_the_hull(records, results):
    records[0]["region"]["rows"]["num"].pop()


@lie("square-cubature", "region", "outside the region")
def test_a_region_that_is_smaller_than_the_hull(records, results):
    records[0]["region"]["rows"]["num"].append(["3", "-2", "-2"])


@lie("square-cubature", "region", "not positive inside")
def test_a_zero_row_cannot_make_every_facet_a_boundary(records, results):
    records[0]["region"]["rows"]["num"].append(["0", "0", "0"])


@lie("bounds", "data_fit")
def test_data_that_contradict_the_constant(records, results):
    records[0]["data"][1][1] = "5"


@lie("bounds", "envelope")
def test_a_shifted_envelope(records, results):
    bump(cell(records, 0), "error")


@lie("bounds", "cells")
def test_envelopes_for_another_constant(records, results):
    results["lipschitz"] = "3"


@lie("rounded-bounds", "allowance", "row 1")
def test_too_little_allowance(records, results):
    records[0]["shifts"][1] = moved(records[0]["shifts"][1], -Fraction(1, 10**7))


@lie("rounded-bounds", "allowance")
def test_no_allowance_for_the_gradients(records, results):
    records[0]["eta"] = "0"


@lie("rounded-bounds", "allowance")
def test_allowance_for_smaller_errors_than_stated(records, results):
    records[0]["digits"] = 2


@lie("rounded-bounds", "format", "sharp")
def test_rounded_bounds_called_sharp(records, results):
    results["sharp"] = True


def numbers(value, path=()):
    """Yield the path of each number in the results."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from numbers(value[key], (*path, key))
    elif isinstance(value, str):
        yield path


def edited(records, path, change):
    records = json.loads(json.dumps(records))
    holder = records[0]["results"]
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = change(holder[path[-1]])
    return records


@pytest.mark.parametrize("name", ["nodes-norms", "square-cubature", "bounds", "rounded-bounds"])
@pytest.mark.parametrize("sign", [1, -1])
def test_no_result_can_be_off_in_a_last_digit(name, sign):
    claims = {"mean": "integrals", "integral": "integrals", "error": "integrals"}
    claims |= {"value_weights": "weights", "gradient_weights": "weights"}
    for path in numbers(stored(name)[0]["results"]):
        rejected = failures(edited(stored(name), path, lambda a: moved(a, Fraction(sign, 10**40))))
        assert {claims[key] for key in path if key in claims} <= set(rejected), path


def test_a_total_with_a_root_cannot_be_off():
    for key in ("mean", "integral"):
        records = edited(stored("roots-norms"), [key], lambda a: a + " + sqrt(2)/10**30")
        assert list(failures(records)) == ["integrals"]


@cache
def long_totals(kind):
    nodes = [Fraction(m * m + 1, 7 + m) for m in range(6)]
    samples = Samples(nodes, [x * x / 3 for x in nodes], [2 * x / 3 for x in nodes])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "EXACT_DIGITS", 2)
        records = written(getattr(samples if kind == "bounds" else Nodes(nodes), kind))
    assert records[0]["results"]["exact"] is False
    return records


def last_digit(steps):
    def change(number):
        with localcontext(prec=99):
            return str(Decimal(number) + steps * Decimal(10) ** (Decimal(number).adjusted() - 39))

    return change


@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize(
    ("kind", "path", "outward"),
    [
        ("norms", ["integral"], 1),
        ("norms", ["mean"], 1),
        ("cubature", ["error"], 1),
        ("bounds", ["integral", "lower"], -1),
        ("bounds", ["mean", "upper"], 1),
    ],
)
def test_an_enclosure_must_be_rounded_outward_and_be_close(kind, path, outward, cut, monkeypatch):
    if cut:  # then the checker's own sums are enclosures too
        monkeypatch.setattr("proofs_check.mathematics.sums.LONG", 8)
    records = long_totals(kind)
    assert check(records)
    assert check(edited(records, path, last_digit(outward)))
    inward = failures(edited(records, path, last_digit(-outward)))
    assert "rounded inward" in inward["integrals"]
    far = failures(edited(records, path, last_digit(outward * 10**11)))
    assert "30 digits" in far["integrals"]
    assert "is wrong" in failures(edited(records, ["exact"], lambda _: True))["integrals"]


@pytest.mark.parametrize("steps", [10**12, -(10**12)])
def test_a_rounded_weight_must_be_close(steps):
    records = edited(long_totals("cubature"), ["value_weights", 2], last_digit(steps))
    assert "weight 0 of node 2" in failures(records)["weights"]


def test_a_maximum_inside_a_tile_or_on_its_edge_is_not_missed():
    """One tile covers each box, and E is greatest at none of its corners."""
    for nodes, box in (("0; 4", "3/2; 9/4"), ("0,0; 4,0; 2,9", "3/2,0; 9/4,1/4")):
        records = written(Nodes(nodes).norms, box=box)
        corners = [x for record in records[1:-1] for x in record["corners"]]
        at = max(corners, key=Nodes(nodes).error)
        assert records[0]["results"]["sup_at"] not in corners
        records[0]["results"].update(sup=str(Nodes(nodes).error(at)), sup_at=at)
        assert list(failures(records)) == ["extremes"]


def test_a_zero_in_disguise_cannot_put_a_key_point_outside_a_flat_region():
    """With the radicand 4, root1 - 2 is 0 and root1 + 2 divides zero; only signs see that."""
    records = written(Nodes("0,0; 1,0").norms)
    records[0]["roots"], records[0]["results"]["admissible"] = ["4"], False
    edge = cell(records, 0, 1)
    rows, E, z = edge["inequalities"], edge["error"], edge["recovery"]

    def plus(a, b):
        return f"{b}*root1 {'+' if a > 0 else '-'} {abs(a)}" if b else "0"

    rows["den"] = plus(2 * int(rows["den"]), int(rows["den"]))
    rows["num"] = [[plus(2 * int(a), int(a)) for a in row] for row in rows["num"]]
    E["num"][0][2] = E["num"][2][0] = plus(-2 * int(E["den"]), int(E["den"]))
    z["num"][1][0] = plus(-4 * int(z["den"]), 2 * int(z["den"]))
    assert list(failures(records)) == ["admissibility"]


def test_bounds_are_compared_with_the_data_given():
    rows = [(0, 0, 1), (1, Fraction(1, 2), 0), (3, 0, 0)]
    assert check(stored("bounds"), data=rows[::-1])
    assert check(stored("bounds"), data=rows[1:]).reason.startswith("data: ")
    assert check(stored("bounds"), data=rows, errors=(3, 0)).reason.startswith("data: ")
    assert "not about nodes" in check(stored("bounds"), simplex=[(0,), (1,), (3,)]).reason


@pytest.mark.parametrize(
    "name", ["nodes-norms", "roots-norms", "square-cubature", "rounded-bounds"]
)
def test_a_damaged_header_is_rejected_and_never_raises(name):
    header = stored(name)[0]
    for holder in (lambda h: h, lambda h: h["region"], lambda h: h["results"]):
        for key in holder(header):
            for junk in ("x", 7000, [], [[]], {}, [["x"]], None):
                if repr(holder(header)[key]) != repr(junk):
                    records = stored(name)
                    holder(records[0])[key] = junk
                    assert check(encode(records)).verdict == "rejected", (key, junk)
