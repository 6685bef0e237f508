"""What the checker says: a verdict, and a status for each claim."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

PROVED, NOT_MET, FAILED, UNPROVED = "proved", "hypothesis not met", "failed", "not proved"

# The place in the paper and the statement, in the order in which a certificate lists them.
# The claims about samples go beyond the paper.
PLAIN = {
    "circumcenter": ("Def. 3.2", "c is the circumcenter, R the circumradius"),
    "projection": ("Lemma 6.1", "phi is the nearest-point map onto U"),
    "partition": ("Prop. 5.1", "the cells have the stated form and interior, and partition R^n"),
    "error": ("Thm 4.1", "each piece equals the definition of E"),
    "closed_form": ("Thm 5.3", "each piece equals the closed form"),
    "smoothness": ("Thm 4.3", "E is C1"),
    "gradient": ("Thm 4.3", "grad E = x + c - 2 phi"),
    "isometry": ("Thm 5.3, 4.3", "grad E is an isometry per cell, so 1-Lipschitz"),
    "zero_information": ("Thm 4.3", "E and grad E vanish at the vertices"),
    "recovery": ("Thm 4.1", "each piece of p_f is the formula, of degree <= 2"),
    "continuity": ("Sec. 2", "p_f is continuous"),
    "interpolation": ("Sec. 2", "p_f interpolates values and gradients"),
    "optimality": ("Thm 4.1, Cor. 4.4", "p_f is optimal on R^n, with error E"),
}
FULL = {
    "well_centered": ("Def. 3.3", "T is completely well-centered"),
    "admissible": ("Def. 3.1", "T is admissible for itself"),
    "optimal_on_simplex": ("Cor. 4.2", "p_f is optimal at each point of T, with error E"),
    "cells_in_simplex": ("Thm 5.2", "within T the cells are spanned by the u_i^M"),
    "normal_derivative": ("Thm 5.4", "the normal derivative of E is 0 on facets"),
}
DOMAIN = {
    "domain_admissible": ("Def. 3.1", "P is admissible"),
    "optimal_on_domain": ("Thm 4.1", "p_f is optimal at each point of P, with error E"),
}
SAMPLES = {
    "data_fit": ("-", "some f with an L-Lipschitz gradient fits the data"),
    "estimate": ("-", "value is an optimal linear estimate, with this error"),
    "lower": ("-", "lower is the least possible f(x)"),
    "upper": ("-", "upper is the greatest possible f(x)"),
}
STATEMENTS = PLAIN | FULL | DOMAIN | SAMPLES


@dataclass(frozen=True)
class Claim:
    """`status` is "proved", "hypothesis not met", "failed" or "not proved"."""

    name: str
    status: str
    reference: str
    statement: str
    detail: str


@dataclass(frozen=True)
class Report:
    """`verdict` is "verified", "rejected" or "not admissible". True only if verified."""

    verdict: str
    subject: str
    claims: tuple[Claim, ...]
    reason: str | None = None
    witness: dict[str, Any] | None = None

    @property
    def verified(self) -> bool:
        return self.verdict == "verified"

    def __bool__(self) -> bool:
        return self.verified

    def as_dict(self) -> dict[str, Any]:
        return vars(self) | {"claims": [dict(vars(claim)) for claim in self.claims]}

    def _rows(self) -> list[tuple[str, ...]]:
        rows = [(c.name, c.reference, c.status, c.detail) for c in self.claims]
        return [("claim", "paper", "status", "covers"), *rows] if rows else []

    def _conclusion(self) -> str:
        return f"{self.verdict}: {self.reason}" if self.reason else self.verdict

    def _body(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*table, self._conclusion()])

    def __str__(self) -> str:
        return f"{self.subject}\n{self._body()}".lstrip()

    def _repr_html_(self) -> str:
        import html

        cells = ("".join(f"<td>{html.escape(text)}</td>" for text in row) for row in self._rows())
        table = "".join(f"<tr>{row}</tr>" for row in cells)
        subject, conclusion = html.escape(self.subject), html.escape(self._conclusion())
        return f"<pre>{subject}</pre><table>{table}</table><p><b>{conclusion}</b></p>"
