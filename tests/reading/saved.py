"""One triangle as people save it. The forms are the tests' own, of the kinds that users have."""

import io
from fractions import Fraction

import numpy as np

TRIANGLE = ((-2, 0), (Fraction(5, 2), Fraction(-1, 4)), (Fraction(3, 10), 7))
ARRAY = np.array(TRIANGLE, float)
PLAIN = "-2,0\n2.5,-0.25\n0.3,7\n"
NAMED = "Name,X,Y\nCaf\u00e9,-2,0\nB,2.5,-0.25\nC,0.3,7\n"


def written(writer, array, **options):
    stream = io.BytesIO()
    writer(stream, array, **options)
    return stream.getvalue()


TEXTS = {
    "plain": PLAIN,
    "inline": "-2,0; 5/2,-1/4; 3/10,7",
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "old Mac": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "blanks": "  -2    0\n 2.5  -.25\n 3e-1  +7.\n",
    "quotes": '"x","y"\n"-2","0"\n"5/2","-1/4"\n"0.3","7"',
    "labels": NAMED,
    "labels without a header": NAMED.partition("\n")[2],
    "columns swapped": "y,x\n0,-2\n-0.25,2.5\n7,0.3\n",
    "units": "x [mm],y [mm]\n" + PLAIN,
    "title and empty rows": "Survey 2026,,\n,,\n" + NAMED.replace("B,", ",,\nB,") + ",,\n",
    "comments": "# my triangle\n-2,0\n# more\n2.5,-0.25\n\n0.3,7\n",
    "index": ",x,y\n0,-2,0\n1,2.5,-0.25\n2,0.3,7\n",
    "index last": "y,x,\n0,-2,0\n-0.25,2.5,1\n7,0.3,2\n",
    "pandas without names": ",0,1\n0,-2.0,0.0\n1,2.5,-0.25\n2,0.3,7.0\n",
    "R": '"x" "y"\n"1" -2 0\n"2" 2.5 -0.25\n"3" 0.3 7\n',
    "decimal commas": "x;y\n-2;0\n2,5;-0,25\n0,3;7\n",
    "quoted decimal commas": '-2,0\n"2,5","-0,25"\n"0,3",7\n',
    "declared separator": "sep=;\n-2;0\n2.5;-0.25\n0.3;7\n",
    "Markdown": "| x | y |\n|---|---|\n| -2 | 0 |\n| 2.5 | -1/4 |\n| 0.3 | 7 |\n",
    "typeset": "(\u22122,\u00a00), (5\u20442, \u2212\u00bc), (0.3, 7)",
    "JSON": '[[-2, 0], [2.5, "-1/4"], [0.3, 7e0]]',
    "JSON key": '{"name": "T", "vertices": [["-2", "0"], ["5/2", "-1/4"], ["3/10", "7"]]}',
    "JSON records": '[{"y": 0, "x": -2}, {"x": 2.5, "y": -0.25}, {"x": 0.3, "y": 7}]',
    "JSON columns": '{"x": [-2, 2.5, 0.3], "y": [0, -0.25, 7]}',
    "Python": f"vertices = {TRIANGLE!r}",
    "NumPy repr": repr(ARRAY),
    "NumPy print": str(ARRAY),
    "NumPy scalars": repr([tuple(row) for row in ARRAY]),
    "NumPy source": "np.array([[-2, 0], [5/2, -1/4], [.3, 7]], dtype=float)",
    "SymPy": "Matrix([\n[  -2,    0],\n[Rational(5, 2), -S(1)/4],\n[3/10,    7]])",
    "SymPy points": "Triangle(Point2D(-2, 0), Point2D(5/2, -1/4), Point2D(3/10, 7))",
    "MATLAB": "V = [-2 0; 2.5 -1/4; 0.3 7];",
    "MATLAB on lines": "V = [-2, 0  % first\n 2.5, -0.25\n 0.3, 7];",
    "Mathematica": "Out[3]= {{-2, 0}, {2.5`, -(1/4)}, {3*^-1, 7}}",
    "Sage": "matrix(QQ, [[-2, 0], [5/2, -1/4], [3/10, 7]])",
    "Sage print": "[  -2    0]\n[ 5/2 -1/4]\n[3/10    7]",
    "cdd": "* cdd\nV-representation\nbegin\n3 3 rational\n1 -2 0\n1 5/2 -1/4\n1 3/10 7\nend\n",
    "lrs": "V-representation\nbegin\n***** 3 rational\n 1 -2 0\n 1 5/2 -1/4\n 1 3/10 7\nend\n",
}

FILES = {name: text.encode() for name, text in TEXTS.items()}
FILES |= {
    code: NAMED.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman")
}
FILES |= {
    "savetxt": written(np.savetxt, ARRAY),
    "savetxt with a header": written(np.savetxt, ARRAY[:, ::-1], delimiter=",", header="y,x"),
    "savetxt with more comments": written(np.savetxt, ARRAY[:, ::-1], header="columns: y x\nrun 7"),
    "npy": written(np.save, ARRAY),
    "npy in Fortran order": written(np.save, np.asfortranarray(ARRAY.astype(">f8"))),
    "npy of single precision": written(np.save, ARRAY.astype("f4")),
}
