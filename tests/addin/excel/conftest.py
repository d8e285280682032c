import sys

import pytest
import xlwings

from staffplan import InputError
from staffplan.excel import progress_display, xlam
from tests.support.excel import vba
from tests.support.excel.document import ExcelError
from tests.support.excel.engine import Excel

INTERPRETERS = {"Windows": "C:\\Users\\Jürgen & 李\\python.exe", "macOS": "/opt/python"}


@pytest.fixture(params=INTERPRETERS)
def system(request):
    return request.param


@pytest.fixture(scope="session")
def addins(tmp_path_factory):
    paths = {system: tmp_path_factory.mktemp("addin") / "staffplan.xlam" for system in INTERPRETERS}
    for system, path in paths.items():
        xlam.build(path, INTERPRETERS[system])
    return paths


@pytest.fixture
def interpreter(system):
    return INTERPRETERS[system]


@pytest.fixture
def excel(system, monkeypatch):
    excel = Excel(system)
    settings = dict(excel.settings)
    monkeypatch.setattr(xlwings.engines, "active", xlwings.Engine(excel.engine))
    excel.stand_in(monkeypatch)
    monkeypatch.setattr(progress_display, "QUIET_SECONDS", 1e9)
    yield excel
    assert excel.settings == settings
    assert not any(document.name.startswith("staffplan-") for document in excel.documents)


@pytest.fixture
def press(addins, excel, monkeypatch, caplog):
    """Click a ribbon button, and run the command that its VBA launches."""

    def press(label, document, **options):
        launch = vba.click(addins[excel.system], label, excel.system, document.name, **options)
        monkeypatch.setattr(sys, "argv", ["-c", *launch.arguments])
        import_path = list(sys.path)
        exec(launch.code, {})
        # Only Excel's own refusals may be taken for protection.
        assert {record.exc_info[0] for record in caplog.records} <= {ExcelError, InputError}
        assert [entry for entry in sys.path if entry] == [entry for entry in import_path if entry]

    return press
