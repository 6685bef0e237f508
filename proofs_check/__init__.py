"""An independent checker of exactrec certificates.

It needs the standard library and python-flint, and shares no code with the producer.
Read it in this order: matrices, records, simplex, claims, shards, domains, samples, verdict.
"""

__all__ = ["Claim", "Report", "check"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from proofs_check.report import Claim, Report
    from proofs_check.verdict import check
else:  # on first use, so that a command can handle signals before the slow imports

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from proofs_check import verdict

        return getattr(verdict, name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
