"""What the bundle's scripts call: install, uninstall, or solve and the dropped names."""

import io
import sys
from pathlib import Path

from staffplan.workbook_templates.schema.errors import InputError

from ..cli.exit_codes import BAD_INPUT, NO_PLAN_YET, OUR_BUG
from ..system.failures import log_failure

# Added to the exit code. Solve.cmd then ends cmd.exe, which would run the rest of a name as a command.
_NAMES_WERE_CUT = 100


def main(task: str, *arguments: str) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", line_buffering=True)
    names = list(arguments)
    try:
        if task == "solve":
            from . import dropped_names, windows

            names = dropped_names.as_dropped(windows.command_line_of_parent(), arguments)
            from .dropping import solve_dropped

            code = solve_dropped(names)
        else:
            from .installing import install, uninstall

            code = {"install": install, "uninstall": uninstall}[task](Path(sys.executable).parent.parent)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        code = NO_PLAN_YET
    except InputError as error:
        print(error, file=sys.stderr)
        code = BAD_INPUT
    except Exception as error:
        print(log_failure(error), file=sys.stderr)
        code = OUR_BUG
    return code + _NAMES_WERE_CUT * (names != list(arguments))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
