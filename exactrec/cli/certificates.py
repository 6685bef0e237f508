"""certify, check, smt and reproduce."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from exactrec.api.certify import Report, verdict, write_and_check
from exactrec.cli import arguments
from exactrec.cli.output import echo, print_json, print_table, progress_bars
from exactrec.cli.workers import workers
from exactrec.errors import InputError, quoted
from exactrec.reading.grids import Options
from exactrec.reading.objects import read_samples
from exactrec.reading.sources import STDIN
from exactrec.writing.certificate import require_certifiable, simplex_certificate
from exactrec.writing.files import write_file

_jobs = click.option(
    "--jobs", type=click.IntRange(1, 256), default=1, metavar="N", help="Work in N processes."
)
_scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at this address."
)


def _conclude(report: Report, as_json: bool) -> int:
    if as_json:
        print_json(report.as_dict())
    else:
        echo(str(report).removeprefix(report.subject).lstrip("\n"))
    return 0 if report.verified else 1


@arguments.command("certify")
@arguments.simplex_argument
@click.option(
    "-o", "--output", metavar="FILE", help="Keep the certificate; a .gz name compresses it."
)
@click.option("--full", is_flag=True, help="Add the claims about T itself.")
@arguments.domain_option
@_jobs
@_scheduler
@arguments.json_option
@arguments.reading_options
def certify(
    vertices: str,
    output: str | None,
    full: bool,
    domain_text: str | None,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    options: Options,
) -> int:
    """Write a certificate and have the checker verify it.

    \b
    Example:
      exactrec certify "0,0; 4,0; 1,3" --full -o triangle.jsonl
    """
    arguments.require_file(output)
    T = arguments.simplex(vertices, options)
    require_certifiable(T._geometry, full)
    domain = arguments.domain(domain_text, T, options)
    with workers(jobs, scheduler) as (executor, width), progress_bars() as stage:
        lines = simplex_certificate(T._geometry, full, domain, executor, width, stage("building"))
        report = write_and_check(
            lines,
            output,
            simplex=T.vertices,
            executor=executor,
            jobs=width,
            progress=stage("checking"),
        )
    if not as_json:
        echo(report.subject)
    return _conclude(report, as_json)


@arguments.command("check")
@click.argument("file")
@click.option("--simplex", "vertices", metavar="SIMPLEX", help="The simplex that it must be about.")
@click.option("--data", metavar="DATA", help="The samples that it must be about.")
@_jobs
@_scheduler
@arguments.json_option
@arguments.reading_options
def check(
    file: str,
    vertices: str | None,
    data: str | None,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    options: Options,
) -> int:
    """Verify a stored certificate.

    \b
    Example:
      exactrec check triangle.jsonl --simplex "0,0; 4,0; 1,3"
    """
    expected = None if vertices is None else arguments.simplex(vertices, options).vertices
    rows = None if data is None else read_samples(arguments.source(data), options).flat()
    try:
        stream = sys.stdin.buffer if file == "-" else open(file, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{quoted(file)} cannot be read: {error.strerror}") from None
    with stream, workers(jobs, scheduler) as (executor, width), progress_bars() as stage:
        report = verdict(
            stream,
            simplex=expected,
            data=rows,
            executor=executor,
            jobs=width,
            announce=lambda subject: None if as_json else echo(subject),
            progress=stage("checking"),
        )
    return _conclude(report, as_json)


@arguments.command("smt")
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", help="Write to a file instead of standard output.")
def smt(file: str, output: str | None) -> None:
    """State a certificate's claims in SMT-LIB, for a solver.

    It checks nothing itself. Each query is expected to be unsat.

    \b
    Example:
      exactrec smt triangle.jsonl | z3 -in
    """
    from exactrec.writing.smt import as_smt

    script = as_smt(STDIN if file == "-" else Path(file))
    if output in (None, "-"):
        echo(script, nl=False)
    else:
        write_file(str(output), script)


@arguments.command("reproduce")
@click.option(
    "-o",
    "--output",
    default="reproduction",
    metavar="DIR",
    show_default=True,
    help="The folder to write to.",
)
@arguments.json_option
def reproduce(output: str, as_json: bool) -> int:
    """Run the paper from front to back, and write a report.

    \b
    Example:
      exactrec reproduce -o reproduction
    """
    from exactrec.cli.paper import reproduction

    findings = reproduction(Path(output))
    agreed = all(finding.agrees for finding in findings)
    if as_json:
        print_json({"reproduced": agreed, "findings": [finding._asdict() for finding in findings]})
    else:
        statements = dict.fromkeys(finding.statement for finding in findings)
        groups = {s: [f.agrees for f in findings if f.statement == s] for s in statements}
        rows = [
            (s, str(len(found)), "agrees" if all(found) else "MISMATCH")
            for s, found in groups.items()
        ]
        print_table([("statement", "instances", "verdict"), *rows])
        word = "reproduced" if agreed else "NOT reproduced"
        echo(f"{word}; see {quoted(str(Path(output, 'report.md')))}")
    return 0 if agreed else 1
