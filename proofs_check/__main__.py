"""python -m proofs_check FILE: exit 0 if verified, 1 if not, and 2 if there is no verdict."""

from proofs_check.machinery.process import run


def _command() -> int:
    from proofs_check.machinery.command import main

    return main()


if __name__ == "__main__":
    run(_command, lambda number: 128 + number)
