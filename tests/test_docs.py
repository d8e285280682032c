import re
import shlex

import pytest

from staffplan.workbook_templates.reference import markdown
from tests.support.tools import ROOT, staffplan

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_sheet_reference_is_current():
    assert (ROOT / "docs" / "sheets.md").read_text(encoding="utf-8") == markdown()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / (target or page.name)
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


@pytest.mark.parametrize(
    ("page", "written"),
    [
        ("first-plan.md", ["garden.plan.xlsx", "looser.xlsx", "ours.xlsx"]),
        ("monthly-routine.md", ["hotel-2029.xlsx", "statements/Cook 01.xlsx", "statements/Cook 01.ics"]),
        (
            "commands.md",
            [
                "bargaining.plan.xlsx",
                "plans/office.plan.xlsx",
                "plans/shop.plan.xlsx",
                "plans/staffplan-summary.xlsx",
            ],
        ),
    ],
)
@pytest.mark.slow
def test_the_documented_commands_run(page, written, tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)
    for line in "".join(blocks).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        run = staffplan(*arguments, cwd=tmp_path)
        assert (program, run.returncode) == ("staffplan", 0), run.stdout + run.stderr
    assert [name for name in written if not (tmp_path / name).exists()] == []
