"""The least that any exact producer must do: one projector per face of U, printed as JSON."""

import json
import sys
from itertools import combinations

from flint import fmpq, fmpq_mat


def main(text: str) -> None:
    vertices = [[fmpq(a.strip()) for a in row.split(",")] for row in text.split(";")]
    for size in range(2, len(vertices) + 1):
        for base, *rest in combinations(vertices, size):
            A = fmpq_mat([[(a - b) / 2 for a, b in zip(v, base, strict=True)] for v in rest])
            projector = A.transpose() * (A * A.transpose()).inv() * A
            print(json.dumps([str(entry) for entry in projector.entries()]))


if __name__ == "__main__":
    main(sys.argv[1])
