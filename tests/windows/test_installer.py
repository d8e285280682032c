"""Install.cmd and Uninstall.cmd, for a user with an awkward name."""

import json
import shutil
import subprocess
import winreg
from pathlib import Path

import platformdirs
import pytest

from staffplan.excel import xlam
from tests.support.windows.programs import (
    AWKWARD,
    BUNDLE,
    files_in,
    held,
    installed_in,
    profile_at,
    quick_book,
    ribbon_in,
    run_script,
    started,
)

SHORTCUT = platformdirs.user_desktop_path() / "Staffplan.lnk"


@pytest.fixture
def profile(tmp_path_factory):
    SHORTCUT.unlink(missing_ok=True)
    return tmp_path_factory.mktemp("user") / AWKWARD.replace("%", "")


@pytest.fixture
def run(profile):
    def run(script, *dropped, expected=0):
        code, shown = run_script(script, *dropped, env=profile_at(profile), cwd=script.parent)
        assert code == expected and "Press any key" in shown and "Traceback" not in shown, shown
        return shown

    return run


def test_install_upgrade_and_uninstall(profile, run, tmp_path):
    home, built = installed_in(profile), files_in(BUNDLE)
    shown = run(BUNDLE / "Install.cmd")
    assert "ok    The solver solves" in shown and "ok    A progress window can open" in shown
    assert "ok    xlwings can reach Excel" in shown and "on your desktop" in shown and SHORTCUT.exists()
    assert xlam.inspect(ribbon_in(profile)) == (str(home / "python/python.exe"), True)
    assert files_in(home) == built

    # As if an earlier bundle had had other files, and the planner had worked in its folder.
    contents = json.loads((home / "python/bundle.json").read_text())
    contents["files"] += (stale := ["Old.cmd", "python/Lib/site-packages/old.py"])
    (home / "python/bundle.json").write_text(json.dumps(contents))
    theirs = ["mine.xlsx", "Templates/contracts.xlsx"]
    for name in (*stale, *theirs):
        (home / name).write_text("as it was")
    before = files_in(home)

    waiting = [home / "python/python.exe", "-c", "print(flush=True); input()"]
    with started(waiting, stdin=subprocess.PIPE) as process:
        process.stdout.readline()
        for script in ("Install.cmd", "Uninstall.cmd"):
            assert "Nothing was changed" in run(BUNDLE / script, expected=2)
    with held(home / "Solve.cmd"):
        assert "unchanged" in run(BUNDLE / "Install.cmd", expected=2)
    assert files_in(home) == before and ribbon_in(profile).exists()

    with held(ribbon_in(profile)):
        shown = run(BUNDLE / "Install.cmd", expected=2)
        assert "contracts.xlsx has your changes" in shown and "run Install.cmd again" in shown
        assert "Quit Excel" in run(home / "Uninstall.cmd", expected=2)
    assert files_in(home) == built | {"mine.xlsx"}

    assert "This is the installed copy" in run(home / "Install.cmd")
    run(home / "Solve.cmd", quick_book(tmp_path / "a.xlsx"))
    assert "mine.xlsx is yours" in run(home / "Uninstall.cmd")
    assert files_in(profile) == {(home / name).relative_to(profile).as_posix() for name in theirs}
    assert [(home / name).read_text() for name in theirs] == ["as it was"] * 2
    assert not SHORTCUT.exists() and files_in(BUNDLE) == built


@pytest.fixture
def macros_forbidden():
    key = r"Software\Policies\Microsoft\Office\16.0\Common"
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as policy:
        winreg.SetValueEx(policy, "VbaOff", 0, winreg.REG_DWORD, 1)
        yield
        winreg.DeleteValue(policy, "VbaOff")


def test_where_macros_are_forbidden_it_names_the_way_round_and_goes_without_a_trace(
    profile, run, macros_forbidden
):
    shown = run(BUNDLE / "Install.cmd", expected=2)
    assert "MEND  Policy lets the add-in run" in shown and "you can drop workbooks on Solve.cmd" in shown
    assert "Staffplan is removed" in run(BUNDLE / "Uninstall.cmd")
    assert files_in(profile) == set() and not installed_in(profile).exists() and not SHORTCUT.exists()
    assert "not installed" in run(BUNDLE / "Uninstall.cmd")


def test_the_ribbon_of_another_python_stays(profile, run, tmp_path):
    ribbon_in(profile).parent.mkdir(parents=True)
    (tmp_path / "python.exe").touch()
    xlam.build(ribbon_in(profile), str(tmp_path / "python.exe"))
    assert "another Python" in run(BUNDLE / "Uninstall.cmd") and ribbon_in(profile).exists()


@pytest.mark.parametrize("script", ["Install.cmd", "Solve.cmd"])
def test_from_inside_the_zip_it_says_to_extract_it(profile, run, tmp_path, script):
    """Explorer then copies the script alone to a temporary folder."""
    assert "Extract All" in run(Path(shutil.copy(BUNDLE / script, tmp_path)), expected=2)
    assert files_in(profile) == set()
