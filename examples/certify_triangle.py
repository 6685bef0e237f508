"""Certify the paper's theorems for two triangles, and see where a hypothesis fails."""

from exactrec import Simplex

acute = Simplex([(0, 0), (4, 0), (1, 3)])
print(acute.certify(full=True), end="\n\n")

# An obtuse triangle is not admissible for itself: a key point leaves it.
obtuse = Simplex([(0, 0), (4, 0), (1, 1)])
print(obtuse.admissibility())

# Theorem 4.1 still applies on the half-plane 1 + x2 >= 0.
report = obtuse.certify(domain=[(1, 0, 1)])
print(f"on x2 >= -1: {report.verdict}")
