"""Find a function on an obtuse triangle that breaks the bound E. Needs cvxpy and matplotlib.

    python examples/counterexample.py PIECES.json [PICTURE.png]

Among the Powell-Sabin splines on a subdivision into 8^2 triangles, with zero data at the vertices
and Hessians between -Id and Id, it maximises f(3/2, 0). That is a cone program in the values and
gradients at 45 nodes. They are rounded, and the pieces then follow from them exactly.
"""

import json
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import cvxpy as cp
import numpy as np
import sympy as sp
from matplotlib.figure import Figure

from exactrec import Simplex

T, AT, STEPS = Simplex("0,0; 4,0; 2,1"), (Fraction(3, 2), 0), 8
V = sp.Matrix(T.vertices)
NODES = [(i, j) for i in range(STEPS + 1) for j in range(STEPS + 1 - i)]


def place(i, j):
    return sp.Matrix([[STEPS - i - j, i, j]]) * V / STEPS


def jet(x, y):
    """From the coefficients of 1, x, y, x^2/2, xy, y^2/2 to the value and the gradient."""
    return sp.Matrix(
        [[1, x, y, x * x / 2, x * y, y * y / 2], [0, 1, 0, x, y, 0], [0, 0, 1, 0, x, y]]
    )


def split(corners):
    """Six triangles about the centroid, each with a matrix from nine data to its piece."""
    a, b, c = corners
    ring, centroid = [a, (a + b) / 2, b, (b + c) / 2, c, (c + a) / 2], (a + b + c) / 3
    parts = [(ring[m - 1], ring[m], centroid) for m in range(6)]

    def at(m, point):
        return sp.Matrix.hstack(*(jet(*point) * int(m == other) for other in range(6)))

    smooth = [at(m, p) - at((m + 1) % 6, p) for m in range(6) for p in (ring[m], centroid)]
    basis = sp.Matrix.hstack(*sp.Matrix.vstack(*smooth).nullspace())
    cardinal = basis * (sp.Matrix.vstack(*(at(m, ring[m]) for m in (0, 2, 4))) * basis).inv()
    return [(part, cardinal[6 * m : 6 * m + 6, :]) for m, part in enumerate(parts)]


def pieces():
    """Each piece's corners, the numbers of its nine data, and the matrix to its coefficients."""
    for shape in ([(0, 0), (1, 0), (0, 1)], [(1, 0), (1, 1), (0, 1)]):
        model = split([place(*node) for node in shape])
        for i, j in NODES:
            nodes = [(i + di, j + dj) for di, dj in shape]
            if set(nodes) <= set(NODES):
                shift = place(i, j) - place(0, 0)
                move = jet(*-shift).col_join(sp.eye(6)[3:, :])
                numbers = [3 * NODES.index(node) + m for node in nodes for m in range(3)]
                for corners, matrix in model:
                    yield [corner + shift for corner in corners], numbers, move * matrix


def search():
    found, data = list(pieces()), cp.Variable(3 * len(NODES))
    hessians = np.zeros((3, len(found), data.size))
    for m, (_, numbers, matrix) in enumerate(found):
        hessians[:, m, numbers] = np.array(matrix[3:, :], dtype=float)
    fxx, fxy, fyy = (rows @ data for rows in hessians)
    largest = cp.abs(fxx + fyy) / 2 + cp.norm(cp.vstack([(fxx - fyy) / 2, fxy]), axis=0)
    ends = [
        3 * NODES.index(node) + m for node in [(0, 0), (STEPS, 0), (0, STEPS)] for m in range(3)
    ]
    goal = next(3 * m for m, node in enumerate(NODES) if tuple(place(*node)) == AT)
    cp.Problem(cp.Maximize(data[goal]), [largest <= 1 - 1e-4, data[ends] == 0]).solve("CLARABEL")
    exact = sp.Matrix([sp.Rational(round(a * 10**8), 10**8) for a in data.value])
    return [(corners, matrix * exact[numbers, :]) for corners, numbers, matrix in found], exact[
        goal
    ]


def draw(spline, path):
    weights = np.array([(i, j, 3 - i - j) for i in range(4) for j in range(4 - i)]) / 3
    points, f = [], []
    for corners, coefficients in spline:
        x, y = (weights @ np.array([list(c) for c in corners], dtype=float)).T
        points += zip(x, y, strict=True)
        f += list(
            np.array(coefficients, dtype=float)[:, 0] @ [x**0, x, y, x * x / 2, x * y, y * y / 2]
        )
    (x, y), first = (a.T for a in np.unique(np.round(points, 9), axis=0, return_index=True))
    f = np.array(f)[first]
    E = np.array([float(T.error([f"{a:.9f}" for a in point])) for point in zip(x, y, strict=True)])
    figure = Figure(figsize=(9, 4.6), layout="constrained")
    axes = figure.subplot_mosaic([["f", "E"], ["side", "side"]], height_ratios=[1, 1.5])
    for name, heights in {"f": f, "E": E}.items():
        levels = np.arange(8) / 10
        filled = axes[name].tricontourf(x, y, heights.clip(0), levels, cmap="cividis")
        for a, b in combinations(T.vertices, 2):
            axes[name].plot(*zip(a, b, strict=True), color="black", linewidth=1)
        axes[name].set(aspect="equal", title=f"${name}$", xlabel="$x_1$", ylabel="$x_2$")
    figure.colorbar(filled, ax=axes["E"], shrink=0.8, aspect=10)
    side = axes["side"]
    side.plot(x[y == 0], f[y == 0], color="#D55E00", label="$f$")
    side.plot(x[y == 0], E[y == 0], "--", color="#0072B2", label="$E$")
    shade = {"color": "#D55E00", "alpha": 0.3, "linewidth": 0, "label": "$f > E$"}
    side.fill_between(x[y == 0], E[y == 0], f[y == 0], (f > E)[y == 0], **shade)
    side.axvline(1.5, color="0.6", linewidth=0.6)
    side.set(xlabel="$x_1$", title="On the long side, $x_2 = 0$", xlim=(0, 4), ylim=(0, None))
    side.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main(arguments):
    spline, value = search()
    rows = [[[list(map(str, c)) for c in corners], list(map(str, a))] for corners, a in spline]
    lines = ",\n".join(json.dumps(row, separators=(",", ":")) for row in rows)
    Path(arguments[0]).write_text(f"[\n{lines}\n]\n")
    print(f"{len(spline)} pieces; f(3/2, 0) = {float(value)}, E(3/2, 0) = {T.error(AT)}")
    if arguments[1:]:
        draw(spline, arguments[1])


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
