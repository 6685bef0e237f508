"""The paper from front to back."""

import os
import subprocess
import sys

from exactrec.paper import reproduction as paper


def test_it_agrees_and_gives_the_same_bytes_for_every_hash_seed(run, tmp_path):
    command = [sys.executable, "-m", "exactrec", "reproduce", "-o", "second"]
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as other:
        answer = run("reproduce", "-o", "first", "--json").json
    assert (answer["reproduced"], other.returncode) == (True, 0)
    first, second = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}
        for name in ("first", "second")
    )
    assert first == second
    for statement in (
        "Bojanov",
        "Euler",
        "p_3",
        "every-tetrahedron",
        "section-3-family",
        "regular-6",
        "3.4",
        "4.1",
        "4.2",
        "4.3",
        "4.4",
        "5.1",
        "5.2",
        "5.3",
        "5.4",
    ):
        assert statement.encode() in first["report.md"]
    assert run("check", "first/section-3-tetrahedron.jsonl").status == 0


def test_a_mismatch_exits_1(run, tmp_path, monkeypatch):
    wrong = paper.Instance("obtuse", "0,0; 4,0; 1,1", False, True, False)
    monkeypatch.setattr(paper, "INSTANCES", [wrong])
    outcome = run("reproduce")
    assert (outcome.status, outcome.out.count("MISMATCH")) == (1, 1)
    assert "**MISMATCH**" in (tmp_path / "reproduction" / "report.md").read_text()
