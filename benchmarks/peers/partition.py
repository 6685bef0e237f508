"""The partition alone, in floats: PPOPT's combinatorial mpQP solver on the projection onto U.

The unknown is the point of U, the parameter is x, and a box around U bounds the parameter.
"""

import sys

import numpy as np
from ppopt.mp_solvers.solve_mpqp import mpqp_algorithm, solve_mpqp
from ppopt.mpqp_program import MPQP_Program
from ppopt.solver import Solver


def main(text: str, lp: str | None = None) -> None:
    V = np.array([row.split(",") for row in text.split(";")], dtype=float)
    d, edges = V.shape[1], V[1:] - V[0]
    U = (V + V[0] + np.linalg.solve(edges, (edges**2).sum(axis=1) / 2)) / 2
    U -= U.mean(axis=0)
    beta = np.linalg.inv(np.vstack([np.ones(d + 1), U.T]))
    program = MPQP_Program(
        A=-beta[:, 1:],
        b=beta[:, :1],
        c=np.zeros((d, 1)),
        H=-np.eye(d),
        Q=np.eye(d),
        A_t=np.vstack([np.eye(d), -np.eye(d)]),
        b_t=np.full((2 * d, 1), 10 * np.abs(U).max()),
        F=np.zeros((d + 1, d)),
        solver=Solver({"lp": lp, "qp": "quadprog"}) if lp else Solver(),
    )
    regions = solve_mpqp(program, mpqp_algorithm.combinatorial).critical_regions
    if len(regions) != 2 ** (d + 1) - 1:
        sys.exit(f"PPOPT found {len(regions)} cells")


if __name__ == "__main__":
    main(*sys.argv[1:])
