import io
import json
import os
import subprocess
import sys
import time

import psutil
import pytest

from benchmarks.annual_hours_cases import paper_case, write_workbook
from staffplan.actions.job import Job
from staffplan.batch.running import Batch
from tests.support.books import model_book, save, small_book, summary, table
from tests.support.tools import command_line, staffplan, validator_errors


@pytest.fixture
def inputs(tmp_path):
    (tmp_path / "in" / "north").mkdir(parents=True)
    save(small_book(), tmp_path / "in" / "a.xlsx")
    save(model_book("contracts"), tmp_path / "in" / "north" / "a.xlsx")
    return tmp_path / "in"


def batch(*arguments):
    run = staffplan("batch", *arguments, "--json")
    return run.returncode, json.loads(run.stdout)


def wait_for(found):
    for _ in range(1200):
        if result := found():
            return result
        time.sleep(0.05)
    raise TimeoutError


@pytest.mark.slow
def test_the_tree_is_mirrored_and_a_rerun_does_only_what_is_left(inputs):
    output = inputs / "plans"
    save(small_book(), inputs / "b.xlsx", Staff_C2=900)
    for name in ("c.xlsx", "~$a.xlsx", "a.plan.xlsx", "notes.txt"):
        (inputs / name).write_text("no workbook")
    code, answers = batch(inputs, "-o", output)
    assert (code, [answer["status"] for answer in answers]) == (
        3,
        ["optimal", "infeasible", "invalid", "optimal"],
    )
    assert summary(output / "north" / "a.plan.xlsx")["Total cost"] == 560
    headings, *rows = table(output / "staffplan-summary.xlsx", "Batch", "File")
    assert headings == ["File", "Model", "Status", "Cost", "Gap", "Seconds", "First problem"]
    assert (
        rows[0][:5] == [str(inputs / "a.xlsx"), "annual-hours", "optimal", 150, 0]
        and "Staff!C2" in rows[1][6]
    )
    assert validator_errors(output / "staffplan-summary.xlsx") == set()

    save(small_book(), inputs / "b.xlsx")
    (inputs / "c.xlsx").unlink()
    with (output / ".staffplan-batch.jsonl").open("a") as journal:
        journal.write('["cut short by a ki')
    (output / "a.plan.xlsx").unlink()
    code, answers = batch(inputs, "-o", output)
    assert (code, [answer["skipped"] for answer in answers]) == (0, [False, False, True])
    save(small_book(), inputs / "a.xlsx", Tasks_B2=20)
    assert [(a["objective"], a["skipped"]) for a in batch(inputs, "-o", output)[1]] == [
        (300, False),
        (150, True),
        (560, True),
    ]


def test_the_old_plan_of_a_workbook_gone_bad_is_kept_and_named(tmp_path):
    old = tmp_path / "a.plan.xlsx"
    old.write_text("the last plan")
    books = [save(small_book(), tmp_path / name, Staff_C2=-1) for name in ("a.xlsx", "b.xlsx")]
    run = Batch(books, tmp_path, Job(), 60, io.StringIO())
    bad, new = (entry.answer for entry in run.solve(1, None))
    said = "a.plan.xlsx is from an earlier run"
    assert bad["output"] is None and said in bad["warnings"][0]["message"] and new["warnings"] == []
    assert said in table(tmp_path / "staffplan-summary.xlsx", "Batch", "File")[1][-1]
    assert "1 still has an old plan" in run.verdict and old.read_text() == "the last plan"


@pytest.mark.slow
def test_files_of_one_name_do_not_overwrite_each_other(inputs, tmp_path):
    code, answers = batch(
        inputs / "a.xlsx", inputs / "north" / "a.xlsx", inputs / "gone.xlsx", "-o", tmp_path / "out"
    )
    assert code == 2 and [summary(answer["output"])["Total cost"] for answer in answers[:2]] == [150, 560]


@pytest.mark.skipif(sys.platform == "win32", reason="suspends a process")
@pytest.mark.parametrize(
    ("mishap", "code", "text"), [("kill", 1, "crashed"), ("suspend", 4, "Nothing happened")]
)
@pytest.mark.slow
def test_a_crash_or_a_hang_costs_one_workbook(inputs, tmp_path, mishap, code, text):
    write_workbook(paper_case(40, 1, 1.05), inputs / "0.xlsx")
    options = ["--jobs", 1, "--timeout", 5, "--set", "Stop at gap=0", "--json"]
    with psutil.Popen(
        command_line("batch", inputs, "-o", tmp_path / "out", *options), stdout=subprocess.PIPE
    ) as process:
        getattr(wait_for(process.children)[0], mishap)()
        first, *others = json.loads(process.communicate()[0])
    assert process.returncode == code and text in first["problems"][0]["message"]
    assert [answer["objective"] for answer in others] == [150, 560]


@pytest.mark.slow
def test_a_cluster_finishes_though_a_worker_is_killed(inputs, tmp_path):
    for number in range(6):
        save(small_book(), inputs / f"b{number}.xlsx", Tasks_B2=number + 1)
    save(
        small_book() | {"Scenarios": [["Scenario", "Sheet", "Row", "Value"], ["Dear", "Tasks", "All", 20]]},
        tmp_path / "what-if.xlsx",
    )
    (tmp_path / "elsewhere").mkdir()
    options = {
        "cwd": tmp_path / "elsewhere",
        "stderr": subprocess.DEVNULL,
        "env": os.environ | {"TMPDIR": str(tmp_path / "elsewhere")},
    }
    local, record = (
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
        tmp_path / "scheduler.json",
    )
    cluster = [
        psutil.Popen(
            [
                sys.executable,
                "-m",
                "distributed.cli.dask_scheduler",
                *local,
                "--port",
                "0",
                "--scheduler-file",
                record,
            ],
            **options,
        )
    ]
    try:
        address = json.loads(wait_for(lambda: record.exists() and record.read_text()))["address"]
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            *local,
            "--no-nanny",
            "--nthreads",
            "1",
        ]
        cluster += [psutil.Popen(worker, **options) for _ in range(2)]
        command = command_line("batch", "in", "-o", "out", "--scheduler", address, "--json")
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as process:
            wait_for(lambda: next((member for member in cluster[1:] if member.children()), None)).kill()
            answers = json.loads(process.communicate()[0])
        costs = [summary(tmp_path / answer["output"])["Total cost"] for answer in answers]
        assert (process.returncode, costs) == (0, [150, 15, 30, 45, 60, 75, 90, 560])
        compared = staffplan("compare", tmp_path / "what-if.xlsx", "--scheduler", address, "--json")
        assert [row["objective"] for row in json.loads(compared.stdout)["scenarios"]] == [150, 300]
    finally:
        for member in cluster:
            if member.poll() is None:
                member.kill()
            member.wait()
