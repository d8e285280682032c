"""What a killed run leaves behind is removed by the next, and nothing else is."""

import subprocess
import sys
import tempfile

import pytest

from staffplan.workbook_templates.writing.files import replacing

WRITERS = {
    "file": "with files.replacing(folder / 'plan.xlsx') as file: file.write(b'half'); wait()",
    "folder": "with temporary.temporary_folder() as own: (own / 'book.xlsx').touch(); wait()",
}
START = """
import pathlib, sys, tempfile
from staffplan.workbook_templates.writing import files, temporary
folder = pathlib.Path(sys.argv[1]); tempfile.tempdir = sys.argv[1]
wait = lambda: (print(flush=True), input())
"""


def names_after_a_write(folder):
    with replacing(folder / "other.xlsx"):
        pass
    return {path.name for path in folder.iterdir()} - {"other.xlsx"}


@pytest.mark.parametrize("kind", WRITERS)
def test_they_stay_while_their_run_lives_and_go_after_it_is_killed(tmp_path, kind):
    command = [sys.executable, "-c", START + WRITERS[kind], tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        owned = {path.name for path in tmp_path.iterdir()}
        assert owned and names_after_a_write(tmp_path) == owned
        writer.kill()
    assert names_after_a_write(tmp_path) == set()


def test_the_first_releases_go_and_what_only_looks_like_ours_stays(tmp_path):
    theirs = {".staffplan-my-notes.tmp", ".staffplan-0123abcd.tmp.bak", "a.tmp", ".staffplan-batch.lock"}
    for name in (*theirs, ".staffplan-0123abcd.tmp"):
        (tmp_path / name).touch()
    assert names_after_a_write(tmp_path) == theirs


def test_building_the_addin_clears_the_systems_temporary_folder(tmp_path, monkeypatch):
    from staffplan.excel import xlam

    (tmp_path / "temp" / ".staffplan-0123abcd.tmp").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    xlam.build(tmp_path / "a.xlam", sys.executable)
    assert not any((tmp_path / "temp").iterdir())
