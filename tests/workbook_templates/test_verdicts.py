"""What Plan Summary and `check` say of a plan's figures."""

from dataclasses import replace

import openpyxl
import pytest

from staffplan import read_workbook, solve_workbook
from staffplan.actions.books import FileBook
from staffplan.actions.checking import check
from staffplan.actions.job import Job
from staffplan.actions.replanning import replan
from staffplan.solver_core.solving.driver import judged
from staffplan.workbook_templates.models.contracts.yardstick import in_wages
from staffplan.workbook_templates.reading.inputs import read_inputs
from staffplan.workbook_templates.sheets.summary import headline
from tests.support.books import model_book, save, summary, table
from tests.support.searching import search


def summary_of(sheets, folder, gap=0.0):
    """The Plan Summary of the best plan, had its bound been `gap` lower."""
    inputs = read_inputs(FileBook(save(sheets, folder / "book.xlsx")).open(to_write=False), {})
    plan = search(inputs.problem).plan
    result = judged(inputs.kind.model, plan, plan.objective - gap, "finished", 0)
    return inputs.kind.report(inputs, replace(result, seconds=1), plan)[0]


def firm(*staff):
    """Its posts cost 120,000: two that cut at 30,000, one that sews at 36,000, one that sells at 24,000."""
    return model_book("profiles") | {
        "Processes": [
            ["Process", "Group", "Wage"],
            ["Cut", "Cutting", 30000],
            ["Sew", "Sewing", 36000],
            ["Sell", "Office", 24000],
        ],
        "Workload": [["Process", 2026], ["Cut", 3200], ["Sew", 1600], ["Sell", 1600]],
        "Current staff": [["Jobholder", "Wage", "Annual hours", "Cut", "Sew", "Sell"], *staff],
    }


def test_the_bill_after_the_transition_has_each_persons_own_wage(tmp_path):
    book = firm(
        ["Above", 41000, None, "x"],
        ["Below", 29000, None, "x"],
        ["Seller", 25000, None, None, None, "x"],
        ["Half", 12000, 800, None, "x"],
    )
    output = tmp_path / "plan.xlsx"
    assert solve_workbook(save(book, tmp_path / "firm.xlsx"), output).objective == 120_000
    heading, *rows = table(output, "Plan Transition", "Jobholder")
    assert heading == ["Jobholder", "Action", "Post", "Hours", "Trains for", "Wage today", "Wage after"]
    assert [(row[1], *row[5:]) for row in rows] == [
        ("Stays", 41000, 41000),
        ("Stays", 29000, 29000),
        ("Stays", 25000, 25000),
        ("Stays", 12000, 12000),
        ("Hired", None, 18000),
    ]
    figures = summary(output)
    names = ["Total cost", "Cost today", "Cost after transition", "Saving"]
    assert [figures[name] for name in names] == [120_000, 107_000, 125_000, -18_000]
    assert any("pay 125,000 a year, 18,000 more than today" in text and "120,000" in text for text in figures)


def test_training_only_raises_wages_and_the_freed_are_not_paid(tmp_path):
    book = firm(
        ["Sewer", 36000, None, None, "x"],
        ["Seller", 24000, None, None, None, "x"],
        ["Keeps 50,000", 50000, None],
        ["Rises to 15,000", 10000, 800],
        ["Also rises", 10000, 800],
        ["Freed", 17000, 400],
    )
    assert "pay 140,000 a year, 7,000 less than today" in headline(summary_of(book, tmp_path))


@pytest.fixture
def one_bad_week():
    """Week 1 is a fifth short, which is a tenth of all the demand."""
    return {
        "Settings": [["Setting", "Value"], ["Model", "week-types"], ["Worst shortage weight", 0.9]],
        "Staff": [["Worker", "Category"], ["W1", "Cook"]],
        "Week types": [["Who", "Week type", "Hours", "Weeks"], ["All", "Normal", 40, 3]],
        "Efficiency": [["Category", "Kitchen"], ["Cook", 1]],
        "Demand": [["Week", "Kitchen"], [1, 50], [2, 25], [3, 25]],
    }


def test_a_week_types_gap_is_in_points_of_the_weighted_shortage(one_bad_week, tmp_path):
    assert headline(summary_of(one_bad_week, tmp_path, gap=0.03)).endswith(
        "Counting the worst week 90% and the average week 10%, it has a weighted shortage of 18.7%. "
        "A better plan, if there is one, would save at most 3.0 percentage points of weighted shortage. "
        "No plan's worst week is under 15.66% short: the difference is at most 2.2 hours of the 50 that "
        "Kitchen needs in week 1."
    )


@pytest.mark.parametrize(
    ("gap", "said"),
    [
        (1000, "(0.83%)."),
        (20_000, "That is less than the wage of any one jobholder in the plan."),
        (50_000, "That would pay at most 2.1 jobholders of the 4, at the plan's lowest wage."),
    ],
)
def test_a_large_gap_in_wages_is_told_in_jobholders(gap, said, tmp_path):
    assert said in headline(summary_of(firm(), tmp_path, gap)).partition("A better plan")[2]


@pytest.mark.parametrize(
    ("temporary_cost", "said"),
    [
        (20, "90 (45%). That would pay for at most 4.5 hours of temporary work, 5% of the 90 hours needed."),
        (None, "90 (30%). That would pay for at most 3 hours of overtime, 3.4% of the 90 hours needed."),
    ],
)
def test_a_large_gap_in_annual_hours_is_told_in_hours(temporary_cost, said, tmp_path):
    staff = ["Worker", "Category", "Annual hours", "Min weekly hours", "Max weekly hours", "Overtime cost 1"]
    sheets = {
        "Settings": [["Setting", "Value"], ["Model", "annual-hours"], ["Overtime share 1", 0.5]],
        "Staff": [staff, ["W1", "Cook", 80, 0, 50, 30]],
        "Tasks": [["Task", "Temporary cost"], ["Kitchen", temporary_cost]],
        "Efficiency": [["Category", "Kitchen"], ["Cook", 1]],
        "Demand": [["Week", "Kitchen"], [1, 50], [2, 40]],
    }
    assert said in headline(summary_of(sheets, tmp_path, gap=90))


def test_a_large_gap_in_contracts_is_told_in_wages(tmp_path):
    sheets = model_book("contracts")
    plan = search(read_workbook(save(sheets, tmp_path / "book.xlsx")).problem).plan
    wage = min(contract.wage for contract in plan.problem.contracts)
    assert "less than one temporary worker's wage for one period" in in_wages(plan, 0.99 * wage)
    assert "at most 1.3 periods of one temporary worker" in in_wages(plan, 1.21 * wage)


def test_check_calls_the_weighted_shortage_by_its_name(one_bad_week, tmp_path):
    solve_workbook(save(one_bad_week, tmp_path / "book.xlsx"), tmp_path / "plan.xlsx")
    message = check(FileBook(tmp_path / "plan.xlsx"), Job({})).message
    assert "comes to a weighted shortage of 18.7%; as optimised, a weighted shortage of 18.7%." in message


def test_editing_a_replans_past_voids_its_bound_and_is_no_false_proof(tmp_path):
    plan = tmp_path / "plan.xlsx"
    replanned = tmp_path / "replanned.xlsx"
    solve_workbook(save(model_book("contracts"), tmp_path / "book.xlsx"), plan)
    assert replan(FileBook(plan, replanned), Job({}), "4").result.bound == pytest.approx(560, abs=0.1)
    book = openpyxl.load_workbook(replanned)
    first_hire = next(row for row in book["Plan Hiring"] if row[1].value == "Chair")
    first_hire[4].value = 0
    book.save(replanned)
    result = check(FileBook(replanned), Job({})).result
    assert (result.objective, result.bound, result.ending) == (310, 0, "finished")


def test_stock_above_the_limit_is_pointed_out(tmp_path):
    products = [["Product", "Holding cost", "Stock limit", "Opening stock"], ["Chair", 6, 15, 70]]
    sheet = summary_of(model_book("contracts") | {"Products": products}, tmp_path)
    assert any("Stock is above the limit for Chair" in str(line.values) for line in sheet.lines)
