"""A name in a header is understood whole, with its sign, its functions and its unit, or refused."""

import json
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from cases import ACUTE

from exactrec import InputError, InputNotice, Samples, Simplex

pytestmark = pytest.mark.filterwarnings("error")

HILL = Samples([0, 4], [2, 3], [1, -1])


def hill(header, signs=(1, 1, 1), **options):
    rows = [[a * s for a, s in zip(row, signs, strict=True)] for row in ((0, 2, 1), (4, 3, -1))]
    return Samples.from_table(
        "\n".join([header, *(",".join(map(str, r)) for r in rows)]), **options
    )


@pytest.mark.parametrize(
    ("header", "signs"),
    [
        ("x,f,-df/dx", (1, 1, -1)),
        ("x,f,\u2212g", (1, 1, -1)),
        ("x,f,-(df/dx)", (1, 1, -1)),
        ("x,-f,g", (1, -1, 1)),
        ("x,+f,- slope", (1, 1, -1)),
        ("# x,-value,-grad", (1, -1, -1)),
        ("r [nm],U [J],-dU/dr [J/nm]", (1, 1, -1)),
        ("t,y,-y'", (1, 1, -1)),
        ("x,cos(x),-sin(x)", (1, 1, 1)),
        ("x,-U,dU/dx", (1, -1, 1)),
        ("x,(-U),dU/dx", (1, -1, 1)),
        ("x,U,(-dU/dx)", (1, 1, -1)),
        ("x,-logL,dlogL/dx", (1, -1, 1)),
        ("x,-logL,-grad", (1, -1, -1)),
    ],
)
def test_a_leading_minus_negates(header, signs):
    assert hill(header, signs) == HILL


@pytest.mark.parametrize("columns", [None, "1,2,3"])
@pytest.mark.parametrize(
    "header", ["x,-logL,d(-logL)/dx", "x,-f,d(-f)/dx", "x,-U,(-U)'", "x,-U [J],grad(-U)"]
)
def test_a_minus_that_the_derivative_repeats_is_a_part_of_the_function(header, columns):
    assert hill(header, columns=columns) == HILL


@pytest.mark.parametrize("columns", [None, "1,2,3"])
@pytest.mark.parametrize(
    ("header", "sign", "said"),
    [
        ("x,-logL,grad", 1, "with its minus"),
        ("x,-log(L),gradient", 1, "with its minus"),
        ("x,-loglik,g", 1, "with its minus"),
        ("x,-U,grad", -1, "without the minus"),
    ],
)
def test_a_derivative_that_names_no_function_gets_a_notice(header, sign, said, columns):
    with pytest.warns(InputNotice) as notices:
        assert hill(header, (1, sign, 1), columns=columns) == HILL
    assert said in str(notices[0].message)


def test_a_minus_in_every_kind_of_header(run):
    columns = {"x": [0, 4], "f": [2, 3], "-df/dx": [-1, 1]}
    frame = pd.DataFrame(columns)
    latex = r"\begin{tabular}{ccc} $x$ & $f$ & $-df/dx$ \\ 0&2&-1 \\ 4&3&1 \end{tabular}"
    records = frame.to_records(index=False)
    for source in (frame, records, json.dumps(columns), frame.to_json(orient="records"), latex):
        assert Samples.from_table(source) == HILL
    assert Samples.from_table("x,0,4\nf,2,3\n-g,-1,1", transpose=True) == HILL
    assert Samples([0, 4], [2, 3], frame[["-df/dx"]]) == HILL
    table = "x,f,-df/dx\n0,0,-1\n4,0,1"
    answer = run("recover", table, "--at", 2, "--lipschitz", "1/2", "--json").json
    assert answer["points"][0]["value"] == "1"


def test_columns_take_a_minus_and_ranges():
    assert hill("x,U,F", (1, 1, -1), columns="x,U,-F") == HILL
    assert hill("x,U,F", (1, -1, -1), columns="1,-2-3") == HILL
    assert Samples.from_table([(0, 2, -1), (4, 3, 1)], columns=[1, 2, -3]) == HILL
    assert (
        Samples.from_table(pd.DataFrame({"a": [0, 4], "b": [2, 3], "c": [-1, 1]}), columns="a,b,-c")
        == HILL
    )
    wide = Samples.from_table("1,2,3,4,5,6,7,8", columns="1-4,6-8")
    assert wide == Samples([(1, 2, 3)], [4], [(6, 7, 8)])
    for columns in ("3-1", "1-4", "1-2,2", "--1"):
        with pytest.raises(InputError, match="`columns=`"):
            hill("x,f,g", columns=columns)


@pytest.mark.parametrize("columns", ["1,2,3", "1,2,-3", "x,f,-df/dx"])
def test_a_picked_column_with_a_minus_is_negated_once(columns):
    with pytest.warns(InputNotice, match="negated once"):
        assert hill("x,f,-df/dx", (1, 1, -1), columns=columns) == HILL


def test_a_minus_in_a_name_that_says_nothing_stays_in_the_numbers():
    with pytest.warns(InputNotice, match="taken as it is"):
        assert hill("x,U,-F", columns="x,U,-F") == HILL


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        *(
            (header, "applies a function")
            for header in (
                "x,log(f),df/dx",
                "x,ln f,g",
                "x,log_f,df/dx",
                "x,logf,df/dx",
                "x,f^2,df/dx",
                "x,|f|,df/dx",
                "x,f-f0,df/dx",
                "x,neg_f,df/dx",
                "x,f (log scale),g",
                "x,f(2x),df/dx",
                "x,f,grad(log f)",
                "x,f,df/d(log x)",
                "log(x),f,df/dx",
                "x/2,f,g",
                "r,log(U),dU/dr",
                "x,U,grad(-U)",
                "t,U,dU/d(2t)",
            )
        ),
        ("-x,f,g", "has a minus"),
        ("r,V,-Force", "has a minus"),
        ("-Force,,\nx,f,g", "may change"),
        ("t [day],x [km],dx/dt [km/s]", "units disagree"),
        ("t (s),x (m),dx/dt (km/s)", "units disagree"),
        ("t [h],x,dx/dt [km/s]", "units disagree"),
        ("t,x [m],dx/dt [km/s]", "units disagree"),
        ("t [h],x [km],dx/dt [mph]", "units disagree"),
        ("x [deg],f [m],g [m/rad]", "units disagree"),
        ("t_day,x_km,v_km_per_s", "units disagree"),
        ("x,f,g\n[day],[km],[km/s]", "units disagree"),
    ],
)
def test_what_cannot_be_honoured_is_refused(header, cause):
    with pytest.raises(InputError, match=cause), warnings.catch_warnings(action="ignore"):
        hill(header)


@pytest.mark.parametrize(
    "header",
    [
        "x,log(f),dlog(f)/dx",
        "x,exp(x),df/dx",
        "x,f(x),f'(x)",
        "x,f_true,g",
        "x,f,g-x",
        "t [s],x [m],dx/dt [m/s]",
        "t (hours),x (km),dx/dt (km h^-1)",
        "t [s],x [m],dx/dt [m\u00b7s\u207b\u00b9]",
        "x [mm],f [mJ],g [N]",
        "x [m],f [kg/m^3],g [kg m-4]",
        "x [rad],f [m],g [m]",
        "x [widgets],f [EUR],g [EUR/widgets]",
        "t,x [km],dx/dt [km/s]",
    ],
)
def test_what_agrees_is_read(header):
    assert hill(header) == HILL


def test_notices_on_forces_and_on_unknown_units():
    table = "x,y,energy,fx,fy\n0,0,0,-1,0\n4,0,0,1,0"
    with pytest.warns(InputNotice, match="`columns='x,y,energy,-fx,-fy'"):
        assert Samples.from_table(table).gradients[0] == (-1, 0)
    assert Samples.from_table(table, columns="x,y,energy,-fx,-fy").gradients[0] == (1, 0)
    with pytest.warns(InputNotice, match="not converted"):
        assert hill("x [bohr],f [Ha],g [a.u.]") == HILL


def test_signs_on_coordinates_and_coefficients_are_refused():
    with pytest.raises(InputError, match="has a minus"):
        Simplex("-x,y\n0,0\n4,0\n1,3")
    with pytest.raises(InputError, match="has a minus"):
        Simplex(ACUTE).admissibility("a0,a1,-a2\n1,0,1")
    x, y = sp.symbols("x y")
    assert Simplex("-x,-y; 0,0; 1,0", parameters="x,y").vertices[0] == (-x, -y)


def test_lines_above_the_header(run):
    with pytest.warns(InputNotice, match="line 1"):
        assert Samples.from_table("Details,Values,,\nname,t,y,dydt\na,0,2,1\nb,4,3,-1") == HILL
    table = "# a pair potential\nPAIR_A\nN 2 R 0 4\n\n1 0 2 -1\n2 4 3 1"
    assert "put # before line 2 and line 3" in run("recover", table).err
    marked = table.replace("PAIR", "#PAIR").replace("N 2", "#N 2")
    assert Samples.from_table(marked, columns="2,3,-4") == HILL


@pytest.mark.parametrize(
    ("entry", "name"), [("2d-1", "d"), ("1+2.5e+3", "e"), ("2d1", "d1"), ("S(2)", "S")]
)
def test_a_number_that_could_hold_a_parameter(entry, name):
    with pytest.raises(InputError, match=r"could.*write a product with \*"):
        Simplex(f"{name}; {entry}", parameters=name)
    assert Simplex(f"a; {entry}", parameters="a").vertices[1][0].is_Rational


def test_floats_beside_a_parameter_e():
    with pytest.warns(InputNotice):
        assert Simplex(["e", 1e-7], parameters="e").vertices[1] == (Fraction(1, 10**7),)


@pytest.mark.parametrize("unit", ["ns", "D"])
def test_durations_are_refused(unit):
    times = np.array([0, 4], f"timedelta64[{unit}]")
    for nodes in (times, pd.DataFrame({"x": pd.to_timedelta(times)})):
        with pytest.raises(InputError, match="duration"):
            Samples(nodes, [2, 3], [1, -1])


def test_short_arguments_in_latex_and_absolute_values():
    for entry in (r"\frac{\sqrt3}{2}", r"\frac{\sqrt 3}2", r"\frac12\sqrt3"):
        assert Simplex([0, entry]) == Simplex([0, "sqrt(3)/2"])
    for entry in (r"\sqrt34", r"\sqrt[3]{2}"):
        with pytest.raises(InputError):
            Simplex([0, entry])
    expected = Simplex("-1; sqrt(a^2)", parameters="a")
    assert Simplex([-1, sp.Abs(sp.Symbol("a"))]) == expected
    assert Simplex("-1; Abs(a)", parameters="a") == expected


SPACE = ((0, 0, 0), (4, 0, 0), (1, 2, 3))


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"vertices": SPACE, "faces": [[0, 1, 2]]}),
        json.dumps({"vertices": SPACE, "scale": 1.0, "offset": [0, 0, 0], "area": 7}),
        "H,0,0,0\nH,4,0,0\nO,1,2,3",
        "red,0,0,0\nred,4,0,0\nblue,1,2,3",
        "e,0,0,0\nf,4,0,0\ng,1,2,3",
        "# points\nv 0 0 0\nv 4 0 0\nv 1 2 3\n",
    ],
)
def test_what_the_first_release_read_is_read(text, tmp_path):
    (path := tmp_path / ("a.obj" if "v 0" in text else "a.txt")).write_text(text)
    with warnings.catch_warnings(action="ignore"):
        assert Simplex(path).vertices == SPACE
    with pytest.raises(InputError, match="'scale'"):
        Simplex(json.dumps({"vertices": SPACE, "scale": 2}))
