"""An independent checker of exactrec certificates.

It needs the standard library and python-flint, and shares no code with the producer.
The proof is in `mathematics`, which can be read alone; `machinery` reads files and calls it.
"""

__all__ = ["Claim", "Report", "check"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from proofs_check.machinery.verdict import check
    from proofs_check.report import Claim, Report
else:  # on first use, so that a command can handle signals before the slow imports

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from proofs_check.machinery import verdict

        return getattr(verdict, name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
