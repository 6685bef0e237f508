"""The maximum of E on T, and that of the error of linear interpolation.

E is C1 but neither convex nor concave. At a maximum inside a face of T its gradient is
orthogonal to that face, which on each cell is a linear system. So it is enough to solve one
system for each pair of a cell and a face, and keep the solutions that lie in both.
"""

from __future__ import annotations

from flint import fmpq, fmpq_mat

from exactrec.analysis.admissibility import Empty, common_point
from exactrec.arithmetic.arrays import dense
from exactrec.arithmetic.rationals import Vector, dot, minus
from exactrec.geometry.simplex import Face, Geometry
from exactrec.splines.cells import Pieces, each_cell
from exactrec.splines.points import Nodes


def _stationary(cell: Pieces, rows: list[Vector], form: list[Vector], face: Face) -> Vector | None:
    """Barycentric coordinates, within the face, of a stationary point in the cell."""
    rows = [tuple(row[i] for i in face) for row in rows]
    # In barycentric coordinates t, E = t' form t. It is stationary within the face when the rows
    # of form t agree there; their common value is then E.
    level = [[form[i][j] - form[face[0]][j] for j in face] for i in face[1:]]
    system = dense([[1] * len(face), *level])
    try:
        point = tuple(system.solve(fmpq_mat([[1]] + [[0]] * len(level))).entries())
    except ZeroDivisionError:
        # A whole flat of stationary points, or none. E is constant on it: any one will do.
        units = [tuple(fmpq(int(i == j)) for j in face) for i in face]
        equations = [tuple(sign * a for a in row) for row in level for sign in (1, -1)]
        found = common_point(cell.face, rows + units + equations)
        return None if isinstance(found, Empty) else tuple(a / sum(found, fmpq(0)) for a in found)
    return point if min(point) >= 0 and all(dot(row, point) >= 0 for row in rows) else None


def maximum(T: Geometry) -> tuple[fmpq, Vector]:
    best, where = fmpq(0), T.vertices[0]
    faces = list(T.faces())
    for cell in each_cell(T, "the maximum"):
        rows = (cell.inequalities @ T.corners).rows()
        form = (T.corners.transpose() @ cell.error @ T.corners).rows()
        for face in faces:
            if any(max(row[i] for i in face) < 0 for row in rows):
                continue  # one inequality of the cell fails on the whole face
            if (point := _stationary(cell, rows, form, face)) is not None:
                weights = dict(zip(face, point, strict=True))
                value = dot([form[face[0]][j] for j in face], point)  # all these rows agree
                if value > best:
                    best, where = value, T.point([weights.get(i, fmpq(0)) for i in range(T.k + 1)])
    return best, where


def linear_maximum(T: Geometry) -> tuple[fmpq, Vector]:
    """(R^2 - |x - c|^2)/2 is largest at the point of T nearest to c. That is y(c)."""
    nearest = Nodes(T.vertices).locate(T.center).y
    gap = minus(nearest, T.center)
    return (T.radius_squared - dot(gap, gap)) / 2, nearest
