"""Run the command that was typed. Whatever goes wrong ends in a sentence and an exit code."""

import io
import signal
import sys

from .exit_codes import BAD_INPUT, OUR_BUG
from .planning import plain_call


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name in another script must not fail on an old console
    try:
        if call := plain_call(sys.argv[1:]):
            call()
        from .commands import app

        app(prog_name="staffplan")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        sys.exit(1)
    except Exception as error:
        from staffplan.workbook_templates.schema.errors import InputError

        from ..system.failures import log_failure

        refused = isinstance(error, InputError)
        print(error if refused else log_failure(error), file=sys.stderr)
        sys.exit(BAD_INPUT if refused else OUR_BUG)
