"""The Pythons that a process has started. psutil cannot list them under Wine 8."""

import contextlib
import ctypes
from ctypes import wintypes

import win32api
import win32con
import win32event

_ALL_PROCESSES = 2


class _Entry(ctypes.Structure):
    _fields_ = (
        ("size", wintypes.DWORD),
        ("usage", wintypes.DWORD),
        ("number", wintypes.DWORD),
        ("heap", ctypes.c_size_t),
        ("module", wintypes.DWORD),
        ("threads", wintypes.DWORD),
        ("parent", wintypes.DWORD),
        ("priority", wintypes.LONG),
        ("flags", wintypes.DWORD),
        ("name", wintypes.WCHAR * 260),
    )


def descendants(process):
    """As handles, because numbers are soon used again."""
    kernel = ctypes.windll.kernel32
    snapshot = kernel.CreateToolhelp32Snapshot(_ALL_PROCESSES, 0)
    entry = _Entry(ctypes.sizeof(_Entry))
    family, handles = {process.pid}, []
    more = kernel.Process32FirstW(snapshot, ctypes.byref(entry))
    while more:  # in the order in which they started
        if entry.parent in family and entry.name == "python.exe":
            family.add(entry.number)
            with contextlib.suppress(win32api.error):
                rights = win32con.SYNCHRONIZE | win32con.PROCESS_TERMINATE
                handles.append(win32api.OpenProcess(rights, False, entry.number))
        more = kernel.Process32NextW(snapshot, ctypes.byref(entry))
    kernel.CloseHandle(snapshot)
    return handles


def have_ended(handles):
    return all(win32event.WaitForSingleObject(handle, 0) == win32event.WAIT_OBJECT_0 for handle in handles)


def end_with_descendants(process):
    if process.poll() is None:
        for handle in descendants(process):
            with contextlib.suppress(win32api.error):
                win32api.TerminateProcess(handle, 1)
        process.kill()
