"""eval and recover: answers at points."""

from __future__ import annotations

from typing import Any

import click

from exactrec import Estimate, InconsistentDataError, Samples
from exactrec.arithmetic.decimals import as_typed
from exactrec.arithmetic.rationals import decimal, exact, text
from exactrec.arithmetic.surds import approximation
from exactrec.cli import arguments
from exactrec.cli.output import deliver, echo, print_json, print_table, progress_bars
from exactrec.cli.style import Style, styled
from exactrec.reading.grids import Options, Table
from exactrec.reading.objects import read_lipschitz

_BOUNDS = ("value", "error", "lower", "upper")


@arguments.command("eval")
@arguments.simplex_argument
@arguments.at_option
@arguments.json_option
@styled
@arguments.reading_options
def evaluate(
    vertices: str, at: tuple[str, ...], as_json: bool, style: Style, options: Options
) -> None:
    """The cell, phi, E and its gradient at points.

    \b
    Example:
      exactrec eval "0,0; 4,0; 1,3" --at 2,1 --at -3,2
    """
    T = arguments.simplex(vertices, options)
    points, decimals = arguments.points(at, T.ambient_dimension, options)
    found = list(T.evaluate(points))
    if as_json:
        print_json({"points": found})
        return
    rows = [("at", "cell", "projection", "error", "gradient")]
    for e in found:
        x, phi, slope = (
            style.given(e.at, decimals),
            style.point(e.projection),
            style.point(e.gradient),
        )
        rows.append((x, str(list(e.cell)), phi, style.beside(e.error, 1), slope))
    print_table(rows)


def _csv(estimates: list[Estimate]) -> str:
    """Exact columns, then decimal ones, because a spreadsheet takes 1/2 for a date."""
    names = [*(f"x{m + 1}" for m in range(len(estimates[0].at))), *_BOUNDS]
    lines = [names + [f"{name}_decimal" for name in names]]
    for estimate in estimates:
        numbers = [*estimate.at, *(getattr(estimate, name) for name in _BOUNDS)]
        lines.append([*map(text, numbers), *(str(decimal(number, 17)) for number in numbers)])
    return "".join(",".join(line) + "\n" for line in lines)


def _least(samples: Samples) -> dict[str, Any]:
    """Rounded data have no least L."""
    keys = ("least_lipschitz", "least_lipschitz_decimal", "fitting_lipschitz", "forcing_pair")
    if samples.rounded or samples.tolerance:
        return dict.fromkeys(keys) | {"rounded": samples.rounded, "tolerance": samples.tolerance}
    least = samples.least_lipschitz
    shown = str(decimal(approximation(least), 17))
    values = least, shown, samples.fitting_lipschitz, samples.forcing_pair
    return dict(zip(keys, values, strict=True))


def _about_data(samples: Samples, table: Table, style: Style) -> str:
    errors = [f"{samples.rounded} significant digits"] * bool(samples.rounded)
    errors += [f"the tolerance {as_typed(exact(samples.tolerance), True)}"] * bool(
        samples.tolerance
    )
    if errors:
        return f"the bounds are guaranteed for every f that fits the data to {' and '.join(errors)}"
    pair = " and ".join(
        f"{style.given(samples.nodes[i], table.decimals)} in {table.places[i]}"
        for i in samples.forcing_pair or ()
    )
    least = style.beside(samples.least_lipschitz, 1)
    return f"the least L that the data allow is {least}{', forced by ' * bool(pair)}{pair}"


@arguments.command("recover")
@click.argument("data")
@arguments.at_option
@arguments.lipschitz_option
@arguments.rounding_options
@click.option(
    "-o", "--output", metavar="FILE", help="Write and check a certificate for these points."
)
@click.option("--csv", metavar="FILE", help="Write the results as CSV; - prints nothing else.")
@arguments.json_option
@styled
@arguments.reading_options
def recover(
    data: str,
    at: tuple[str, ...],
    lipschitz: str | None,
    errors: dict[str, Any],
    output: str | None,
    csv: str | None,
    as_json: bool,
    style: Style,
    options: Options,
) -> int:
    """The best estimate of f, and bounds on it, from samples.

    DATA has rows x1 ... xn, f, g1 ... gn, at a simplex's vertices or at any nodes. The bounds are
    sharp for exact data, and guaranteed for data with --rounded or --tolerance.

    \b
    Example:
      exactrec recover "0,0,0,0,0; 4,0,0,0,2; 1,3,3/2,3/2,1/2" --at 2,1
    """
    if csv == "-" and as_json:
        raise click.UsageError("--csv - and --json both want standard output")
    if output and output.lower().endswith(".csv"):
        raise click.UsageError("-o writes a certificate; for a table of results use --csv")
    arguments.require_file(output)
    L = read_lipschitz(1 if lipschitz is None else lipschitz)
    table = arguments.first(data, options)
    samples = Samples.from_table(table, **errors)
    points, decimals = arguments.points(at, len(samples.nodes[0]), options)
    estimates, constants = [], {"lipschitz": L} | _least(samples)
    try:
        with progress_bars() as progress:
            for point in points:
                estimates.append(samples.recover(point, L))
                progress("points", 1, len(points))
    except InconsistentDataError as error:
        if as_json:
            print_json(constants | {"forcing_pair": error.forcing_pair, "points": []})
        raise
    report = None if output is None else samples.certify(points, output, lipschitz=L)
    if csv is not None:
        deliver(_csv(estimates), csv)
    if as_json:
        print_json(constants | {"points": estimates} | ({} if report is None else report.as_dict()))
        return int(report is not None and not report)
    aside = csv == "-"
    default = " (the default; set it with --lipschitz)" if lipschitz is None else ""
    constant = as_typed(L, "." in (lipschitz or "")) + default
    space = f"R^{len(points[0])}"
    echo(f"assuming that the gradient of f is L-Lipschitz on {space}, L = {constant}", err=aside)
    echo(_about_data(samples, table, style), err=aside)
    if not aside:
        rows = [
            (
                style.given(e.at, decimals),
                *style.estimate(e.value, e.error),
                style.beside(e.lower, -1),
                style.beside(e.upper, 1),
            )
            for e in estimates
        ]
        print_table([("at", *_BOUNDS), *rows])
    if report is not None:
        echo(f"\n{report}", err=aside)
    return int(report is not None and not report)
