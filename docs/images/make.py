"""Makes these pictures again from the example. It needs LibreOffice, pdftoppm and `pip install pillow`."""

import subprocess
import tempfile
from pathlib import Path

import openpyxl
from PIL import Image, ImageChops, ImageOps

from staffplan import solve_workbook
from staffplan.actions.creating import new_workbook

# Each picture's sheet, and how much of it is shown: width and height in pixels.
PICTURES = {
    "summary": ("Plan Summary", 900, 769),
    "hours": ("Plan Hours", 2258, 700),
    "staff": ("Staff", 980, 262),
}
PAGE_A_SHEET = 'pdf:calc_pdf_Export:{"SinglePageSheets":{"type":"boolean","value":"true"}}'

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    book = folder / "garden.xlsx"
    new_workbook("annual-hours", book, filled=True)
    if solve_workbook(book, book, {"Time limit": 90}).ending != "finished":
        raise SystemExit("The clock cut the search, which would show. Try on a quieter machine.")
    profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", PAGE_A_SHEET, book], cwd=folder, check=True
    )
    sheets = openpyxl.load_workbook(book).sheetnames
    for picture, (sheet, width, height) in PICTURES.items():
        options = f"-png -singlefile -r 96 -f {sheets.index(sheet) + 1} -W {width} -H {height}".split()
        subprocess.run(["pdftoppm", *options, "garden.pdf", picture], cwd=folder, check=True)
        image = Image.open(folder / f"{picture}.png").convert("RGB")
        trimmed = ImageOps.expand(image.crop(ImageChops.invert(image).getbbox()), 10, "white")
        trimmed.quantize(128, dither=Image.Dither.NONE).save(
            Path(__file__).with_name(f"{picture}.png"), optimize=True
        )
