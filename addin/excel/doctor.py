"""Check each link from the button to the solver."""

import contextlib
import importlib
import os
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from ..system.folders import data_folder
from . import places, xlam
from .install import NO_EXCEL_HERE, runpython_script

_REINSTALL = 'Quit Excel and run "staffplan addin install".'
_POLICY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"
_TRIAL = (
    "import staffplan as s; w = s.Worker('W', 'C', 1); c = s.Category('C', "
    "{'T': 1}); t = s.Task('T', [2], 1);"
    "print(s.solve(s.AnnualHoursProblem(weeks=[1], workers=[w], categories=[c], tasks=[t])).status)"
)


@dataclass(frozen=True)
class Finding:
    """Without a `needed` link the buttons cannot work."""

    link: str
    sound: bool
    remedy: str
    needed: bool = True

    def __str__(self) -> str:
        return (
            f"ok    {self.link}"
            if self.sound
            else f"{'MEND' if self.needed else 'note'}  {self.link}: {self.remedy}"
        )


def examine() -> Iterator[Finding]:
    yield Finding("This system can run Excel", places.system() is not None, NO_EXCEL_HERE)
    if places.system() is None:
        return
    yield Finding(
        "Excel is installed",
        _has_excel(),
        "It is not in the usual place. The web version will not do.",
        False,
    )
    if places.system() == "Windows":
        remedy = 'Ask IT to trust the start-up folder, or use "staffplan solve" on the saved workbook.'
        yield Finding("Policy lets the add-in run", not _policy_blocks_macros(), remedy)
    else:
        yield Finding(f"Excel's script is at {runpython_script()}", runpython_script().is_file(), _REINSTALL)
    yield Finding(
        f"The log can be written in {data_folder()}", _can_write(data_folder()), "Check its permissions."
    )
    addin = places.startup_folder() / places.ADDIN_NAME
    yield Finding(f"The add-in is at {addin}", addin.is_file(), _REINSTALL)
    if not addin.is_file():
        return
    try:
        interpreter, current = xlam.inspect(addin)
    except Exception:  # a damaged file can make the reader raise nearly anything
        yield Finding("The add-in is undamaged", False, _REINSTALL)
        return
    yield Finding("The add-in matches this version", current, _REINSTALL)
    yield from _examine_python(interpreter)


def _examine_python(interpreter: str) -> Iterator[Finding]:
    def prints(code: str, expected: str) -> bool:
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            run = subprocess.run([interpreter, "-P", "-c", code], capture_output=True, text=True, timeout=60)
            return run.stdout.strip() == expected
        return False

    starts = prints("print(1)", "1")
    yield Finding(f"Its Python starts: {interpreter}", starts, _REINSTALL)
    if not starts:
        return
    ours = version("staffplan")
    has_ours = prints("import importlib.metadata as m; print(m.version('staffplan'))", ours)
    yield Finding(f"That Python has Staffplan {ours}", has_ours, _REINSTALL)
    bridge = "pywin32" if places.system() == "Windows" else "appscript psutil"
    yield Finding(
        "xlwings can reach Excel",
        prints("import xlwings; print(xlwings.engines['excel'].name)", "excel"),
        f'Run: "{interpreter}" -m pip install --force-reinstall {bridge}',
    )
    remedy = f'Run: "{interpreter}" -m pip install --force-reinstall highspy'
    yield Finding("The solver solves", prints(_TRIAL, "optimal"), remedy)
    yield Finding(
        "A progress window can open",
        prints("import tkinter; tkinter.Tk().destroy(); print(1)", "1"),
        "Progress will show in the status bar, with no Stop button. Install Python with Tk to get one.",
        needed=False,
    )


def _has_excel() -> bool:
    if places.system() == "Windows":
        return _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CurVer", "") is not None
    return any((folder / "Applications/Microsoft Excel.app").exists() for folder in (Path("/"), Path.home()))


def _policy_blocks_macros() -> bool:
    """The start-up folder is a trusted location, so macros are blocked only if those are off as well."""
    user = "HKEY_CURRENT_USER"
    untrusted = _registry(user, rf"{_POLICY}\Trusted Locations", "AllLocationsDisabled") == 1
    signed_only = _registry(user, _POLICY, "RequireAddinSig") == 1
    no_vba = _registry(user, r"Software\Policies\Microsoft\Office\16.0\Common", "VbaOff") == 1
    return no_vba or signed_only or (untrusted and _registry(user, _POLICY, "VBAWarnings") in (3, 4))


def _registry(root: str, key: str, name: str) -> object:
    with contextlib.suppress(ImportError, OSError):
        winreg = importlib.import_module("winreg")
        with winreg.OpenKey(getattr(winreg, root), key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    return None


def _can_write(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        os.makedirs(folder, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return True
    return False
