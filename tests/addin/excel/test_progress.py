import os
import subprocess
import sys

import pytest

from benchmarks.annual_hours_cases import paper_case, write_workbook
from staffplan.excel import progress_display
from tests.support.books import save, small_book
from tests.support.tools import program

pytestmark = pytest.mark.parametrize("system", ["Windows"])


@pytest.fixture(scope="module")
def screen():
    reading, writing = os.pipe()
    # Tk never lets go of a display, and ends the process if it goes. So the server outlives us, then quits.
    subprocess.Popen(
        [program("Xvfb"), "-displayfd", str(writing), "-terminate"],
        pass_fds=[writing],
        stderr=subprocess.DEVNULL,
    )
    os.close(writing)
    with os.fdopen(reading) as pipe:
        return f":{pipe.readline().strip()}"


@pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb")
@pytest.mark.slow
def test_stop_in_the_window_keeps_the_best_plan(excel, press, screen, tmp_path, monkeypatch):
    seen = []

    class ClickedOnceThereIsAPlan(progress_display.ProgressWindow):
        def __call__(self, progress):
            super().__call__(progress)
            if progress.objective is not None:
                seen.append(
                    (self.root.winfo_viewable(), self.figures["Best plan"]["text"], progress.objective)
                )
                self.button.invoke()

    monkeypatch.setenv("DISPLAY", screen)
    monkeypatch.setattr(progress_display, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress_display, "ProgressWindow", ClickedOnceThereIsAPlan)
    book = excel.open(write_workbook(paper_case(40, 1, 1.05), tmp_path / "book.xlsx"))
    for setting in (["Stop at gap", 0], ["Time limit", 200]):
        book.cells["Settings"].append(setting)
    press("Solve", book)
    ((visible, shown, cost),) = seen
    assert visible and shown == f"{cost:,.0f}" and excel.statuses == []
    assert {row[0]: row[1] for row in book.cells["Plan Summary"].values}["Why it stopped"] == "Stopped"


def test_without_a_window_the_status_bar_serves(excel, press, tmp_path, monkeypatch):
    for toolkit in ("tkinter", "staffplan.excel.windows_dialog"):
        monkeypatch.setitem(sys.modules, toolkit, None)
    monkeypatch.setattr(progress_display, "QUIET_SECONDS", 0)
    press("Solve", excel.open(save(small_book(), tmp_path / "book.xlsx")))
    assert "bound" in excel.statuses[0] and excel.statuses[-1] is False
