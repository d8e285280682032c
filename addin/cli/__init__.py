"""The command line."""


def main() -> None:
    """What the installed `staffplan` program calls."""
    from .commands import run

    run()
