"""Coq's kernel, with the Python checker out of the way. The theory takes some 20 s to compile."""

import gzip
import io
import re
import subprocess
from itertools import product

import pytest
import sympy as sp
from cases import ROOT
from forgery import STORED, bump, cell, encode, failures, forge, pack, stored, unpack

import exactrec
from exactrec import InputError
from proofs_check.coq import export, kernel

TRIANGLE = [(0, 0), (4, 0), (1, 3)]


def test_the_theory_assumes_nothing_and_the_manual_names_its_lemmas():
    files = export.theory(export.THEORY + export.GENERAL)
    text = "".join(files.values())
    assert {path.name for path in (ROOT / "proofs_check" / "coq").glob("*.v")} == set(files)
    assert not re.search(r"\b(app|map|seq)_length\b", text)
    theorems = files["Statement.v"].partition("** The theorems")[2].partition("** A certificate")[0]
    stated = re.findall(r"(?m)^Definition (\w+) :=", theorems)
    assert stated == re.findall(r"Print Assumptions (\w+)_holds", files["General.v"])
    assert all(f"`{name}`" in (ROOT / "docs" / "coq.md").read_text() for name in stated)
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture|Unset)\b", text)
    table = (ROOT / "docs" / "certificate.md").read_text().partition("## What is trusted")[2]
    named = re.findall(r"`(\w+)`", "".join(re.findall(r"\| yes: (.*) \|", table)))
    assert len(named) > 8
    assert set(named) <= set(re.findall(r"(?:Lemma|Theorem) (\w+)", text))


def false_cells():
    """Coherent forgeries, and each cell with one coefficient off in each matrix that Coq reads."""
    yield "centroid", forge(TRIANGLE, center=(sp.Rational(5, 3), 1))
    yield "off the hull", forge([(0, 0), (2, 0)], center=(1, 5))
    yield "a third", forge(TRIANGLE, scale=sp.Rational(1, 3))
    yield "other cells", [stored("triangle")[0], *forge([(0, 0), (4, 0), (3, 3)])[1:]]
    for last in (["8", "0"], ["4", "0"]):
        records = stored("triangle")
        records[0]["vertices"][2] = last
        yield "dependent", records
    for number, key in product(range(1, 8), ("inequalities", "error", "recovery", "projection")):
        records = stored("triangle")
        bump(records[number], key, number % 2, number % 3)
        yield f"{key} of cell {number}", records


def false_evidence():
    for name, first in (("triangle-full", 10), ("obtuse-domain", 9)):
        for line, factor in product(range(first, first + 7, 2), (0, 2, -1)):
            records = stored(name)
            multipliers = records[line]["multipliers"]
            multipliers[-1] = pack(factor * unpack(multipliers[-1]))
            yield f"{name}: {factor} times a multiplier", records
    for row in ([0] * 6, [1, 0, 0, 0, 0, 0], [-1] * 6):
        records = stored("triangle-full")
        records[12] = {"face": [0, 1], "empty": pack([row])}
        yield "not empty", records
    for row in (["0", "0", "1"], ["-1", "0", "2"]):
        records = stored("obtuse-domain")
        records[0]["domain"]["num"][0] = row
        yield "another domain", records


def lies_that_coq_reads():
    true, sources = export.source(encode(stored("triangle"))).files, {}
    for name, records in (*false_cells(), *false_evidence()):
        assert failures(records)
        if (files := export.source(encode(records)).files) != true:
            sources[tuple(files.values())] = name
    return sources


def test_a_folder_that_stands_alone_and_the_lies_that_it_refutes(run, tool, tmp_path):
    tool("coqc")
    assert run("coq", STORED / "kuhn-full-domain.jsonl.gz", "-o", "proof").status == 0
    said = subprocess.check_output([tool("make"), "-C", "proof", "recheck"], text=True)
    assert "certified 3 [[0; 0; 0]; [1; 0; 0]; [1; 1; 0]; [1; 1; 1]]" in " ".join(said.split())
    assert re.search(r"\[Space; Simplex;\s+Polyhedron", said)
    assert ("converse_of_3_4" in said, said.count("Axioms:")) == (True, 23)
    assert "classic" not in said
    assert {"sig_not_dec"} <= set(re.findall(r"(?m)^[A-Z]\w+\.(\w+)", said)) <= kernel.AXIOMS

    lines = ["From Exactrec Require Import Theorems."]
    lies = lies_that_coq_reads()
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


@pytest.mark.parametrize(
    ("name", "line", "own", "consequence", "in_coq"),
    [
        ("triangle-full", 10, "admissible", "optimal_on_simplex", "coq_simplex"),
        ("obtuse-domain", 9, "domain_admissible", "optimal_on_domain", "coq_domain"),
    ],
)
def test_false_evidence_proves_no_optimality_on_its_set(
    name, line, own, consequence, in_coq, tool, monkeypatch
):
    tool("coqc")
    records = stored(name)
    true = kernel.check(io.BytesIO(encode(records)))
    multipliers = records[line]["multipliers"]
    multipliers[-1] = pack(2 * unpack(multipliers[-1]))
    report = kernel.check(io.BytesIO(encode(records)))
    assert [c.name for c in report.claims if c.status == "failed"] == [own]
    assert consequence in {c.name for c in true.claims if c.status == "proved"}
    assert consequence not in {c.name for c in report.claims if c.status == "proved"}

    monkeypatch.setattr(kernel, "check", lambda *_, **__: true)  # as if Python had been deceived
    report = kernel.check_with_kernel(io.BytesIO(encode(records)))
    assert report.verdict == "rejected"
    assert in_coq in {c.name for c in report.claims if c.status == "failed"}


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


def test_the_page_for_a_referee_has_the_sets_and_the_formulas(run, tmp_path):
    (tmp_path / "README.md").write_text("mine")
    assert run("coq", STORED / "obtuse-domain.jsonl", "-o", ".").status == 0
    assert (tmp_path / "README.md").read_text() == "mine"
    page = (tmp_path / "README-proof.md").read_text()
    assert (
        "- all of R^2\n- the set where x2 + 1 >= 0 and x1 + x2 >= 0 and -x1 + x2 + 4 >= 0\n\n"
        in page
    )
    for own in exactrec.Simplex("0,0; 4,0; 1,1").cells():
        shown = page.split(f"cell {list(own.face)}\n")[1].split("E = ")[1].splitlines()[0]
        assert sp.expand(sp.sympify(shown) - own.error.as_sympy()) == 0


def test_rocq_is_used_where_there_is_no_coqc(tmp_path, monkeypatch):
    (tmp_path / "rocq").write_text('#!/bin/sh\n[ "$1" = compile ] && echo Rocq, version 9.0.0\n')
    (tmp_path / "rocq").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert kernel.version() == "9.0.0"


def test_files_of_the_user_are_not_replaced(run, tmp_path):
    (tmp_path / "Makefile").write_text("mine")
    assert "of its own" in run("coq", STORED / "interval.jsonl", "-o", ".").err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert [run("coq", STORED / "interval.jsonl", "-o", "p").status for _ in range(2)] == [0, 0]
