"""eval and recover: answers at points."""

from __future__ import annotations

import click

from exactrec import Estimate, Samples
from exactrec.arithmetic.rationals import decimal, fraction, point_text, text
from exactrec.arithmetic.surds import approximation
from exactrec.cli import arguments
from exactrec.cli.output import deliver, echo, print_json, print_table, progress_bars, with_decimal
from exactrec.reading.grids import Options
from exactrec.reading.objects import read_lipschitz

_BOUNDS = ("value", "error", "lower", "upper")


@arguments.command("eval")
@arguments.simplex_argument
@arguments.at_option
@arguments.json_option
@arguments.reading_options
def evaluate(vertices: str, at: tuple[str, ...], as_json: bool, options: Options) -> None:
    """The cell, phi, E and its gradient at points.

    \b
    Example:
      exactrec eval "0,0; 4,0; 1,3" --at 2,1 --at -3,2
    """
    T = arguments.simplex(vertices, options)
    found = list(T.evaluate(arguments.points(at, T.ambient_dimension, options)))
    if as_json:
        print_json({"points": found})
        return
    rows = [("at", "cell", "projection", "error", "gradient")]
    for e in found:
        x, phi, slope = map(point_text, (e.at, e.projection, e.gradient))
        rows.append((x, str(list(e.cell)), phi, with_decimal(e.error), slope))
    print_table(rows)


def _csv(estimates: list[Estimate]) -> str:
    """Exact columns, then decimal ones, because a spreadsheet takes 1/2 for a date."""
    names = [*(f"x{m + 1}" for m in range(len(estimates[0].at))), *_BOUNDS]
    lines = [names + [f"{name}_decimal" for name in names]]
    for estimate in estimates:
        numbers = [*estimate.at, *(getattr(estimate, name) for name in _BOUNDS)]
        lines.append([*map(text, numbers), *(str(decimal(number, 17)) for number in numbers)])
    return "".join(",".join(line) + "\n" for line in lines)


@arguments.command("recover")
@click.argument("data")
@arguments.at_option
@arguments.lipschitz_option
@click.option(
    "-o", "--output", metavar="FILE", help="Write and check a certificate for these points."
)
@click.option("--csv", metavar="FILE", help="Write the results as CSV; - prints nothing else.")
@arguments.json_option
@arguments.reading_options
def recover(
    data: str,
    at: tuple[str, ...],
    lipschitz: str | None,
    output: str | None,
    csv: str | None,
    as_json: bool,
    options: Options,
) -> int:
    """The best estimate of f, and sharp bounds, from samples.

    DATA has rows x1 ... xn, f, g1 ... gn, at a simplex's vertices or at any nodes.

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
    samples = Samples.from_table(table)
    points = arguments.points(at, len(samples.nodes[0]), options)
    least = samples.least_lipschitz
    constants = {
        "lipschitz": L,
        "least_lipschitz": least,
        "least_lipschitz_decimal": str(decimal(approximation(least), 17)),
        "forcing_pair": samples.forcing_pair,
    }
    if as_json and least > fraction(L):
        print_json(constants | {"points": []})  # the first point below raises the error
    estimates = []
    with progress_bars() as progress:
        for point in points:
            estimates.append(samples.recover(point, L))
            progress("points", 1, len(points))
    report = None if output is None else samples.certify(points, output, lipschitz=L)
    if csv is not None:
        deliver(_csv(estimates), csv)
    if as_json:
        print_json(constants | {"points": estimates} | ({} if report is None else report.as_dict()))
        return int(report is not None and not report)
    aside = csv == "-"
    default = " (the default; set it with --lipschitz)" if lipschitz is None else ""
    echo(
        f"assuming that the gradient of f is L-Lipschitz on R^{len(points[0])}, L = {L}{default}",
        err=aside,
    )
    pair = [
        f"{point_text(samples.nodes[i])} in {table.places[i]}" for i in samples.forcing_pair or ()
    ]
    forced = ", forced by " * bool(pair) + " and ".join(pair)
    echo(f"the least L that the data allow is {with_decimal(least)}{forced}", err=aside)
    if not aside:
        rows = [
            (point_text(e.at), *(with_decimal(getattr(e, name)) for name in _BOUNDS))
            for e in estimates
        ]
        print_table([("at", *_BOUNDS), *rows])
    if report is not None:
        echo(f"\n{report}", err=aside)
    return int(report is not None and not report)
