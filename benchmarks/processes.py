"""Whole commands, timed from outside. Each section writes into the current folder."""

import filecmp
import os
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks.measuring import (
    EXACTREC,
    Case,
    capped,
    decimals,
    duration,
    in_floors,
    process,
    samples_file,
    saved,
    side_by_side,
    simplex,
    table,
)

FILE = Path("certificate.jsonl")


def _certify(vertices: str, jobs: int = 1, file: Path = FILE) -> list[object]:
    return [EXACTREC, "certify", vertices, "-o", file, "--jobs", jobs]


def _peer(name: str, *arguments: str) -> list[object]:
    return [sys.executable, Path(__file__).with_name("peers") / f"{name}.py", *arguments]


def peers() -> None:
    triangle, bare = "0,0; 4,0; 1,3", [sys.executable, "-c", "import flint"]
    races = [
        ("import flint", 2, bare, triangle, 21),
        *((("floor", d, _peer("floor", simplex(d)), simplex(d), 5)) for d in (10, 12)),
        ("PPOPT, its default solvers", 10, _peer("partition", simplex(10)), simplex(10), 3),
        ("PPOPT with GLPK", 10, _peer("partition", simplex(10), "glpk"), simplex(10), 3),
        ("SymPy script", 6, _peer("symbolic", simplex(6)), simplex(6), 3),
    ]

    def row(name: str, d: int, peer: list[object], vertices: str, rounds: int) -> list[object]:
        theirs, ours = side_by_side([peer, _certify(vertices)], rounds)
        ratio = (
            f"{ours / theirs:.1f} times as long"
            if ours > theirs
            else f"{theirs / ours:.0f} times faster"
        )
        return [name, d, duration(theirs), ratio]

    table(["Peer", "d", "Its time", "`certify` in the same turns"], (row(*race) for race in races))


def growth() -> None:
    def row(d: int, digits: int, file: Path = FILE) -> list[object]:
        seconds, megabytes = process(_certify(simplex(d, digits), file=file))
        cells, size = 2 ** (d + 1) - 1, file.stat().st_size
        form = f"{digits}, as .gz" if file.suffix == ".gz" else digits
        return [
            d,
            form,
            f"{cells:,}",
            duration(seconds),
            f"{megabytes:.0f} MB",
            f"{size // cells:,}",
        ]

    cases: list[tuple] = [(d, 1) for d in range(6, 15)]
    cases += [(10, 1, Path(f"{FILE}.gz")), (6, 17), (8, 17), (10, 17), (6, 170), (8, 170)]
    header = ["d", "Digits", "Cells", "Time", "Peak memory", "Bytes a cell"]
    table(header, (row(*case) for case in cases))


def jobs() -> None:
    other = Path("other.jsonl")
    times = {
        "certify": side_by_side([_certify(simplex(12)), _certify(simplex(12), 2, other)], 5),
        "check": side_by_side([[EXACTREC, "check", FILE, "--jobs", n] for n in (1, 2)], 5),
    }
    if not filecmp.cmp(FILE, other, shallow=False):
        sys.exit("two jobs wrote other bytes than one")
    rows = [[f"`{name}`", duration(b), f"{a / b:.2f}"] for name, (a, b) in times.items()]
    table(["d = 12", "Two jobs", "Speed-up over one"], rows)


def commands() -> None:
    def row(*words: str) -> list[object]:
        inputs = [simplex(3), simplex(5), "kuhn:5", "regular:5"]
        runs = [[EXACTREC, words[0], vertices, *words[1:]] for vertices in inputs]
        return [f"`{' '.join(words)}`", *map(duration, side_by_side(runs, 1))]

    header = ["Command", "d = 3", "d = 5", "kuhn:5", "regular:5"]
    table(header, (row(*words) for words in [("certify", "--full"), ("norms",), ("cubature",)]))
    formats = ["text", "json", "latex", "sympy", "wolfram", "numpy", "c", "octave"]
    runs = [[EXACTREC, "formulas", simplex(8), "--format", name] for name in formats]
    table(["`formulas`", *formats], [["d = 8", *map(duration, side_by_side(runs, 3))]])
    at = ",".join(str(m % 7 - 3) for m in range(50))
    runs = [[EXACTREC, "eval", simplex(50), "--at", at], [EXACTREC, "reproduce"]]
    table(["`eval` at d = 50", "`reproduce`"], [list(map(duration, side_by_side(runs, 3)))])


def families() -> None:
    section_3 = "0,-1,0; sqrt(1-a^2),a,0; -sqrt(1-a^2),a,0; 0,b,sqrt(1-b^2)"
    runs = {
        "a rational tetrahedron": _certify(simplex(3)),
        "the family of Section 3": [*_certify(section_3), "--parameters", "a,b"],
        **{f"`generic:{d}`": _certify(f"generic:{d}") for d in (2, 3, 4)},
    }
    times = dict(zip(runs, side_by_side(list(runs.values()), 5), strict=True))
    unit = times["a rational tetrahedron"]
    rows = [
        [
            name,
            duration(times[name]),
            f"{times[name] / unit:.1f}",
            f"{process(run).megabytes:.0f} MB",
        ]
        for name, run in runs.items()
    ]
    table(["`certify`", "Time", "Against the first", "Peak memory"], rows)
    theirs = process(_peer("symbolic", "0,0,0; a11,0,0; a21,a22,0; a31,a32,a33")).seconds
    ratio = f"{theirs / times['`generic:3`']:.0f} times faster"
    table(["SymPy script on `generic:3`", "`certify`"], [[duration(theirs), ratio]])


def coq() -> None:
    os.environ["XDG_CACHE_HOME"] = str(Path("cache").absolute())

    def row(name: str, vertices: str, *flags: str) -> list[object]:
        process([*_certify(vertices), *flags])
        seconds, megabytes = process([EXACTREC, "check", FILE, "--coq"])
        return [
            name,
            f"{FILE.stat().st_size / 1000:,.0f} kB",
            duration(seconds),
            f"{megabytes:.0f} MB",
        ]

    cases = [("d = 3, building the theory first", simplex(3))]
    cases += [(f"d = {d}", simplex(d)) for d in (3, 4, 6, 8)]
    cases += [(f"d = {d}, 17 digits", simplex(d, 17)) for d in (3, 4)]
    cases += [(f"`regular:{d}` with `--full`", f"regular:{d}", "--full") for d in (3, 6)]
    table(["`check --coq`", "Certificate", "Time", "Peak memory"], (row(*case) for case in cases))
    process([*_certify(simplex(2))])
    process([EXACTREC, "coq", FILE, "-o", "proof"])
    seconds = process(["make", "-C", "proof"]).seconds
    table(["`make` in a Coq folder", "Target"], [[duration(seconds), "180 s"]])


def real() -> None:
    """Numbers of 17 digits, in units of the floor at d = 10."""
    five, triangle = saved("five.csv", decimals(6, 5)), saved("triangle.csv", decimals(3, 2))
    points = saved("points.csv", decimals(100_000, 2))
    few, many, at = samples_file(2000), samples_file(20_000), ["--at", "0.1,0.2"]
    in_floors(
        [
            Case("`norms`, a 5-simplex that is not well-centered", ["norms", five], 6),
            Case("`cubature`, the same", ["cubature", five], 6),
            Case("`eval`, a triangle at 100,000 points", ["eval", triangle, "--at", points], 10),
            Case("`plot --data`, 2,000 nodes", ["plot", "--data", few, "-o", "band.png"], 10),
            Case("`plot --data`, 20,000 nodes", ["plot", "--data", many, "-o", "band.png"]),
            Case("`recover`, 2,000 nodes, one point", ["recover", few, *at]),
            Case("`recover`, 20,000 nodes, one point", ["recover", many, *at], 30),
        ]
    )


def scale() -> None:
    """Each command at a usual size and at ten times it, within 2 GB of address space."""
    triangle = saved("triangle.csv", decimals(3, 2))

    def at(count: int) -> list[str]:
        return ["--at", saved(f"at-{count}.csv", decimals(count, 2))]

    def digits(d: int, *words: str) -> Callable[[int], list[object]]:
        def case(count: int) -> list[object]:
            rows = (list(map(int, row.split(","))) for row in simplex(d, count).split(";"))
            return [words[0], saved("vertices.csv", rows), *words[1:]]

        return case

    cases: list[tuple[str, int, Callable[[int], list[object]]]] = [
        ("`eval`, points", 40_000, lambda count: ["eval", triangle, *at(count)]),
        (
            "`recover` from 100 nodes, points",
            2000,
            lambda n: ["recover", samples_file(100), *at(n)],
        ),
        (
            "`recover --rounded 15`, nodes",
            2000,
            lambda n: ["recover", samples_file(n), *at(1), "--rounded", 15],
        ),
        ("`norms`, d = 3, the power", 1, lambda p: ["norms", simplex(3, 17), "-p", p]),
        ("`info`, d = 30, digits", 17, digits(30, "info")),
        ("`admissible --reach`, d = 4, digits", 17, digits(4, "admissible", "--reach")),
        ("`norms`, d = 4, digits", 17, digits(4, "norms")),
        ("`cubature`, d = 4, digits", 17, digits(4, "cubature")),
        ("`formulas`, d = 6, digits", 17, digits(6, "formulas")),
        ("`certify --full`, d = 5, digits", 17, digits(5, "certify", "--full")),
    ]

    def measured(words: list[object]) -> str:
        seconds, megabytes = process(capped(words))
        return f"{duration(seconds)}, {megabytes:.0f} MB"

    rows = ([name, f"{n:,}", measured(case(n)), measured(case(10 * n))] for name, n, case in cases)
    table(["Command, and what grows", "Size", "At that size", "At ten times it"], rows)
