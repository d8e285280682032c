"""The command line."""

import sys
import time


def main() -> None:
    """What the installed `staffplan` program calls."""
    started = time.monotonic()
    from ..system.starting import own_process

    with own_process(started, will_search=sys.argv[1:2] in (["solve"], ["replan"])):
        from .running import run

        run()
