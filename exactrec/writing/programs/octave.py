"""A function file for MATLAB and Octave."""

from __future__ import annotations

import re

from exactrec.writing.formulas import Request
from exactrec.writing.programs.tables import DIRECT, Rows, description, language, tables

_USAGE = """
Each row of x is a point, and so is each row of a field of the result.
result.cell numbers the cells from 1, by size and then lexicographically."""

_BASIS_USAGE = """result.basis(p, i, 1) multiplies the value at vertex i - 1, and
result.basis(p, i, m + 1) its derivative by x_m."""

_ONCE = """  persistent T
  if isempty(T)
    T = tables();
  end"""
_OPENING = """  x = double(x);
  if size(x, 2) ~= size(T.origins, 2)
    error('each row of x must have %d coordinates', size(T.origins, 2));
  end
  u = lift(x - T.origins(1, :));
  margins = zeros(size(x, 1), numel(T.first));
  for number = 1:numel(T.first)
    margins(:, number) = min(u * T.walls{number}', [], 2);
  end
  [~, cells] = max(margins, [], 2);
  first = reshape(T.first(cells), [], 1);
  [u, scale] = lift(x - T.origins(first, :));
  result.cell = cells;"""

_QUADRATIC = "  result.{0} = sum(affine(T.{0}, cells, u) .* u, 2) .* scale .* scale;"
_AFFINE = "  result.{0} = affine(T.{0}, cells, u) .* scale;"
_CLIP = "  weights = min(max(weights, 0), 1);"
_BASIS = """  steps = affine(T.steps, cells, u) .* scale;
  result.basis = weights;
  for m = 1:size(steps, 2)
    result.basis(:, :, m + 1) = weights .* (steps(:, m) + (T.offsets(first, m) - T.offsets(:, m)'));
  end"""
_RECOVERY = """  if nargin == 3
    if numel(values) ~= size(T.offsets, 1) || numel(gradients) ~= numel(T.offsets) ...
        || size(gradients, 1) ~= size(T.offsets, 1)
      error('expected one value and one row of derivatives for each vertex');
    end
    data = [double(values(:)), double(gradients)];
    result.recovery = reshape(result.basis, size(x, 1), numel(data)) * data(:);
  end"""

_HELPERS = """end

function [u, scale] = lift(t)
% (1, t) over a power of two that keeps products from overflowing, and that power.
  u = [ones(size(t, 1), 1), t];
  [~, exponent] = log2(max(abs(u), [], 2));
  scale = 2 .^ (exponent - 1);
  u = u ./ scale;
end

function out = affine(table, cells, u)
  out = zeros(size(u, 1), size(table{1}, 1));
  for number = 1:numel(table)
    out(cells == number, :) = u(cells == number, :) * table{number}';
  end
end

function T = tables()"""

# A function cannot be named like a keyword, nor like one that it calls, by name or by an operator.
# The code above calls only built-in functions, which call no others.
_KEYWORDS = """break case catch classdef continue do else elseif end end_try_catch
end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endif
endmethods endparfor endproperties endspmd endswitch endwhile for function global if otherwise
parfor persistent return spmd switch try until unwind_protect unwind_protect_cleanup while"""
_OPERATORS = """plus minus times mtimes rdivide power ctranspose colon eq ne horzcat vertcat subsref
subsasgn"""
_CODE = re.sub("%.*", "", _ONCE + _OPENING + _QUADRATIC + _CLIP + _BASIS + _RECOVERY + _HELPERS)
_CALLED = set(re.findall(r"(?<![.\w])(\w+)\(", _CODE)) - {"margins", "out", "steps", "data", "u"}
TAKEN = {*_KEYWORDS.split(), *_OPERATORS.split(), *_CALLED, "nargin", "result"} - {"values"}


def _matrix(rows: Rows) -> str:
    return "[" + "; ".join(", ".join(map(repr, row)) for row in rows) + "]"


def as_octave(request: Request) -> str:
    found = tables(request, language("{}^{}", "({})^0.5"))
    names = ", ".join(f"p_{name}" for name in request.T.parameters)
    symbolic = "recovery" in request.quantities and not request.data
    notes = description(request) + _USAGE.splitlines()
    doubles = ", ".join(f"double(p_{name})" for name in request.T.parameters)
    body = [f"  T = tables({doubles});" if names else _ONCE, _OPENING]
    forms = {
        name: _AFFINE if kind == "affine" else _QUADRATIC for name, (kind, _) in DIRECT.items()
    }
    body += [form.format(name) for name, form in forms.items() if name in found.per_cell]
    if "weights" in found.per_cell:
        notes += _BASIS_USAGE.splitlines()
        body += [
            _AFFINE.format("weights").replace("result.", ""),
            *[_CLIP] * (not request.face),
            _BASIS,
        ]
    if symbolic:
        notes.append("result.recovery needs a value and a row of derivatives for each vertex.")
        body.append(_RECOVERY.replace("== 3", f"== {3 + len(request.T.parameters)}"))
    arguments = ", ".join(filter(None, ["x", names, "values, gradients" * symbolic]))
    lines = [f"function result = {request.name}({arguments})"]
    lines += [*(f"% {note}".rstrip() for note in notes), *body]
    lines.append(_HELPERS.replace("tables()", f"tables({names})"))
    lines.append(f"  T.first = {[face[0] + 1 for face in found.faces]};")
    lines += [
        f"  T.origins = {_matrix(found.origins)};",
        f"  T.offsets = {_matrix(found.offsets)};",
    ]
    for name, matrices in found.per_cell.items():
        lines += [f"  T.{name}{{{m}}} = {_matrix(rows)};" for m, rows in enumerate(matrices, 1)]
    return "\n".join([*lines, "end", ""])
