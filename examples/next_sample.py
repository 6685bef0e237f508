"""Bound a smooth function from a table of samples, and choose where to sample next.

f = x1 x2/(1 + x1^2 + x2^2) has a Hessian of norm at most 1, so L = 1 is a true assumption.
"""

from fractions import Fraction
from itertools import product

from exactrec import Samples


def row(x1, x2):
    q = Fraction(1 + x1**2 + x2**2)
    return [x1, x2, x1 * x2 / q, x2 * (q - 2 * x1**2) / q**2, x1 * (q - 2 * x2**2) / q**2]


def widest(table, points):
    samples = Samples.from_table(table)
    estimates = map(samples.recover, points)
    return max(estimate.upper - estimate.lower for estimate in estimates)


table = [row(*node) for node in [(0, 0), (2, 0), (0, 2), (2, 2), (Fraction(1, 2), 1)]]
samples = Samples.from_table(table)
print(f"the data allow L >= {float(samples.least_lipschitz):.3f}")

candidates = list(product([Fraction(m, 2) for m in range(5)], repeat=2))
estimates = [samples.recover(x, lipschitz=1) for x in candidates]
for e in estimates:
    if not e.lower <= row(*e.at)[2] <= e.upper:
        raise SystemExit(f"f leaves its band at {e.at}")

# Where the band is widest, the data say least; a sample there closes it.
best = max(estimates, key=lambda e: e.upper - e.lower)
print(f"sample next at ({best.at[0]}, {best.at[1]}),", end=" ")
print(f"where only {float(best.lower):.3f} <= f <= {float(best.upper):.3f} is known")
before, after = widest(table, candidates), widest([*table, row(*best.at)], candidates)
print(f"the widest band among the candidates falls from {float(before):.3f} to {float(after):.3f}")
print(samples.certify([best.at]))
