"""Whole processes meet full disks, signals, closed pipes and narrow terminals."""

import os
import resource
import signal
import subprocess
import sys
import time

import pytest
from cases import ACUTE, FIVE_NODES

PROGRAM = [sys.executable, "-m", "exactrec"]


@pytest.fixture
def folder(tmp_path):
    """It holds one file, which must be all that it holds afterwards, unchanged."""
    (tmp_path / "kept.png").write_text("kept")
    yield tmp_path
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.png": "kept"}


def call(folder, *arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*PROGRAM, *arguments], cwd=folder, text=True, **options)


WRITERS = [
    ["certify", ACUTE, "-o"],
    ["formulas", ACUTE, "-o"],
    ["recover", FIVE_NODES, "--at", "1,1", "--csv"],
    ["recover", FIVE_NODES, "--at", "1,1", "-o"],
]


@pytest.mark.parametrize("arguments", WRITERS, ids=lambda arguments: arguments[0])
def test_a_disk_that_fills_up(folder, arguments):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = call(folder, *arguments, "kept.png", preexec_fn=small_disk, env=environment)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == "error: cannot write 'kept.png': File too large\n"


@pytest.mark.parametrize(
    "arguments", [*WRITERS, ["plot", "0; 1", "-o"]], ids=lambda arguments: arguments[0]
)
@pytest.mark.parametrize("path", ["missing/a.png", "kept.png/a.png"])
def test_a_path_that_cannot_be_written(folder, run, arguments, path):
    outcome = run(*arguments, path)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"error: cannot write '{path}'")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_standard_output(folder):
    with open("/dev/full", "w") as full:
        done = call(folder, "formulas", ACUTE, stdout=full)
    assert (done.returncode, done.stderr) == (2, "error: No space left on device\n")


@pytest.mark.parametrize(
    "program", [[*PROGRAM, "info"], [*PROGRAM, "check"], [sys.executable, "-m", "proofs_check"]]
)
def test_a_closed_standard_input(program):
    done = subprocess.run([*program, "-"], preexec_fn=lambda: os.close(0), capture_output=True)
    assert done.returncode in (1, 2)
    assert b"Traceback" not in done.stderr


@pytest.mark.parametrize("command", ["formulas", "certify"])
def test_a_closed_pipe(folder, command):
    reader, writer = os.pipe()
    os.close(reader)
    done = call(folder, command, ACUTE, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.parametrize(
    ("sent", "jobs"), [(signal.SIGINT, 1), (signal.SIGINT, 2), (signal.SIGTERM, 1)]
)
def test_an_interruption(folder, sent, jobs):
    def as_at_a_terminal():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*PROGRAM, "certify", "kuhn:13", "-o", "kept.png", "--jobs", str(jobs)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, preexec_fn=as_at_a_terminal, **pipes) as process:
        while process.poll() is None and sum(p.stat().st_size for p in folder.iterdir()) < 10**5:
            time.sleep(0.02)
        os.killpg(process.pid, sent)
        assert process.communicate() == (b"", b"interrupted\n")
    assert process.returncode == 130


def test_an_ascii_terminal_and_a_name_that_would_steer_one(tmp_path):
    name = "\u00e9\x1b[2J\n.csv"
    (tmp_path / name).write_text("0,0\n1,\u221a3\n", encoding="utf-8")
    done = call(tmp_path, "info", name, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 2
    assert done.stderr.startswith(r"error: '\xe9\x1b[2J\n.csv': line 2, entry 2: '\u221a3' is irr")


@pytest.mark.parametrize(
    "name", ["text", "json", "latex", "sympy", "wolfram", "numpy", "c", "octave"]
)
def test_labels_and_file_names_never_reach_the_formulas(run, tmp_path, name):
    (tmp_path / "*$_%.csv").write_text("name,x\n\\input{a} */,0\n''' *) exit,1\n")
    found = run("formulas", "*$_%.csv", "--format", name)
    assert found == run("formulas", "0; 1", "--format", name)
    assert found.out.isascii()


def test_certify_imports_no_heavy_library_and_ignores_the_hash_seed(tmp_path):
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPROFILEIMPORTTIME": "1"}
        done = call(tmp_path, "certify", ACUTE, "--full", "-o", f"{seed}.gz", env=environment)
        imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
        assert imported & {"flint", "sympy", "numpy", "matplotlib", "distributed"} == {"flint"}
    assert (tmp_path / "1.gz").read_bytes() == (tmp_path / "2.gz").read_bytes()
