"""The least of an .xlsb file that readers accept. No library writes one."""

import struct
import zipfile

_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + number(value // 128)

    return number(kind) + number(len(body)) + body


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, value):
    place = struct.pack("<II", column, 0)
    if value == "#DIV/0!":
        return _record(3, place + b"\x07")
    return (
        _record(6, place + _text(value))
        if isinstance(value, str)
        else _record(5, place + struct.pack("<d", value))
    )


def _sheet(rows):
    span = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    cells = b"".join(
        _record(0, struct.pack("<I13x", number))
        + b"".join(_cell(*cell) for cell in enumerate(row) if cell[1] is not None)
        for number, row in enumerate(rows)
    )
    return _record(129) + span + _record(145) + cells + _record(146) + _record(130)


def _links(links):
    entries = "".join(
        f'<Relationship Id="r{n}" Type="{_TYPES}/{kind}" Target="{to}"/>'
        for n, (kind, to) in enumerate(links)
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{entries}</Relationships>'


def save_xlsb(sheets, path):
    listed = b"".join(
        _record(156, struct.pack("<II", 0, n + 1) + _text(f"r{n}") + _text(name))
        for n, name in enumerate(sheets)
    )
    parts = [f"worksheets/sheet{number}.bin" for number in range(len(sheets))]
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", _links([("officeDocument", "xl/workbook.bin")]))
        archive.writestr(
            "xl/workbook.bin", _record(131) + _record(143) + listed + _record(144) + _record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", _links(("worksheet", part) for part in parts))
        for part, rows in zip(parts, sheets.values(), strict=True):
            archive.writestr(f"xl/{part}", _sheet(rows))
    return path
