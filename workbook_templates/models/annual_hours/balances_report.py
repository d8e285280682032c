"""Plan Balances and Plan Owed, their chart, and what Plan Summary says of them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.basics import Floats, Label
from staffplan.solver_core.models.annual_hours.plan import AnnualHoursPlan
from staffplan.solver_core.models.weekly.attendance import pro_rata
from staffplan.workbook_templates.sheets import look
from staffplan.workbook_templates.sheets.charts import Block, Figures, charted
from staffplan.workbook_templates.sheets.description import Chart, Series, Sheet

from ..weekly.calendar_report import holidays_owed, still_owed

BALANCES, OWED = "Plan Balances", "Plan Owed"
_FIGURES = Figures(
    "Plan Monthly", "Month by month", "The figures behind the chart of balances, in hours.", "Month"
)
SHEETS = {
    BALANCES: "For each worker and month: hours owed, worked and credited, the balance, and leave.",
    OWED: "Each worker's sum for the year, where absence, a balance or part of a year changes it.",
    _FIGURES.sheet: "The figures behind the chart of balances.",
}
_MONTH = "mmm yyyy"
# A balance of more than this many of the worker's average weeks is far ahead or behind.
_FAR = 2.5
_MOST_NAMED = 5


def sheets(plan: AnnualHoursPlan, numeric_names: Mapping[str, object]) -> tuple[list[Sheet], list[Chart]]:
    figures, charts = _chart(plan)
    owed = [] if plan.dues.is_plain else [_owed_sheet(plan, numeric_names)]
    return [_balances_sheet(plan, numeric_names), *owed, figures], charts


def _balances_sheet(plan: AnnualHoursPlan, numeric_names: Mapping[str, object]) -> Sheet:
    table = plan.balances.table()
    months = [month.label for month in plan.balances.months]
    styles = [look.TEXT, look.label_style(months, day=_MONTH), *[look.figure(look.HOURS, indent=2)] * 7]
    note = (
        "Hours, and leave in days. The balance is at the month's end: above 0 is ahead. "
        "A week belongs to the month in which it begins."
    )
    rows = look.as_typed(table, [0], numeric_names)
    sheet = look.table_sheet(BALANCES, "Balances", note, table.columns, rows, styles)
    place = list(table.columns).index("Balance")
    marked = [*styles[:place], replace(styles[place], fill=look.CAUTION), *styles[place + 1 :]]
    for row in np.flatnonzero(np.abs(_drift(plan)) > _FAR):
        sheet.lines[look.HEADER_ROW + 1 + row].styles = marked
    sheet.landscape = True
    return sheet


def _drift(plan: AnnualHoursPlan) -> Floats:
    """Each balance, in the worker's average weeks."""
    weeks = plan.dues.average_week[:, None]
    running = plan.balances.running
    return np.asarray(np.divide(running, weeks, out=np.zeros(running.shape), where=weeks > 0))


def _chart(plan: AnnualHoursPlan) -> tuple[Sheet, list[Chart]]:
    balances = plan.balances
    employed = plan.dues.attendance.employed
    on_staff = np.stack([employed[:, month.weeks].any(axis=1) for month in balances.months], axis=1)
    running = np.ma.array(balances.running, mask=~on_staff)
    block = Block(
        "Balances at the end of each month",
        "",
        ("Furthest ahead", "Furthest behind"),
        [Series("column", look.ORANGE), Series("line", look.BLUE)],
        np.ma.stack([running.max(axis=0), -running.min(axis=0)], axis=1).filled(np.nan),
        "Hours ahead",
    )
    return charted(_FIGURES, [_spoken(month.label) for month in balances.months], [block], look.HOURS)


def _spoken(month: Label) -> str:
    return f"{month:%b %Y}" if isinstance(month, date) else str(month)


def _owed_sheet(plan: AnnualHoursPlan, numeric_names: Mapping[str, object]) -> Sheet:
    problem = plan.problem
    workers = problem.workers
    dues = plan.dues
    attendance = dues.attendance
    days = attendance.calendar.days_a_week
    credited = plan.balances.credited.sum(axis=1)
    still = holidays_owed(workers, dues.rooms, plan.holidays)
    columns: list[tuple[str, str, Floats | list[float]]] = [
        ("Days employed", look.WHOLE, attendance.employed.sum(axis=1) * days),
        ("Part of the year", look.PERCENT, attendance.part_of_year),
        ("Annual hours", look.HOURS, [worker.annual_hours for worker in workers]),
        ("Owed", look.HOURS, dues.owed),
        ("Opening balance", look.HOURS, dues.opening),
        ("Days credited", look.WHOLE, attendance.credited.sum(axis=1) * days),
        ("Average week", look.HOURS, dues.average_week),
        ("Credited", look.HOURS, credited),
        ("To work", look.HOURS, np.maximum(dues.owed - dues.opening - credited, 0)),
        ("Worked or planned", look.HOURS, plan.hours.sum(axis=1)),
        ("Overtime", look.HOURS, plan.balances.paid),
        ("Balance left", look.HOURS, plan.balances.carried),
        ("Overtime allowed", look.HOURS, most_overtime(plan)),
        *_weeks_allowed(plan),
        ("Holiday weeks", look.WHOLE, plan.on_holiday.sum(axis=1) * 1.0),
        ("Holiday weeks still owed", look.HOURS, [sum(own.values()) for own in still]),
        ("Leave days due", look.HOURS, dues.leave_days),
    ]
    figures = np.column_stack([values for _, _, values in columns]).round(4) + 0.0
    rows = [
        [numeric_names.get(worker.name, worker.name), *(None if np.isnan(value) else value for value in own)]
        for worker, own in zip(workers, figures.tolist(), strict=True)
    ]
    note = (
        f"Owed = Annual hours × Days employed ÷ {days * len(problem.weeks)} working days.  "
        "To work = Owed − Opening balance − Credited.  Balance left is after the overtime is paid."
    )
    styles = [look.TEXT, *(look.figure(number_format) for _, number_format, _ in columns)]
    sheet = look.table_sheet(OWED, "Hours owed", note, ["Worker", *(own[0] for own in columns)], rows, styles)
    sheet.widths = [sheet.widths[0], *[10.5] * len(columns)]
    sheet.lines[look.HEADER_ROW].height = 3 * look.LINE_HEIGHT + 3
    sheet.frozen, sheet.filtered, sheet.landscape = (look.HEADER_ROW + 1, 1), None, True
    return sheet


def _weeks_allowed(plan: AnnualHoursPlan) -> Iterator[tuple[str, str, list[float]]]:
    rules = plan.problem.rules
    attendance = plan.dues.attendance
    if rules.strong_week_hours is not None and (most := rules.max_strong_weeks) is not None:
        yield "Max strong weeks", look.WHOLE, [pro_rata(most, part) for part in attendance.part_of_year]
    if rules.weak_week_hours is not None and (least := rules.min_weak_weeks) is not None:
        parts = attendance.part_of_year - attendance.credited.mean(axis=1) * (
            not rules.holidays_count_as_weak
        )
        yield "Min weak weeks", look.WHOLE, [pro_rata(least, part) for part in parts]


def most_overtime(plan: AnnualHoursPlan) -> Floats:
    rules = plan.problem.rules
    shares = [
        rules.overtime_share_1 * (worker.overtime_cost_1 is not None)
        + rules.overtime_share_2 * (worker.overtime_cost_2 is not None)
        for worker in plan.problem.workers
    ]
    limit = np.inf if rules.max_overtime_hours is None else rules.max_overtime_hours
    return np.asarray(np.minimum(plan.dues.owed * shares, limit))


def watch(plan: AnnualHoursPlan) -> Iterator[str]:
    problem = plan.problem
    if not plan.dues.is_plain:
        owed = holidays_owed(problem.workers, plan.dues.rooms, plan.holidays)
        yield from still_owed(problem.workers, owed, "It adds no hours to work, which are net of holidays.")
    yield from _settlements(plan)
    yield from _far_from_level(plan)
    left = plan.balances.leave_left[:, -1]
    for chosen, wording in (
        (left <= -0.5, "More leave is booked and planned than Leave days allow"),
        (left >= 0.5, "Leave days that are neither booked nor planned"),
    ):
        if entries := [
            f"{problem.workers[worker].name} {words.number(round(abs(left[worker]), 1))}"
            for worker in sorted(np.flatnonzero(chosen).tolist(), key=lambda worker: -abs(left[worker]))
        ]:
            yield f"{wording}, in days: {words.listing(entries, _MOST_NAMED)}. See {BALANCES}."
    is_unplanned = problem.absence_counts_as == "planned" and not problem.credited_hours
    if is_unplanned and plan.dues.credited.any():
        yield "No earlier plan had hours for the days of absence, so they earn the average working week."


def _settlements(plan: AnnualHoursPlan) -> Iterator[str]:
    """Each leaver's closing balance, and any other that credit or last year leaves above what is owed."""
    balances = plan.balances
    calendar = plan.dues.attendance.calendar
    leavers, ahead = [], []
    for index, worker in enumerate(plan.problem.workers):
        closing, paid = (round(float(own[index]), 1) for own in (balances.closing, balances.paid))
        if worker.end is not None and calendar.week_of(worker.end) is not None:
            state = f"{words.number(abs(closing))} hours {'ahead' if closing > 0 else 'behind'}"
            state += f", {'all' if paid == closing else words.number(paid)} of it overtime" * bool(paid)
            leavers.append((-abs(closing), f"{worker.name} leaves {state if closing else 'level'}"))
        elif balances.carried[index] >= look.NOTICEABLE:
            ahead.append(f"{worker.name} {words.number(round(balances.carried[index], 1))}")
    if leavers:
        entries = [entry for _, entry in sorted(leavers, key=lambda leaver: leaver[0])]
        more = [f"and {len(entries) - 2 * _MOST_NAMED:,} more"] * (len(entries) > 2 * _MOST_NAMED)
        yield f"To settle with the last pay: {'; '.join(entries[: 2 * _MOST_NAMED] + more)}. See {OWED}."
    if ahead:
        yield (
            "Credit and the opening balance exceed the hours owed, which is no overtime and stays in the "
            f"balance: {words.listing(ahead, _MOST_NAMED)}."
        )


def _far_from_level(plan: AnnualHoursPlan) -> Iterator[str]:
    balances = plan.balances
    for sign, side, risk in ((1, "ahead", "be owed them"), (-1, "behind", "have been paid for them")):
        drift = sign * _drift(plan)
        entries = []
        for worker in np.argsort(-drift.max(axis=1), kind="stable")[: (drift.max(axis=1) > _FAR).sum()]:
            month = int(drift[worker].argmax())
            when = _spoken(balances.months[month].label).replace("Week", "week")
            entries.append(
                f"{balances.workers[worker]} ({abs(balances.running[worker, month]):,.0f} hours after {when})"
            )
        if entries:
            yield (
                f"Far {side}, by more than {_FAR:g} average weeks: {words.listing(entries, _MOST_NAMED)}. "
                f"Whoever leaves then will {risk}. See {BALANCES}."
            )
