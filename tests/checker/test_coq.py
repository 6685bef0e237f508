"""Coq's kernel, with the Python checker out of the way. The theory takes some 20 s to compile."""

import gzip
import os
import re
import subprocess
import sys

import pytest
from cases import ROOT
from forgery import STORED, bump, cell, encode, stored

import exactrec
from exactrec import InputError, Simplex
from proofs_check.coq import export, kernel


def test_the_theory_assumes_nothing_and_the_manual_names_its_lemmas():
    text = "".join(export.theory().values())
    assert {path.name for path in (ROOT / "proofs_check" / "coq").glob("*.v")} == {
        *export.theory(),
        "General.v",
    }
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture|Unset)\b", text)
    table = (ROOT / "docs" / "certificate.md").read_text().partition("## What is trusted")[2]
    named = re.findall(r"`(\w+)`", "".join(re.findall(r"\| yes: (.*) \|", table)))
    assert len(named) > 8
    assert set(named) <= set(re.findall(r"(?:Lemma|Theorem) (\w+)", text))


def lies_that_coq_reads(folder):
    """All that two other test files get rejected, if Coq's share of them is not a true one's."""
    folder.mkdir()
    files = [ROOT / "tests" / "checker" / f"test_{name}.py" for name in ("lies", "evidence")]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *files]
    subprocess.run(command, env=os.environ | {"EXACTREC_LIES": str(folder)}, check=True, cwd=ROOT)
    sources = {}
    for path in sorted(folder.iterdir()):
        try:
            source = export.source(path.read_bytes())
        except export.Unsupported:
            continue  # it never reaches Coq
        vertices = re.search(r"certified \d+\n  (.*)", source.files["Certificate.v"])[1]
        true = []
        if not path.name.startswith("dependent"):
            text = re.sub(r" # ", "/", vertices).replace(";", ",")
            Simplex(text).certify(folder.parent / "true")
            true = export.source((folder.parent / "true").read_bytes()).files["Data.v"].splitlines()
        same_cells = source.files["Data.v"].splitlines()[: len(true) - 2] == true[:-2] != []
        about_evidence = path.name.startswith("evidence") and source.domains != ["Space"]
        if not same_cells or about_evidence:
            sources[tuple(source.files.values())] = path.name
    return sources


def test_a_folder_that_stands_alone_and_the_lies_that_it_refutes(run, tool, tmp_path):
    tool("coqc")
    assert run("coq", STORED / "kuhn-full-domain.jsonl.gz", "-o", "proof").status == 0
    said = subprocess.check_output([tool("make"), "-C", "proof", "recheck"], text=True)
    assert "certified 3 [[0; 0; 0]; [1; 0; 0]; [1; 1; 0]; [1; 1; 1]]" in " ".join(said.split())
    assert re.search(r"\[Space; Simplex;\s+Polyhedron", said)
    assert ("theorem_4_1" in said, said.count("Axioms:")) == (True, 2)
    assert {"sig_not_dec"} <= set(re.findall(r"(?m)^[A-Z]\w+\.(\w+)", said)) <= kernel.AXIOMS

    lines = ["From Exactrec Require Import Theorems."]
    lies = lies_that_coq_reads(tmp_path / "lies")
    assert len(lies) >= 30
    for number, ((data, theorem), name) in enumerate(lies.items()):
        n, vertices, domains = re.search(r"certified (\d+)\n(.*)\n.*\n(.*)\.\n", theorem).groups()
        lines += [
            f"Module Lie{number}.",
            data.partition("Checker.\n")[2],
            "Local Open Scope Q_scope.",
        ]
        lines += [f"Goal check {n} {vertices} center cells {domains} evidence = false."]
        lines += [f'Proof. vm_compute. reflexivity || fail "{name}". Qed.', f"End Lie{number}."]
    (tmp_path / "proof" / "Lies.v").write_text("\n".join(lines))
    subprocess.run(["coqc", "-Q", ".", "Exactrec", "Lies.v"], cwd="proof", check=True)


def test_check_reports_what_the_kernel_proved(run, tool, monkeypatch, tmp_path):
    tool("coqc")
    claims = run("check", STORED / "flat-full.jsonl", "--coq", "--json").json["claims"]
    assert [claim["name"] for claim in claims[-2:]] == ["coq_space", "coq_simplex"]
    assert re.fullmatch(r"by the kernel of Coq \d+\.\d+.*", claims[-1]["detail"])
    report = exactrec.check(STORED / "obtuse-full.jsonl", coq=True)
    assert [c.name for c in report.claims if c.name.startswith("coq")] == ["coq_space"]

    # Were the Python checker wrong, the kernel would still say no; and from the cache.
    records = stored("triangle")
    bump(cell(records, 0, 1), "error")
    (tmp_path / "false").write_bytes(encode(records))
    monkeypatch.setattr(kernel, "check", lambda *_, **__: report)
    monkeypatch.setattr(kernel, "_build", None)
    outcome = run("check", "false", "--coq")
    assert (outcome.status, outcome.out.splitlines()[-1][:13]) == (1, "rejected: coq")
    assert "proved  " not in outcome.out.replace("not proved", "")


THEOREM = "echo 'certificate : certified 1'; echo Axioms:; echo 'mine : False'"


@pytest.mark.parametrize(
    ("script", "says"),
    [
        (None, "apt-get install coq"),
        ("exit 0", "apt-get install coq"),
        ("echo version 8.16.1", "does not compile the theory"),
        ("echo version 8.16.1; [ $1 = --version ] || kill -9 $$", "does not compile"),
        ("[ $1 = --version ] && echo version 1; : > Theorems.vo", "gave no theorem"),
        (f"[ $1 = --version ] && echo version 2; : > Theorems.vo; {THEOREM}", "other axioms"),
    ],
)
def test_a_missing_or_broken_coq_is_no_pass(script, says, run, tmp_path, monkeypatch):
    if script:
        (tmp_path / "coqc").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "coqc").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = run("check", STORED / "interval.jsonl", "--coq")
    assert (outcome.status, "verified" in outcome.out) == (2, False)
    assert says in outcome.err


@pytest.mark.parametrize(
    ("name", "says"), [("samples", "not one of samples"), ("every-triangle", "proofs_check alone")]
)
def test_other_kinds_are_refused_by_name(name, says, run, tmp_path):
    outcome = run("coq", STORED / f"{name}.jsonl", "-o", "proof")
    assert (outcome.status, says in outcome.err, list(tmp_path.iterdir())) == (2, True, [])


def test_sizes_and_text_that_is_no_number(tmp_path):
    def refusal(data):
        (tmp_path / "c").write_bytes(data)
        with pytest.raises(InputError) as caught:
            exactrec.coq(tmp_path / "c", tmp_path / "proof")
        return str(caught.value)

    assert "MiB" in refusal(gzip.compress(b" " * 2**24))
    records = stored("interval")
    assert "dimension 8" in refusal(encode([records[0] | {"vertices": [["0"]] * 10}]))
    for place, key in ((0, "circumcenter"), (1, "face")):
        false = stored("interval")
        false[place][key] = ["0]. Axiom a : False. Definition b := [0"]
        assert f"line {place + 1} cannot be given to Coq" in refusal(encode(false))


def test_files_of_the_user_are_not_replaced(run, tmp_path):
    (tmp_path / "Makefile").write_text("mine")
    assert "of its own" in run("coq", STORED / "interval.jsonl", "-o", ".").err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert [run("coq", STORED / "interval.jsonl", "-o", "p").status for _ in range(2)] == [0, 0]
