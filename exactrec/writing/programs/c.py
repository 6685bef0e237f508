"""A C99 file that needs no library, but for `sqrt` where a family has roots."""

from __future__ import annotations

import re
from textwrap import indent

from exactrec.writing.formulas import Request
from exactrec.writing.programs.tables import DIRECT, description, language, literal, tables

# @ stands for the prefix of all names, and $M, $K, $N for the numbers of variables, of
# vertices and of coordinates.
_COMMON = """
/* u = (1, x - origin) over a power of two that keeps products from overflowing; returns that. */
static double @_lift(const double x[$M], const double origin[$M], double u[$M + 1])
{
    double scale = 1.0;
    for (int m = 0; m < $M; m++) {
        u[m + 1] = x[m] - origin[m];
        while (scale < 0x1p960 && (u[m + 1] > 0x1p64 * scale || -u[m + 1] > 0x1p64 * scale))
            scale *= 0x1p64;
    }
    u[0] = 1.0;
    for (int m = 0; m <= $M; m++)
        u[m] /= scale;
    return scale;
}

static double @_dot(const double row[$M + 1], const double u[$M + 1])
{
    double sum = 0.0;
    for (int m = 0; m <= $M; m++)
        sum += row[m] * u[m];
    return sum;
}

/* The number of the point's cell; faces are numbered by size, then lexicographically. */
int @_cell(const double x[$M])
{
    double u[$M + 1], best = 0.0;
    int cell = 0;
    @_lift(x, @_origins[0], u);
    for (int number = 0; number < $CELLS; number++) {
        double margin = @_dot(@_walls_table[number][0], u);
        for (int i = 1; i < $K; i++) {
            double value = @_dot(@_walls_table[number][i], u);
            margin = value < margin ? value : margin;
        }
        if (number == 0 || margin > best) {
            best = margin;
            cell = number;
        }
    }
    return cell;
}
"""

_LOCATE = """    int cell = @_cell(x);
    double u[$M + 1], scale = @_lift(x, @_origins[@_first[cell]], u);"""

_QUADRATIC = f"""
/* $MEANING */
double @_$NAME(const double x[$M])
{{
{_LOCATE}
    double sum = 0.0;
    for (int m = 0; m <= $M; m++)
        sum += u[m] * @_dot(@_$NAME_table[cell][m], u);
    return sum * scale * scale;
}}
"""

_AFFINE = f"""
/* $MEANING */
void @_$NAME(const double x[$M], double out[$N])
{{
{_LOCATE}
    for (int m = 0; m < $N; m++)
        out[m] = @_dot(@_$NAME_table[cell][m], u) * scale;
}}
"""

_BASIS = f"""
/* out[i][0] multiplies the value at vertex i, and out[i][m] its derivative by x_m. */
void @_basis(const double x[$M], double out[$K][$N + 1])
{{
{_LOCATE}
    for (int i = 0; i < $K; i++) {{
        double weight = @_dot(@_weights_table[cell][i], u) * scale;
        out[i][0] = $WEIGHT;
        for (int m = 0; m < $N; m++) {{
            double shift = @_offsets[@_first[cell]][m] - @_offsets[i][m];
            out[i][m + 1] = out[i][0] * (@_dot(@_steps_table[cell][m], u) * scale + shift);
        }}
    }}
}}
"""

_RECOVERY = """
/* p_f. The gradient at vertex i starts at gradients[$N * i]. */
double @_recovery(const double x[$M], const double values[$K], const double gradients[$K * $N])
{
    double basis[$K][$N + 1], sum = 0.0;
    @_basis(x, basis);
    for (int i = 0; i < $K; i++) {
        sum += basis[i][0] * values[i];
        for (int m = 0; m < $N; m++)
            sum += basis[i][m + 1] * gradients[$N * i + m];
    }
    return sum;
}
"""


_POWER = """
static inline double @_power(double base, int exponent)
{
    return exponent == 1 ? base : base * @_power(base, exponent - 1);
}
"""


def _for_members(code: str, arrays: list[str], names: tuple[str, ...]) -> str:
    """Each public function takes the parameters after x, and computes the tables that it reads."""
    declared, passed = (", ".join(f"{kind}p_{a}" for a in names) for kind in ("double ", ""))
    unused = "".join(f"    (void) p_{a};\n" for a in names)

    def with_tables(function: re.Match[str]) -> str:
        head, body = function[1], re.sub(r"(@_cell|@_basis)\(x", rf"\1(x, {passed}", function[2])
        read = [line for line in arrays if line.split()[3].partition("[")[0] + "[" in body]
        local = "".join(indent(line.removeprefix("static "), "    ") + "\n" for line in read)
        return re.sub(r"x\[[0-9]+\]", rf"\g<0>, {declared}", head, count=1) + local + unused + body

    code = _POWER + re.sub(r"(?ms)^((?:int|void|double) [^\n]*\n\{\n)(.*?^\})", with_tables, code)
    return "#include <math.h>\n" * ("sqrt(" in code) + code


def as_c(request: Request) -> str:
    found = tables(request, language("@_power({}, {})", "sqrt({})"))
    T, size = request.T, len(request.variables)
    parts = [_COMMON]
    for name, (degree, meaning) in DIRECT.items():
        if name in found.per_cell:
            template = _AFFINE if degree == "affine" else _QUADRATIC
            parts.append(template.replace("$NAME", name).replace("$MEANING", meaning))
    arrays = [
        f"static const double @_origins[{T.k + 1}][{size}] = {literal(found.origins, '{', '}')};"
    ]
    if "weights" in found.per_cell:
        clipped = "weight < 0.0 ? 0.0 : weight > 1.0 ? 1.0 : weight"
        parts.append(_BASIS.replace("$WEIGHT", "weight" if request.face else clipped))
        arrays.append(
            f"static const double @_offsets[{T.k + 1}][{T.n}] = {literal(found.offsets, '{', '}')};"
        )
    if "recovery" in request.quantities and not request.data:
        parts.append(_RECOVERY)
    count = len(found.faces)
    arrays.append(
        f"static const int @_first[{count}] = {{{', '.join(str(f[0]) for f in found.faces)}}};"
    )
    for name, rows in found.per_cell.items():
        shape = f"[{count}][{len(rows[0])}][{size + 1}]"
        arrays.append(f"static const double @_{name}_table{shape} = {literal(rows, '{', '}')};")
    code = "".join(parts)
    for mark, value in {"$M": size, "$K": T.k + 1, "$N": T.n, "$CELLS": count}.items():
        code = code.replace(mark, str(value))
    if T.parameters:
        code, arrays = _for_members(code, arrays, T.parameters), []
    comment = "\n".join(["/*", *(f" * {line}".rstrip() for line in description(request)), " */"])
    return "\n".join([comment, "", *arrays, code]).replace("@", request.name)
