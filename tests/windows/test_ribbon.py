"""The command line that each button's VBA builds, given to cmd.exe as it is."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import win32con
import win32gui

import tests.support.windows.programs as programs
from tests.support.excel import vba
from tests.support.windows.programs import AWKWARD, BUNDLE, PATIENCE, slow_book, started, wait_for
from tests.support.years import mondays, save_with_plan, year_book

NAME = f"{AWKWARD} %OS% ^.xlsx"


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    """With a copy of the bundle's Python that finds a stand-in for Excel, and a ribbon that it installed."""
    profile = tmp_path_factory.mktemp("user") / AWKWARD.replace("%", "")
    python = programs.installed_in(profile) / "python"
    # Wine 8 lacks the function behind the default, copy2.
    shutil.copytree(
        BUNDLE / "python", python, ignore=shutil.ignore_patterns("Lib"), copy_function=shutil.copyfile
    )
    (listing,) = python.glob("*._pth")
    paths = listing.read_text().replace("Lib\\", f"{BUNDLE}\\python\\Lib\\")
    listing.write_text(f"{paths}{Path(programs.__file__).with_name('with_excel')}\nimport site\n")
    (profile / "Temp").mkdir()
    install = [python / "python.exe", "-m", "staffplan", "addin", "install"]
    subprocess.run(install, env=programs.profile_at(profile), check=True)
    return profile


@pytest.fixture
def click(profile, tmp_path):
    """Returns what the stand-in saw. Without a workbook, Python only notes what it was asked to do."""

    def click(label, book=None, meanwhile=lambda _: None, typed="3", line=str):
        launch = vba.click(
            programs.ribbon_in(profile), label, "Windows", NAME, typed=typed, profile=str(profile)
        )
        record = tmp_path / "record.json"
        for old in (record, *(profile / "Temp").iterdir()):
            old.unlink(missing_ok=True)
        told = os.environ | {"CLICK_RECORD": str(record), "CLICKED_BOOK": str(book or "")}
        with started(line(launch.line), env=told) as process:
            meanwhile(process)
            shown = process.communicate(timeout=PATIENCE)[0]
        logs = "".join(log.read_text(errors="replace") for log in (profile / "Temp").iterdir())
        assert (process.returncode, logs) == (0, ""), shown
        return json.loads(record.read_text()) | {"code": launch.code}

    return click


@pytest.fixture
def year(tmp_path):
    sheets = year_book(mondays(count=4))
    sheets["Settings"].append(["Time limit", PATIENCE])
    sheets["Scenarios"] = [["Scenario", "Sheet", "Row", "Value"], ["Dear", "Tasks", "All", 20]]
    return save_with_plan(sheets, tmp_path / NAME)


def test_every_button_reaches_python_with_its_action_and_the_name(profile, click):
    labels = vba.ribbon_buttons(programs.ribbon_in(profile))
    actions = set()
    for label in labels:
        seen = click(label)
        action, name, _ = seen["pressed"]
        assert f"press('{action}'" in seen["code"] and bytes.fromhex(name).decode("utf-16-be") == NAME
        actions.add(action)
    assert len(actions) == len(labels) > 30


@pytest.mark.parametrize(
    ("label", "where", "expected"),
    [
        ("Annual hours: template", "sheets", "Start here"),
        ("Previous hours", "sheets", "Previous hours"),
        ("Check", "alerts", "keeps every rule"),
        ("Solve", "summary", "Total cost"),
        ("Compare", "sheets", "Plan Scenarios"),
        ("Actuals", "sheets", "Actuals"),
        ("Replan", "sheets", "Plan Changes"),
        ("Statements", "alerts", "3 workers"),
        ("Next year", "sheets", "Carried over"),
        ("Help", "books", "Staffplan help"),
    ],
)
def test_each_kind_of_button_does_its_work_and_spares_other_excels(click, year, label, where, expected):
    seen = click(label, year, typed="2027-01-18")
    assert expected in str(seen[where]), seen
    assert not re.search("task(list|kill)", str(seen["started"]))


def test_xlwings_by_itself_would_hunt_for_other_excels(click):
    """So the test above can fail."""
    seen = click("Solve", line=lambda line: line.replace('-c "', '-c "import xlwings;', 1))
    assert "tasklist" in str(seen["started"])


def test_the_addin_of_the_first_release_still_works(click, year, profile):
    prelude = (
        r'-c "import xlwings.utils;xlwings.utils.prepare_sys_path(\"false;C:\\a.xlam;C:\\a.xlam;;;;\"); '
    )
    seen = click("Solve", year, line=lambda line: line.replace('-c "', prelude, 1))
    assert "Total cost" in seen["summary"] and "tasklist" not in str(seen["started"])


@pytest.mark.parametrize("by", ["button", "close box"])
def test_stop_in_the_window_keeps_the_best_plan(click, tmp_path, by):
    texts = []

    def stop_once_there_is_a_plan(process):
        wait_for(lambda: process.poll() is not None or win32gui.FindWindow(None, f"Staffplan: {NAME}"))
        window = win32gui.FindWindow(None, f"Staffplan: {NAME}")
        assert window
        button = wait_for(lambda: win32gui.FindWindowEx(window, 0, "Button", "Stop and keep this plan"))
        wait_for(lambda: win32gui.IsWindowVisible(window))
        win32gui.EnumChildWindows(window, lambda child, _: texts.append(win32gui.GetWindowText(child)), None)
        if by == "button":
            win32gui.PostMessage(button, win32con.BM_CLICK, 0, 0)
        else:
            win32gui.PostMessage(window, win32con.WM_CLOSE, 0, 0)

    seen = click("Solve", slow_book(tmp_path / NAME), stop_once_there_is_a_plan)
    assert seen["summary"]["Why it stopped"] == "Stopped" and seen["statuses"] == []
    assert re.fullmatch(r"[\d,]+", texts[texts.index("Lower bound") + 1])
