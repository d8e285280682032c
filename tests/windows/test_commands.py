"""The command line among Windows' names, locks, consoles and processes."""

import json
import subprocess

import pytest

from tests.support.books import summary
from tests.support.tools import command_line, staffplan
from tests.support.windows.processes import descendants, have_ended
from tests.support.windows.programs import (
    AWKWARD,
    PATIENCE,
    held,
    press_ctrl_c,
    quick_book,
    read_until,
    slow_book,
    started,
    wait_for,
)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / AWKWARD).mkdir()
    return tmp_path / AWKWARD


def test_solve_and_replan_with_awkward_names(folder):
    book = quick_book(folder / f"{AWKWARD}.xlsx")
    plan = folder / f"{AWKWARD}.plan.xlsx"
    assert json.loads(staffplan("solve", book, "--json").stdout)["output"] == str(plan)
    # In words, to a pipe whose code page lacks some of the letters.
    run = staffplan("replan", plan.name, "--from", 3, cwd=folder)
    assert run.returncode == 0 and "no changes" in run.stdout and "R&D 100% (Müller)" in run.stdout
    assert summary(plan)["Total cost"] == 150 and set(folder.iterdir()) == {book, plan}


def test_batch_with_awkward_names_and_a_locked_plan(folder):
    (folder / "in" / AWKWARD).mkdir(parents=True)
    for name in ("a.xlsx", f"{AWKWARD}/李.xlsx"):
        quick_book(folder / "in" / name)
    command = ["batch", folder / "in", "-o", folder / "out", "--json"]
    assert [answer["objective"] for answer in json.loads(staffplan(*command).stdout)] == [150, 150]
    assert summary(folder / "out" / AWKWARD / "李.plan.xlsx")["Total cost"] == 150
    quick_book(folder / "in" / "a.xlsx", Tasks_B2=20)
    with held(folder / "out" / "a.plan.xlsx"):
        locked, other = json.loads(staffplan(*command).stdout)
    assert other["skipped"] and "a.plan.xlsx" in str(locked["problems"] + locked["warnings"])
    assert summary(folder / "out" / "a.plan.xlsx")["Total cost"] == 150


def test_a_workbook_that_excel_has_open_is_read(folder):
    with held(book := quick_book(folder / "a.xlsx")):
        assert staffplan("solve", book).returncode == 0


def test_ctrl_c_keeps_the_best_plan_though_its_file_was_opened_meanwhile(folder):
    (plan := folder / "a.plan.xlsx").write_text("the last plan")
    with started(command_line("solve", slow_book(folder / "a.xlsx"), "--json")) as process:
        read_until(process, ": cost")
        searches = descendants(process)
        with held(plan):
            press_ctrl_c(process)
            answer = json.loads(process.communicate(timeout=PATIENCE)[0].splitlines()[-1])
    assert process.returncode == 0 and plan.read_text() == "the last plan"
    assert summary(answer["output"])["Why it stopped"] == "Stopped" and "a.plan.xlsx" in str(
        answer["warnings"]
    )
    assert searches and have_ended(searches) and not list(folder.glob("*.tmp"))


def test_a_killed_solve_leaves_no_process_and_no_file(folder):
    with started(command_line("solve", book := slow_book(folder / "a.xlsx"))) as process:
        read_until(process, ": cost")
        (search,) = descendants(process)
        process.kill()
        wait_for(lambda: have_ended([search]))
    assert list(folder.iterdir()) == [book]


@pytest.mark.parametrize("ending", [press_ctrl_c, subprocess.Popen.kill])
def test_a_batch_that_is_ended_leaves_no_process_and_goes_on_later(folder, ending):
    books = [quick_book(folder / "a.xlsx"), slow_book(folder / "b.xlsx")]
    command = ["batch", *books, "-o", folder / "out", "--jobs", 1, "--json"]
    with started(command_line(*command)) as process:
        read_until(process, "a.xlsx")
        family = wait_for(lambda: len(found := descendants(process)) == 2 and found)
        ending(process)
        assert process.wait(PATIENCE) == (4 if ending is press_ctrl_c else 1)
        wait_for(lambda: have_ended(family))
    quick_book(books[1])
    assert [answer["skipped"] for answer in json.loads(staffplan(*command).stdout)] == [True, False]
