"""Run the built add-in's VBA in an interpreter, as far as the command that it launches."""

import re
import zipfile
from dataclasses import dataclass, field

from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import UNRESOLVED, HostBridge, Interpreter
from pyopenvba.interpreter._values import NOTHING


class Thing(VBAObject):
    """An Excel object with these members and no others."""

    def __init__(self, type_name="Object", **members):
        self.vba_type_name, self._members = (
            type_name,
            {name.lower(): value for name, value in members.items()},
        )

    def vba_get(self, name, args=(), named=None):
        member = self._members[name.lower()]
        return member(*args) if callable(member) else member

    def vba_set(self, name, value, *_, **__):
        self._members[name.lower()] = value

    def vba_iterate(self):
        return iter(())


@dataclass
class Launch:
    """`line` is all that reaches the shell."""

    line: str = ""
    interpreter: str = ""
    code: str = ""
    arguments: list = field(default_factory=list)
    messages: list = field(default_factory=list)


def ribbon_buttons(addin):
    ribbon = etree.fromstring(zipfile.ZipFile(addin).read("customUI/customUI14.xml"))
    return {button.get("label"): button for button in ribbon.iter("{*}button")}


def compiled(source, system):
    """The compiler's constants are 1, not True, and Not inverts each bit. So `Not Mac` is never 0."""
    source = re.sub(r"(?m)^( *#[^'\n]*)'.*$", r"\1", source)
    source = re.sub(r"(?m)^( *#.*)\bNot (Mac|Win32|Win64|VBA7)\b", r"\1True", source)
    return strip_directives(source, constants={"Mac": int(system == "macOS")})


def in_code_page(text):
    """VBA's own statements for files and the environment know only the system's code page."""
    return text.encode("cp1252", "replace").decode("cp1252")


def click(
    addin, label, system, book_name, interpreter_exists=True, typed="3", blocked=False, profile="C:\\Users\\A"
):
    """The clicked workbook offers its name alone: touching its sheets or its path fails the test.

    `blocked` is Defender's rule against programs that Office starts.
    """
    launch = Launch()

    def run_on_windows(line, *_):
        if blocked:
            raise VBARuntimeError(70, "Permission denied")
        found = re.fullmatch(
            r'cmd\.exe /C C: & cd "[^"]*" & "([^"]+)" -B -c "(.*)"  (--wb=.*) 2> "[^"]*" ', line
        )
        launch.line, launch.interpreter, launch.code = line, found[1], found[2].replace('\\"', '"')
        launch.arguments = [text.replace('"', "") for text in re.findall(r'--\w+=(?:"[^"]*"|\S+)', found[3])]
        return 0

    def run_on_macos(script, handler, line):
        paths, launch.interpreter, code, name, application, _ = line.split("|")
        launch.line, launch.arguments = line, [f"--wb={name}", "--from_xl=1", f"--app={application}"]
        launch.code = f"import xlwings.utils;xlwings.utils.prepare_sys_path('{paths}');{code}"
        return "0"

    def add_workbook():
        objects["activeworkbook"] = Thing("Workbook", Name="Book1")

    def attributes(_, arguments, __):
        if not interpreter_exists or in_code_page(arguments[0]) != arguments[0]:
            raise VBARuntimeError(53, "File not found")
        return 0

    temporary = f"{profile}\\Temp"
    programs = {
        "WScript.Shell": Thing(Run=run_on_windows),
        # A disk need not keep short names.
        "Scripting.FileSystemObject": Thing(
            FileExists=lambda _: interpreter_exists, GetSpecialFolder=lambda _: Thing(ShortPath=temporary)
        ),
    }
    folder = f"{profile}\\XLSTART\\" if system == "Windows" else "/Startup/"
    objects = {
        "activeworkbook": NOTHING if book_name is None else Thing("Workbook", Name=book_name),
        "thisworkbook": Thing(
            "Workbook", Name="staffplan.xlam", FullName=f"{folder}staffplan.xlam", Worksheets=Thing()
        ),
        "application": Thing(Name="Microsoft Excel", Path="/Excel.app", Hwnd=7, Version="16.0"),
        "workbooks": Thing(Add=add_workbook),
    }

    class Host(HostBridge):
        def global_object(self, name):
            return objects.get(name, UNRESOLVED)

        def create(self, name):
            return programs.get(name, UNRESOLVED) if system == "Windows" else UNRESOLVED

    vba = Interpreter(Host())
    vba._intrinsics = vba._intrinsics | {
        "environ": lambda *_: in_code_page(temporary),
        "dir": lambda *_: "",  # the sandbox on macOS hides what lies outside it
        "inputbox": lambda *_: typed,
        "getattr": attributes,
        "macscript": lambda _, arguments, __: re.search(r'"(.*)"', arguments[0])[1],
        "applescripttask": lambda _, arguments, __: run_on_macos(*arguments),
    }
    with ExcelFile(addin) as book:
        for name in ("Staffplan", "xlwings"):
            source = compiled(book.get_module(name), system)
            # The interpreter has no files, and these only tidy and read xlwings' log.
            source = re.sub(r"(?m)^ *(Kill LOG_FILE|Log = ReadFile\(LOG_FILE\))\s*$", "", source)
            vba.add_module(source, name=name)
    button = ribbon_buttons(addin)[label]
    vba.run(button.get("onAction"), [Thing(Tag=button.get("tag", ""))])
    launch.messages = [dialog[1] for dialog in vba.dialogs]
    return launch
