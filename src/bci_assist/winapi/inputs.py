"""Sends mouse and keyboard input, and reads the state of the pointer, the keys and the layout."""

import ctypes
from collections.abc import Sequence
from ctypes import byref, c_int, c_size_t, c_void_p
from ctypes.wintypes import BOOL, DWORD, HANDLE, HWND, LONG, POINT, SHORT, UINT, WCHAR, WORD
from typing import NamedTuple

from bci_assist.winapi.dll import function

MARK = 0xBC1A  # on every event of ours
EXTENDED, KEY_UP, UNICODE = 0x1, 0x2, 0x4
MOVE_ON_DESKTOP, WHEEL, SIDEWAYS_WHEEL = 0x1 | 0x4000 | 0x8000, 0x800, 0x1000

_send = function("user32", "SendInput", UINT, UINT, c_void_p, c_int)
_get_cursor = function("user32", "GetCursorPos", BOOL, c_void_p)
_set_cursor = function("user32", "SetCursorPos", BOOL, c_int, c_int)
_metric = function("user32", "GetSystemMetrics", c_int, c_int)
_key_state = function("user32", "GetAsyncKeyState", SHORT, c_int)
_foreground = function("user32", "GetForegroundWindow", HWND)
_thread_of = function("user32", "GetWindowThreadProcessId", DWORD, HWND, c_void_p)
_layout_of = function("user32", "GetKeyboardLayout", HANDLE, DWORD)
_key_of = function("user32", "VkKeyScanExW", SHORT, WCHAR, HANDLE)
_map_key = function("user32", "MapVirtualKeyExW", UINT, UINT, UINT, HANDLE)


class MouseEvent(NamedTuple):
    """The fields of one `MOUSEINPUT` for `SendInput`."""

    flags: int
    x: int = 0
    y: int = 0
    data: int = 0


class KeyEvent(NamedTuple):
    """The fields of one `KEYBDINPUT` for `SendInput`."""

    code: int  # the virtual key; 0 with UNICODE
    scan: int
    flags: int = 0


class _Mouse(ctypes.Structure):
    _fields_ = (("x", LONG), ("y", LONG), ("data", LONG), ("flags", DWORD), ("time", DWORD), ("extra", c_size_t))


class _Key(ctypes.Structure):
    _fields_ = (("code", WORD), ("scan", WORD), ("flags", DWORD), ("time", DWORD), ("extra", c_size_t))


class _Either(ctypes.Union):
    _fields_ = (("mouse", _Mouse), ("key", _Key))


class _Input(ctypes.Structure):
    _fields_ = (("kind", DWORD), ("event", _Either))


def send(events: Sequence[MouseEvent | KeyEvent]) -> int:
    """Sends events as one unbroken batch. Returns how many were accepted, even if an elevated window ignores them."""
    inputs = (_Input * len(events))()
    for slot, event in zip(inputs, events, strict=True):
        if isinstance(event, KeyEvent):
            slot.kind, slot.event.key = 1, _Key(*event, 0, MARK)
        else:
            slot.event.mouse = _Mouse(event.x, event.y, event.data, event.flags, 0, MARK)
    return int(_send(len(events), inputs, ctypes.sizeof(_Input)))


def cursor() -> tuple[int, int] | None:
    """Returns the pointer's position, or None while another desktop has the input."""
    point = POINT()
    return (point.x, point.y) if _get_cursor(byref(point)) else None


def set_cursor(x: int, y: int) -> None:
    _set_cursor(x, y)


def desktop() -> tuple[int, int, int, int]:
    """Returns the corner and size of the box around all monitors."""
    return _metric(76), _metric(77), _metric(78), _metric(79)


def buttons_swapped() -> bool:
    return bool(_metric(23))


def is_down(code: int) -> bool:
    """Whether a virtual key is down. For the mouse it means the physical button, swapped or not."""
    return bool(_key_state(code) < 0)


def key_for(character: str) -> tuple[int, int] | None:
    """Returns a character's virtual key in the active layout, and its modifiers: 1 Shift, 2 Ctrl, 4 Alt."""
    found = _key_of(character, _layout()) if ord(character) <= 0xFFFF else -1
    return None if found == -1 else (found & 0xFF, found >> 8)


def scan_code(code: int) -> int:
    return int(_map_key(code, 0, _layout()))


def _layout() -> int | None:
    layout: int | None = _layout_of(_thread_of(_foreground(), None)) or _layout_of(0)  # a console has none
    return layout
