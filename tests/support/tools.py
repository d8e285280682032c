"""Outside programs and files. A test skips without them, except for the programs in CI."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def program(name):
    if found := shutil.which(name):
        return found
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


def shared(pattern):
    return sorted(SHARED.glob(pattern))


def validator_errors(path):
    run = subprocess.run([program("ooxml-validator"), path], capture_output=True, text=True)
    return {(error["path"], error["description"]) for error in json.loads(run.stdout)["errors"]}


def new_validator_errors(path, original):
    return (found := validator_errors(path)) and found - validator_errors(original)


def recalculated(path, suffix="xlsx"):
    """The workbook as LibreOffice saves it."""
    folder = path.parent / "recalculated"
    command = [program("soffice"), "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{suffix}"


def command_line(*arguments):
    return [sys.executable, "-m", "staffplan", *map(str, arguments)]


def staffplan(*arguments, **options):
    return subprocess.run(command_line(*arguments), capture_output=True, text=True, **options)
