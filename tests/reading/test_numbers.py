"""A number means what is written, in whatever type it comes, and is never snapped."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from flint import fmpq, fmpq_mat, fmpz

from exactrec import InputError, InputNotice, Simplex

pytestmark = pytest.mark.filterwarnings("error")


def read(value):
    return Simplex([[value], ["1e99"]]).vertices[0][0]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("0.1", Fraction(1, 10)),
        ("0.3333333333333333", Fraction(3333333333333333, 10**16)),
        ("1.000000000000000001e-01", Fraction(10**18 + 1, 10**19)),  # no double prints like this
        ("-2.5E+2", -250),
        ("6/4", Fraction(3, 2)),
        (Decimal("1e-30"), Fraction(1, 10**30)),
        (Fraction(2, 3), Fraction(2, 3)),
        (sp.Rational(2, 3), Fraction(2, 3)),
        (fmpq(2, 3), Fraction(2, 3)),
        (fmpz(7), 7),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (0.25, Fraction(1, 4)),
    ],
)
def test_exact_types(value, expected):
    assert read(value) == expected


@pytest.mark.parametrize("value", [0.1, np.float64(0.1), np.float32(0.1), sp.Float(0.1)])
def test_a_float_is_its_shortest_decimal_with_a_notice(value):
    with pytest.warns(InputNotice, match="shortest decimals") as caught:
        assert read(value) == Fraction(1, 10)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "value", [True, None, 1j, float("nan"), np.inf, sp.cbrt(2), sp.pi, "1 2", "1_0"]
)
def test_what_is_no_rational(value):
    with pytest.raises(InputError, match="row 1"):
        read(value)


def test_numpy_integers_do_not_overflow():
    T = Simplex(np.array([[-(2**62)], [2**62]]))
    assert T.error(np.array([0])) == 2**122


@pytest.mark.parametrize("kind", [np.array, sp.Matrix, fmpq_mat, iter])
def test_containers(kind):
    assert Simplex(kind([[0, 0], [4, 0], [1, 3]])).vertices == ((0, 0), (4, 0), (1, 3))


def test_a_tiny_height_is_a_height():
    assert Simplex("0,0; 1,0; 1/2,1e-30").certify(full=True).verified
    with pytest.raises(InputError, match="collinear"):
        Simplex("0,0; 1,0; 1/2,0e-30")
