"""The LaTeX is built with pdflatex, and must stay on its page."""

import subprocess

import pytest
from cases import ACUTE, TETRAHEDRON

from exactrec import Simplex

EVERYTHING = ["error", "gradient", "projection", "recovery", "basis"]


def build(source, folder, tool):
    (folder / "page.tex").write_text(source)
    command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    return subprocess.check_output([tool("pdftotext"), "page.pdf", "-"], cwd=folder, text=True)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TETRAHEDRON, {}),
        (TETRAHEDRON, {"structured": True, "barycentric": True, "quantities": EVERYTHING}),
        ("0,-1,0; 24/25,7/25,0; -24/25,7/25,0; 0,3/5,4/5", {"structured": True}),
    ],
)
def test_the_document_of_a_tetrahedron_fits_its_pages(text, options, tmp_path, tool):
    words = build(Simplex(text).formulas("latex", standalone=True, **options), tmp_path, tool)
    assert words.count("Cell") == 15


@pytest.mark.parametrize("options", [{}, {"structured": True}, {"quantities": EVERYTHING}])
def test_the_fragment_of_a_triangle_goes_into_an_article(options, tmp_path, tool):
    fragment = Simplex(ACUTE).formulas("latex", **options)
    opening = r"\documentclass{article}\usepackage{amsmath}"
    source = f"{opening}\\begin{{document}}\n{fragment}\\end{{document}}\n"
    assert "E(x)" in build(source, tmp_path, tool)
