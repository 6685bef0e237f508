"""Python objects with named columns are read by those names, wherever they are given."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from cases import ACUTE

from exactrec import InputError, Samples, Simplex

pytestmark = pytest.mark.filterwarnings("error")

FRAME = pd.DataFrame(
    {"y": [0, 0, 3], "x": [0, 4, 1], "f": [0, 4, 0.625], "gy": [0, 0.5, 0.125], "gx": [0, 2, 0.875]}
)
EXPECTED = Samples(ACUTE, [0, 4, "5/8"], "0,0; 2,1/2; 7/8,1/8")


def test_frames_and_records():
    nodes, gradients = FRAME[["y", "x"]], FRAME[["gy", "gx"]]
    assert Samples.from_table(FRAME.assign(remark=["a", "b", "c"], id=[7, 8, 9])) == EXPECTED
    assert Samples.from_table(FRAME.to_records(index=False)) == EXPECTED
    assert Samples.from_table(row for _, row in FRAME.iterrows()) == EXPECTED
    assert Samples(nodes, FRAME.f, gradients) == Samples(nodes, FRAME[["f"]], gradients) == EXPECTED
    assert Simplex(nodes).recover(FRAME.f, gradients)((2, 1)) == EXPECTED.recover((2, 1)).value


def test_a_point_with_names():
    T = Simplex(ACUTE)
    record = np.array([(1, 2)], dtype=[("y", int), ("x", int)])[0]
    for point in (
        pd.Series({"y": 1, "x": 2}),
        pd.Series([2, 1]),
        record,
        pd.DataFrame({"y": [1], "x": [2]}),
    ):
        assert T.error(point) == Fraction(5, 4)


def test_names_that_do_not_fit_are_refused():
    with pytest.raises(InputError, match="'f'"):
        Simplex(ACUTE).recover(FRAME.f, FRAME[["f", "gx"]])
    with pytest.raises(InputError, match="same names"):
        Simplex([pd.Series({"x": 0, "y": 0}), pd.Series({"y": 1, "x": 2})])


def test_time_is_a_coordinate_where_there_is_no_other():
    assert Samples.from_table("du/dt,t,u\n1,0,5\n2,1,6") == Samples([0, 1], [5, 6], [1, 2])


def test_a_transposed_sheet_with_its_index():
    assert Samples.from_table(FRAME.T.to_csv(), transpose=True) == EXPECTED
