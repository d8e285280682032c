"""On Windows, xlwings ends by killing every Excel that shows no workbook. We must not let it."""

import os
import subprocess
import sys

import pytest

from staffplan.excel import doctor, install, places
from tests.support.excel import vba
from tests.support.excel.exit_hook import xlwings_with_its_exit_hook

# What the first release's add-in runs.
RELEASED = (
    'import xlwings.utils;xlwings.utils.prepare_sys_path("false;a;a;;;;"); '
    "import staffplan.excel;staffplan.excel.press('solve','0061','')"
)


@pytest.fixture
def killed(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    return xlwings_with_its_exit_hook(tmp_path)


def run(code):
    subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)


def test_the_stand_in_has_the_hook(killed):
    run("import xlwings")
    assert killed.exists()


@pytest.mark.slow
@pytest.mark.parametrize("released", [False, True])
def test_a_click_spares_them(killed, addins, released):
    run(RELEASED if released else vba.click(addins["Windows"], "Solve", "Windows", "a").code)
    assert not killed.exists()


def test_a_click_spares_them_where_staffplan_is_gone(killed, addins):
    code = vba.click(addins["Windows"], "Solve", "Windows", "a").code
    run(f"import sys; sys.modules['staffplan'] = None; {code}")
    assert not killed.exists()


@pytest.mark.slow
def test_doctor_spares_them(killed, monkeypatch):
    monkeypatch.setattr(places, "system", lambda: "Windows")
    install.install()
    reaches = next(finding for finding in doctor.examine() if finding.link == "xlwings can reach Excel")
    assert reaches.sound and not killed.exists()
