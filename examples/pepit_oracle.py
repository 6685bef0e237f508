"""E against an oracle that knows nothing of the paper. Needs PEPit and Clarabel.

By Corollary 4.4, E(x) is the largest f(x) among the functions with a 1-Lipschitz gradient
that vanish at the vertices, with their gradients. PEPit finds that by semidefinite programming.
"""

from fractions import Fraction

from PEPit import PEP, Point, null_point
from PEPit.functions import SmoothFunction

from exactrec import Simplex


def worst_case(vertices, x):
    problem = PEP()
    f = problem.declare_function(SmoothFunction, L=1)
    axes = [Point() for _ in x]
    for i, a in enumerate(axes):
        for j, b in enumerate(axes[: i + 1]):
            problem.add_constraint(a * b == int(i == j))

    def point(coordinates):
        return sum((float(t) * axis for t, axis in zip(coordinates, axes, strict=True)), null_point)

    zero = 0 * axes[0] ** 2
    for vertex in vertices:
        f.add_point((point(vertex), null_point, zero))
    problem.set_performance_metric(f(point(x)))
    return problem.solve(solver="CLARABEL", verbose=0)


if __name__ == "__main__":
    for text, points in {
        "0,0; 4,0; 1,3": [(2, 1), (Fraction(1, 2), Fraction(1, 4)), (5, 5), (-3, 2)],
        "0,0; 4,0; 1,1": [(2, 0), (2, -1)],
        "regular:2": [(0, 0, 0), (1, 1, 0)],
    }.items():
        T = Simplex(text)
        for x in points:
            exact, numerical = T.error(x), worst_case(T.vertices, x)
            print(f"{text:14} x = {','.join(map(str, x)):8} E = {exact!s:7} PEPit: {numerical:.6f}")
            if abs(numerical - exact) > 1e-5:
                raise SystemExit("they disagree")
