"""Build staffplan.xlam from text: our VBA and ribbon, and xlwings' RunPython from the installed package."""

import io
import re
import zipfile
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from xml.sax.saxutils import quoteattr

from pyopenvba import ExcelFile, VBAModuleKind

from staffplan.workbook_templates.models.register import WORKBOOKS
from staffplan.workbook_templates.ooxml.package import Package
from staffplan.workbook_templates.schema.errors import refusal
from staffplan.workbook_templates.writing.files import check_writable, replacing
from staffplan.workbook_templates.writing.temporary import temporary_folder

_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_LINK = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
_CODE_LINE = re.compile(r'^    code = code & "(\{interpreter\}|[0-9A-F]+)"', re.MULTILINE)
_OURS_INSTEAD = re.compile(r"^Function (GetConfig|FileExistsOnWindows)\(.*?^End Function\n", re.M | re.S)
_WINDOWS_PRELUDE = r'import xlwings.utils;xlwings.utils.prepare_sys_path(\""" & PYTHONPATH & "\""); '
_DIGITS_A_LINE = 400  # VBA allows 1,023 characters


def build(output: Path, interpreter: str) -> None:
    if output.suffix.lower() != ".xlam":
        raise refusal(f"Excel would not load {output.name}. Give it the ending .xlam.")
    check_writable(output)
    with temporary_folder() as folder:
        bare = folder / "bare.xlam"
        with ExcelFile.create_new(bare) as book:
            project = book.vba_project()
            project.delete_module("Module1")
            for name, source in modules(interpreter).items():
                kind = VBAModuleKind.other if source.startswith("VERSION") else VBAModuleKind.standard
                project.add_module(name, source.replace("\n", "\r\n"), kind=kind)
            book.save()
        package = Package(zipfile.ZipFile(io.BytesIO(bare.read_bytes())))
    package.relate("", package.add(_RIBBON_PART, ribbon().encode(), None), _RIBBON_LINK)
    for author in package.edit("docProps/core.xml").iter("{*}creator", "{*}lastModifiedBy"):
        author.text = "Staffplan"
    with replacing(output) as file:
        package.save(file)


def modules(interpreter: str) -> dict[str, str]:
    code = interpreter.encode("utf-16-be").hex().upper()
    pieces = [code[start : start + _DIGITS_A_LINE] for start in range(0, len(code), _DIGITS_A_LINE)]
    ours = _CODE_LINE.sub(
        "\n".join(f'    code = code & "{piece}"' for piece in pieces), _text("Staffplan.bas")
    )
    return {
        "Staffplan": ours,
        "xlwings": _blind_to_workbooks(xlwings_file("xlwings_custom_addin.bas").read_text("latin-1")),
        "Dictionary": xlwings_file("addin/Dictionary.cls").read_text("latin-1"),
    }


def ribbon() -> str:
    return _text("ribbon.xml").replace("{models}", _new_menu()).replace("{sheets}", _add_menu())


def _new_menu() -> str:
    entries = []
    for index, (name, kind) in enumerate(WORKBOOKS.items()):
        entries.append(f'<menuSeparator id="StaffplanModel{index}" title={quoteattr(kind.title)}/>')
        forms = {f"template:{name}": "template"}
        forms |= {
            f"template:{name}:{key}": f"template for {own.law.title}"
            for key, own in kind.countries.items()
            if own.law
        }
        forms |= {f"example:{key}": f"{key.removeprefix(name)[1:]} example".strip() for key in kind.examples}
        entries += [
            f'<button id="StaffplanNew{index}_{place}" '
            f'label={quoteattr(f"{kind.title}: {form}")} tag="{action}" '
            f'onAction="StaffplanNew" supertip={quoteattr(kind.question)}/>'
            for place, (action, form) in enumerate(forms.items())
        ]
    return "\n".join(entries)


def _add_menu() -> str:
    entries = []
    for index, kind in enumerate(WORKBOOKS.values()):
        entries.append(f'<menuSeparator id="StaffplanSheets{index}" title={quoteattr(kind.title)}/>')
        entries += [
            f'<button id="StaffplanAdd{index}_{place}" label={quoteattr(sheet.name)} '
            f'tag="add:{sheet.name.replace(" ", "-")}" '
            f'onAction="StaffplanAdd" supertip={quoteattr(sheet.purpose)}/>'
            for place, sheet in enumerate(kind.input_sheets)
            if sheet.optional and sheet is not kind.layout.actuals
        ]
    return "\n".join(entries)


def inspect(path: Path) -> tuple[str, bool]:
    """The interpreter that an add-in runs, and whether it is what this version would build."""
    with ExcelFile(path) as book:
        found = {name: book.get_module(name).replace("\r\n", "\n") for name in ("Staffplan", "xlwings")}
    interpreter = bytes.fromhex("".join(_CODE_LINE.findall(found["Staffplan"]))).decode("utf-16-be")
    wanted = modules(interpreter)
    with zipfile.ZipFile(path) as archive:
        same_ribbon = archive.read(_RIBBON_PART) == ribbon().encode()
    return interpreter, same_ribbon and all(wanted[name].strip() in source for name, source in found.items())


def xlwings_file(name: str) -> Path:
    return Path(str(distribution("xlwings").locate_file(f"xlwings/{name}")))


def _blind_to_workbooks(source: str) -> str:
    """xlwings' module, with no way left to see the planner's workbook.

    As shipped, it takes the interpreter from that workbook's sheets or folder, adds the folder to the import
    path, runs sheets named *.py, and puts the workbook's name and path unescaped into a shell command.

    On Windows its prelude goes too. That arms the exit hook before we can disarm it, and puts the add-in's
    path where cmd.exe reads it as commands.
    """
    source, removed = _OURS_INSTEAD.subn("", source)
    sees_workbooks = re.search(r"\b(ActiveSheet|ActiveWindow|Workbooks)\b", source)
    if removed != 2 or _WINDOWS_PRELUDE not in source or sees_workbooks:
        raise refusal('This version of xlwings is not supported. Run: pip install "xlwings>=0.37.8,<0.38"')
    source = source.replace(_WINDOWS_PRELUDE, "")
    return source.replace("ActiveWorkbook", "ThisWorkbook").replace('"myaddin"', '"staffplan"')


def _text(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
