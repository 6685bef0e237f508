"""An independent checker of exactrec certificates.

It needs the standard library and python-flint, and shares no code with the producer.
Read it in this order: matrices, records, simplex, claims, shards, domains, samples, verdict.
"""

from proofs_check.report import Claim, Report
from proofs_check.verdict import check

__all__ = ["Claim", "Report", "check"]
