"""The least of a Windows program, an embeddable Python and a wheel that the bundle's builder accepts."""

import io
import struct
import sys
import zipfile
from importlib.util import MAGIC_NUMBER

AMD64, X86 = 0x8664, 0x14C
_SECTION = 0x1000


def binary(*needs, machine=AMD64):
    """A DLL that imports one function from each of `needs`."""
    thunks = _SECTION + 20 * (len(needs) + 1)
    names = b"".join(need.encode().ljust(64, b"\0") for need in needs)
    imports = b"".join(
        struct.pack("<5I", thunks, 0, 0, thunks + 16 + 64 * place, thunks) for place in range(len(needs))
    )
    section = (imports + bytes(20) + struct.pack("<2Q", 1 << 63 | 1, 0) + names).ljust(0x400, b"\0")
    optional = struct.pack(
        "<H22xQ2I16x2I44xI8x2I112x", 0x20B, 1 << 32, _SECTION, 0x200, 0x2000, 0x200, 16, _SECTION, 40
    )
    headers = (
        struct.pack("<2s58xI4s2H12x2H", b"MZ", 64, b"PE", machine, 1, len(optional), 0x2022)
        + optional
        + struct.pack("<8s4I12xI", b".idata", len(section), _SECTION, len(section), 0x200, 0x40000040)
    )
    return headers.ljust(0x200, b"\0") + section


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def runtime_files(minor=sys.version_info.minor, magic=MAGIC_NUMBER, machine=AMD64):
    return {
        "python.exe": binary(f"python3{minor}.dll", "KERNEL32.dll"),
        f"python3{minor}.dll": binary("VCRUNTIME140.dll", machine=machine),
        f"python3{minor}.zip": zipped({"os.pyc": magic}),
        f"python3{minor}._pth": f"python3{minor}.zip\n.\n",
        "vcruntime140.dll": binary(),
        "LICENSE.txt": "Python's licence",
    }


def save_wheel(folder, name, version, *requires, files=None, tag="py3-none-any"):
    info = f"{name}-{version}.dist-info"
    lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}", "License: MIT"]
    content = {
        f"{name}/__init__.py": "",
        f"{info}/METADATA": "\n".join([*lines, *(f"Requires-Dist: {need}" for need in requires), ""]),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
        **(files or {}),
    }
    content[f"{info}/RECORD"] = "".join(f"{file},,\n" for file in [*content, f"{info}/RECORD"])
    (folder / f"{name}-{version}-{tag}.whl").write_bytes(zipped(content))
