"""A package named xlwings that has, of all it does on Windows, only the hook that it runs at exit."""

import ast

from staffplan.excel.xlam import xlwings_file


def xlwings_with_its_exit_hook(folder):
    """Put `folder` on the import path. Returns a file that appears where other Excels would be killed."""
    module = ast.parse(xlwings_file("_xlwindows.py").read_text(encoding="utf-8"))
    (hook,) = (node for node in module.body if ast.unparse(node).startswith("@atexit.register"))
    killed = folder / "killed"
    sources = {
        "__init__": "from . import _xlwindows\nengines = {'excel': type('Engine', (), {'name': 'excel'})}",
        "utils": "def prepare_sys_path(_): pass",
        "_xlwindows": f"import atexit, pathlib\nclass Apps: cleanup = pathlib.Path({str(killed)!r}).touch\n"
        + ast.unparse(hook),
    }
    (folder / "xlwings").mkdir()
    for name, source in sources.items():
        (folder / "xlwings" / f"{name}.py").write_text(source, encoding="utf-8")
    return killed
