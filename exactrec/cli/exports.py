"""formulas and plot."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import click

from exactrec.api.samples import Samples
from exactrec.api.simplex import Simplex
from exactrec.arithmetic.rationals import Vector, point_text
from exactrec.cli import arguments
from exactrec.cli.output import echo
from exactrec.errors import InputError, quoted
from exactrec.reading.grids import Options
from exactrec.reading.objects import DataTable, read_either, read_samples, read_vertices
from exactrec.writing.files import write_file
from exactrec.writing.formulas import QUANTITIES, Data

_FORMATS = ("text", "json", "latex", "sympy", "wolfram", "numpy", "c", "octave")
_BY_SUFFIX = {
    ".json": "json",
    ".tex": "latex",
    ".wl": "wolfram",
    ".py": "numpy",
    ".c": "c",
    ".m": "octave",
}


def _data_at_vertices(text: str | None, T: Simplex, options: Options) -> Data | None:
    """The rows may come in any order."""
    if text is None:
        return None
    source, settings = arguments.beside(text, options)
    found = read_samples(source, settings._replace(columns=options.columns))
    vertices = T._geometry.vertices
    for sample, place in zip(found.samples, found.places, strict=True):
        if sample.node not in vertices:
            raise InputError(f"--data: {place}: {quoted(point_text(sample.node))} is not a vertex")
    by_node = {sample.node: sample for sample in found.samples}
    for i, vertex in enumerate(vertices):
        if vertex not in by_node:
            raise InputError(
                f"--data: there is no row for vertex {i}, {quoted(point_text(vertex))}"
            )
    return Data(
        tuple(by_node[v].value for v in vertices), tuple(by_node[v].gradient for v in vertices)
    )


@arguments.command("formulas")
@arguments.simplex_argument
@click.option(
    "--format", "format_name", type=click.Choice(_FORMATS), help="By the name of -o, or else text."
)
@click.option(
    "-q",
    "--quantity",
    type=click.Choice(QUANTITIES),
    multiple=True,
    help="What to write. May be repeated.",
)
@click.option("--face", metavar="I", help="One cell only, as in 0,2.")
@click.option(
    "--barycentric", is_flag=True, help="Use the barycentric coordinates beta0 ... betak."
)
@click.option("--data", metavar="DATA", help="Values and gradients for p_f, instead of symbols.")
@click.option("--structured", is_flag=True, help="Give E in the form of Theorem 5.3.")
@click.option("--standalone", is_flag=True, help="A whole LaTeX document, not a fragment.")
@click.option("--name", help="The Octave function's name, or the prefix of C and Wolfram names.")
@click.option("-o", "--output", metavar="FILE", help="Write to a file instead of standard output.")
@click.option("--json", "as_json", is_flag=True, help="The same as --format json.")
@arguments.reading_options
def formulas(
    vertices: str,
    format_name: str | None,
    quantity: tuple[str, ...],
    face: str | None,
    barycentric: bool,
    data: str | None,
    structured: bool,
    standalone: bool,
    name: str | None,
    output: str | None,
    as_json: bool,
    options: Options,
) -> None:
    """Closed forms of E, its gradient, phi and p_f on each cell.

    \b
    Example:
      exactrec formulas "0,0; 4,0; 1,3" --format latex --structured
    """
    if as_json and format_name not in (None, "json"):
        raise click.UsageError(f"--json contradicts --format {format_name}")
    if face is not None and not re.fullmatch(
        r"[\[{(]?\s*[0-9]{1,3}([,\s]+[0-9]{1,3})*\s*[\]})]?", face
    ):
        raise InputError(f"--face: {quoted(face)} is not a list of vertex numbers, such as 0,2")
    T = arguments.simplex(vertices, options if data is None else options._replace(columns=None))
    values, gradients = _data_at_vertices(data, T, options) or (None, None)
    format_name = "json" if as_json else format_name or _BY_SUFFIX.get(Path(output or "").suffix)
    if name is None and format_name == "octave" and output and output.endswith(".m"):
        name = Path(output).stem  # MATLAB finds a function by the name of its file
    if format_name in ("numpy", "sympy") and Path(output or "").name == f"{format_name}.py":
        raise InputError(f"{format_name}.py would shadow the module that it imports")
    text = T.formulas(
        format_name or "text",
        quantities=quantity,
        face=None if face is None else map(int, re.findall("[0-9]+", face)),
        barycentric=barycentric,
        values=values,
        gradients=gradients,
        structured=structured,
        standalone=standalone,
        name="exactrec" if name is None else name,
    )
    if output in (None, "-"):
        echo(text, nl=False)
    else:
        write_file(str(output), text)


@arguments.command("plot")
@click.argument("subject", metavar="[SIMPLEX | DATA]", required=False)
@click.option("-o", "--output", required=True, metavar="FILE", help="A .png, .svg or .pdf file.")
@click.option("--surface", is_flag=True, help="Draw E over a triangle as a surface.")
@click.option(
    "--data", metavar="DATA", help="With SIMPLEX, draw p_f for these data; alone, draw their band."
)
@arguments.lipschitz_option
@arguments.reading_options
def plot(
    subject: str | None,
    output: str,
    surface: bool,
    data: str | None,
    lipschitz: str | None,
    options: Options,
) -> None:
    """Draw the cells, E or p_f, or the band that samples allow.

    \b
    Example:
      exactrec plot "0,0; 4,0; 1,3" -o cells.png
      exactrec plot --data "0,0,1; 1,1/2,0; 3,0,0" --lipschitz 2 -o band.svg
    """
    if subject is None and data is None:
        raise click.UsageError("give a SIMPLEX, --data, or both")
    found: DataTable | Sequence[Vector]
    if subject is None or (data is None and lipschitz is not None):
        found = read_samples(arguments.source(str(subject or data)), options)
    elif data is None:
        found = read_either(arguments.source(subject), options)
    else:
        found = read_vertices(arguments.source(subject), options._replace(columns=None))
    if isinstance(found, DataTable):
        if surface:
            raise click.UsageError("--surface needs a SIMPLEX")
        Samples._of(found).plot(output, lipschitz=1 if lipschitz is None else lipschitz)
        return
    if lipschitz is not None:
        raise click.UsageError(
            "--lipschitz is for the band of samples: give them as --data, without a SIMPLEX"
        )
    T = Simplex._of(found)
    if given := _data_at_vertices(data, T, options):
        T.recover(*given).plot(output)
    else:
        T.plot(output, surface=surface)
