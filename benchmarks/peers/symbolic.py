"""A plain SymPy script: the pieces of E, C1 across walls, the isometry and zero information."""

import sys
from itertools import combinations

import sympy as sp


def require(condition: bool) -> None:
    if not condition:
        sys.exit("an identity failed")


def entry(text: str) -> sp.Expr:
    return sp.Symbol(text) if text.isidentifier() else sp.Integer(text)


def main(text: str) -> None:
    v = [sp.Matrix([entry(a.strip()) for a in row.split(",")]) for row in text.split(";")]
    n, tidy = len(v[0]), sp.cancel if any(p.free_symbols for p in v) else sp.expand
    x = sp.Matrix(sp.symbols(f"x1:{n + 1}"))
    edges = sp.Matrix.hstack(*(p - v[0] for p in v[1:])).T
    c = v[0] + edges.solve((edges * edges.T).diagonal().T / 2)
    c = c.applyfunc(tidy)
    u = [(c + p) / 2 for p in v]
    phi, E = {}, {}
    for size in range(1, n + 2):
        for face in combinations(range(n + 1), size):
            base = u[face[0]]
            A = sp.Matrix.hstack(sp.zeros(n, 0), *(u[i] - base for i in face[1:]))
            phi[face] = (base + A * (A.T * A).inv() * A.T * (x - base)).applyfunc(tidy)
            gap = x - phi[face]
            E[face] = tidy((c - v[0]).dot(c - v[0]) / 4 + gap.dot(gap) - (x - c).dot(x - c) / 2)
            require((sp.hessian(E[face], x).applyfunc(tidy) ** 2).applyfunc(tidy) == sp.eye(n))
    for face, piece in E.items():
        for j in set(range(n + 1)) - set(face):
            s = tidy((x - phi[face]).dot(u[j] - u[face[0]]))
            factor = s.subs(dict(zip(x, u[j], strict=True)))
            require(tidy(E[tuple(sorted((*face, j)))] - piece + s**2 / factor) == 0)
    for i, vertex in enumerate(v):
        at = dict(zip(x, vertex, strict=True))
        require(all(tidy(e.subs(at)) == 0 for e in [E[i,], *(E[i,].diff(t) for t in x)]))


if __name__ == "__main__":
    main(sys.argv[1])
