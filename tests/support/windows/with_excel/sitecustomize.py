"""Gives a button's Python the stand-in for Excel, with no change to its command line."""

import atexit
import json
import os
import sys
from pathlib import Path

if "--from_xl=1" in sys.orig_argv:
    sys.path.append(str(Path(__file__).parents[4]))
    record = {"started": []}

    @sys.addaudithook
    def note_programs(event, details):
        if event == "subprocess.Popen":
            record["started"].append(details[1])
            if details[1].startswith("task"):
                raise PermissionError("No test may look for a real Excel, or end one.")

    # The first to be registered runs last, so it sees what other hooks start.
    atexit.register(lambda: Path(os.environ["CLICK_RECORD"]).write_text(json.dumps(record)))
    if book := os.environ.get("CLICKED_BOOK"):
        import xlwings

        from tests.support.excel.engine import Excel

        excel = Excel("Windows")
        xlwings.engines.active = xlwings.Engine(excel.engine)
        xlwings._xlwindows.App = excel.behind_window
        excel.open(book).saved_at = book

        @atexit.register
        def note_what_excel_shows():
            cells = excel.documents[-1].cells
            summary = cells["Plan Summary"].values if "Plan Summary" in cells else []
            record.update(
                alerts=excel.alerts,
                statuses=excel.statuses,
                books=[document.name for document in excel.documents],
                sheets=cells.sheetnames,
                summary={str(row[0]): str(row[1]) for row in summary},
            )
    else:
        import staffplan.excel

        staffplan.excel.press = lambda *arguments: record.update(pressed=arguments)
