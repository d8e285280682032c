"""Start programs as Explorer and a keyboard would, and watch them."""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import win32file

from benchmarks.annual_hours_cases import paper_case, write_workbook
from tests.support.books import save, small_book
from tests.support.windows.processes import end_with_descendants

BUNDLE = Path(sys.executable).parents[1]
AWKWARD = "R&D 100% (Müller) 李 Ж!"
# Only a hang should take this long, however busy the machine.
PATIENCE = 600
# Presses Ctrl-C in the console of another process.
_CTRL_C = (
    "import ctypes, sys; k = ctypes.windll.kernel32; k.FreeConsole(); assert"
    " k.AttachConsole(int(sys.argv[1])); k.SetConsoleCtrlHandler(None, True); assert"
    " k.GenerateConsoleCtrlEvent(0, 0)"
)


def as_explorer_starts(script, *dropped):
    """It quotes a dropped name only if that has a space."""
    names = [f'"{name}"' if " " in str(name) else str(name) for name in dropped]
    return f'{os.environ["COMSPEC"]} /c ""{script}" {" ".join(names)}"'


def run_script(script, *dropped, typed="", **options):
    """Returns the exit code and all that the window shows."""
    run = subprocess.run(
        as_explorer_starts(script, *dropped),
        input=typed.encode(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=PATIENCE,
        **options,
    )
    return run.returncode, run.stdout.decode("cp1252", "replace")


@contextlib.contextmanager
def started(command, **options):
    """In a hidden console of its own."""
    hidden = subprocess.STARTUPINFO(dwFlags=subprocess.STARTF_USESHOWWINDOW, wShowWindow=subprocess.SW_HIDE)
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(
        command, creationflags=subprocess.CREATE_NEW_CONSOLE, startupinfo=hidden, **streams | options
    ) as process:
        try:
            yield process
        finally:
            end_with_descendants(process)


def press_ctrl_c(process):
    subprocess.run([sys.executable, "-c", _CTRL_C, str(process.pid)], check=True, capture_output=True)


def read_until(process, text):
    shown = b""
    while text.encode() not in shown:
        more = process.stdout.read1()
        assert more, shown
        shown += more
    return shown.decode("cp1252", "replace")


def wait_for(found):
    deadline = time.monotonic() + PATIENCE / 2
    while not (result := found()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


@contextlib.contextmanager
def held(path):
    """As Excel holds a file: others may only read it."""
    handle = win32file.CreateFile(
        str(path), win32file.GENERIC_READ, win32file.FILE_SHARE_READ, None, win32file.OPEN_EXISTING, 0, None
    )
    try:
        yield
    finally:
        handle.Close()


def quick_book(path, **cells):
    """Its plan costs 150."""
    sheets = small_book()
    sheets["Settings"].append(["Time limit", PATIENCE])
    return save(sheets, path, **cells)


def slow_book(path):
    """It soon has a plan, and then searches until it is stopped."""
    book = openpyxl.load_workbook(write_workbook(paper_case(40, 1, 1.05), path))
    for setting in (["Stop at gap", 0], ["Time limit", 3000]):
        book["Settings"].append(setting)
    book.save(path)
    return path


def profile_at(folder):
    """The environment of a user whose profile is there."""
    places = {"USERPROFILE": "", "APPDATA": "AppData/Roaming", "LOCALAPPDATA": "AppData/Local"}
    for place in places.values():
        (folder / place).mkdir(parents=True, exist_ok=True)
    return os.environ | {name: str(folder / place) for name, place in places.items()}


def installed_in(profile):
    return profile / "AppData/Local/Programs/Staffplan"


def ribbon_in(profile):
    return profile / "AppData/Roaming/Microsoft/Excel/XLSTART/staffplan.xlam"


def files_in(folder):
    return {
        Path(top, name).relative_to(folder).as_posix() for top, _, names in os.walk(folder) for name in names
    }
