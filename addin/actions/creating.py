"""`new`: a template or an example."""

from pathlib import Path

from staffplan.solver_core import words
from staffplan.workbook_templates.models.register import EXAMPLES, WORKBOOKS
from staffplan.workbook_templates.ooxml.graft import without_selection
from staffplan.workbook_templates.schema.errors import refusal
from staffplan.workbook_templates.sheets.template import template
from staffplan.workbook_templates.writing.files import check_writable, replacing
from staffplan.workbook_templates.writing.render import render

from .books import check_suffix


def new_workbook(model: str, path: Path, filled: bool) -> None:
    """With `filled`, `model` may also name one of a model's further examples."""
    known = EXAMPLES if filled else WORKBOOKS
    if model not in known:
        choices = words.listing(list(known), most=20, last="or")
        raise refusal(f'There is no model "{model}". {words.suggestion(model, known, f"Choose {choices}.")}')
    example = known[model].examples[model]() if filled else known[model].skeleton
    check_suffix(path, ".xlsx")
    check_writable(path)
    if path.exists():
        raise refusal(f"{path} already exists. Choose another name, or delete it first.")
    with replacing(path) as file:
        without_selection(render(template(known[model], example)), file)
