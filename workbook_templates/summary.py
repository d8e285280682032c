"""Plan Summary: the verdict, the figures, what to watch and the charts."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from staffplan.solver_core import words
from staffplan.solver_core.result import Result

from . import look
from .layout import Column
from .sheets import Chart, Line, Sheet, Style
from .workbook_model import Inputs

SUMMARY = "Plan Summary"
# Kept free, so that a plan can be marked out of date without moving anything.
NOTICE_ROW = 2
_WIDTHS = (31, 16, 54)
_CHARTS_A_PAGE = 3


@dataclass(frozen=True)
class Figure:
    name: str
    value: object
    number_format: str = "General"
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`objective` is the figure that was minimised, and `spoken` puts a value of it into words."""

    scope: str
    verdict: str
    objective: Figure
    spoken: Callable[[float], str]
    # False where the objective is itself a percentage, and a percentage of it would only confuse.
    gap_matters: bool = True
    figures: Sequence[Figure]
    watch: Sequence[str]
    charts: Sequence[Chart]


def money(amount: float, currency: str) -> str:
    figure = f"{amount:,.0f}" if amount >= 1000 else words.number(amount)
    return f"{currency}{' ' * currency[-1:].isalpha()}{figure}"


def summary_sheet(inputs: Inputs, result: Result, summary: Summary) -> Sheet:
    settled = result.ending == "finished"
    banner = Style(bold=True, size=12, wrap=True, align="left", fill=look.GOOD if settled else look.CAUTION)
    verdict = look.paragraph(f"{summary.verdict} {_how_good(result, summary)}", _WIDTHS, banner)
    verdict.height = (verdict.height or 0) + 10
    sheet = Sheet(name=SUMMARY, widths=_WIDTHS, tab=look.NAVY, is_result=True)
    sheet.lines += [*look.title_lines(f"{inputs.kind.title} plan", summary.scope), verdict]
    sheet.lines[NOTICE_ROW] = Line([None], [Style(bold=True, size=12, colour=look.RED)], 18)
    _place_charts(sheet, summary.charts[:1])
    # What varies in length comes last, so that the figures keep their cells from one solve to the next.
    sheet.lines += [*look.section("The plan in figures", 3), _figure_line(summary.objective, bold=True)]
    sheet.lines += map(_figure_line, summary.figures)
    sheet.lines += [*look.section("How good it is", 3), *map(_figure_line, _proof(inputs, result, summary))]
    sheet.lines += look.section("What to watch", 3)
    watch = [*summary.watch, *inputs.remarks] or ["Nothing stands out."]
    sheet.lines += [look.paragraph(f"•  {item}", _WIDTHS) for item in watch]
    _place_charts(sheet, summary.charts[1:], on_new_pages=True)
    return sheet


def _place_charts(sheet: Sheet, charts: Sequence[Chart], on_new_pages: bool = False) -> None:
    for index, chart in enumerate(charts):
        if on_new_pages and index % _CHARTS_A_PAGE == 0:
            sheet.page_breaks.append(len(sheet.lines))
        sheet.charts.append(replace(chart, row=len(sheet.lines) + 1))
        sheet.lines += [
            Line(height=look.LINE_HEIGHT) for _ in range(math.ceil(chart.height / look.LINE_HEIGHT) + 1)
        ]


def why_it_stopped(inputs: Inputs, result: Result) -> str:
    match result.ending:
        case "interrupted":
            return "You stopped it. This is the best plan found by then."
        case "failed":
            return "The search met a fault. This is the best plan found before it."
        case "time limit":
            return (
                f"The {words.number(inputs.options.time_limit)} seconds allowed ran out. A longer Time "
                "limit may find a better plan or a closer proof."
            )
    if result.status == "optimal":
        return "No better plan is left to find."
    if (result.gap or 0) > (inputs.options.stop_at_gap or 0):
        return "The search ran its course: what is left to gain is tiny, or its set iterations are done."
    return (
        "The plan is within the "
        f"{words.number(100 * (inputs.options.stop_at_gap or 0))}% that Stop at "
        "gap asks for."
    )


def _how_good(result: Result, summary: Summary) -> str:
    assert result.gap is not None and result.objective is not None and result.bound is not None
    if result.status == "optimal":
        return "No plan can do better." if result.gap == 0 else "That is the best possible, to within 0.01%."
    share = f" ({words.number(math.ceil(1e4 * result.gap) / 100)}%)" * summary.gap_matters
    saving = summary.spoken(result.objective - result.bound)
    return f"A better plan, if there is one, would save at most {saving}{share}."


def _proof(inputs: Inputs, result: Result, summary: Summary) -> list[Figure]:
    endings = {
        "finished": "Finished",
        "time limit": "Time limit",
        "interrupted": "Stopped",
        "failed": "Fault",
    }
    return [
        Figure(
            "Lower bound",
            result.bound,
            summary.objective.number_format,
            "Proven: no plan under these rules can go lower.",
        ),
        Figure("Gap", result.gap, "0.00%", "The most that a better plan could save."),
        Figure("Why it stopped", endings[result.ending], remark=why_it_stopped(inputs, result)),
        Figure("Solve time", round(result.seconds, 1), '0.0" s"', f"Method: {inputs.options.method}."),
        Figure("Rules", "All kept", remark="Checked one by one against the plan on these sheets."),
    ]


def _figure_line(figure: Figure, bold: bool = False) -> Line:
    remark = replace(look.TEXT, colour=look.GREY, size=10, wrap=True, indent=1)
    styles = [replace(look.TEXT, bold=bold), replace(look.figure(figure.number_format), bold=bold), remark]
    return Line(
        [figure.name, figure.value, figure.remark],
        styles,
        look.wrapped_height(figure.remark, 1.1 * _WIDTHS[2]),
    )


def rules_left_off(inputs: Inputs, rules: Mapping[str, Sequence[Column]]) -> Iterator[str]:
    """A rule needs all of its figures."""
    for rule, figures in rules.items():
        blank = [figure.heading for figure in figures if inputs.settings.values[figure.field] is None]
        if 0 < len(blank) < len(figures):
            yield f"The {rule} is off, because nothing is entered for {words.listing(blank)}."


def headline(summary: Sheet) -> str:
    """The verdict on a Plan Summary."""
    return str(summary.lines[NOTICE_ROW + 1].values[0])
