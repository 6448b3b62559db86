"""Reads and controls top-level windows. Only `bring_forward` can wait for an application."""

import ctypes
from ctypes import byref, c_int, c_void_p
from ctypes.wintypes import BOOL, DWORD, HANDLE, HWND, LONG, LPARAM, LPCWSTR, LPWSTR, POINT, RECT, UINT, WPARAM
from typing import Any, NamedTuple

from bci_assist.values.geometry import Rect
from bci_assist.winapi.dll import callback, function

DISABLED, MINIMISED, CAPTION = 0x08000000, 0x20000000, 0x00C00000
TRANSPARENT, TOOL, IN_TASK_BAR, LAYERED, NO_ACTIVATION = 0x20, 0x80, 0x40000, 0x80000, 0x08000000

_P = c_void_p
_EachWindow = callback(BOOL, HWND, LPARAM)
_enumerate = function("user32", "EnumWindows", BOOL, _EachWindow, LPARAM)
_foreground = function("user32", "GetForegroundWindow", HWND)
_shell = function("user32", "GetShellWindow", HWND)
_visible = function("user32", "IsWindowVisible", BOOL, HWND)
_get_long = function("user32", "GetWindowLongW", DWORD, HWND, c_int)
_set_long = function("user32", "SetWindowLongW", DWORD, HWND, c_int, DWORD)
_set_property = function("user32", "SetPropW", BOOL, HWND, LPCWSTR, HANDLE)
_title = function("user32", "InternalGetWindowText", c_int, HWND, LPWSTR, c_int)
_class_name = function("user32", "GetClassNameW", c_int, HWND, LPWSTR, c_int)
_thread_of = function("user32", "GetWindowThreadProcessId", DWORD, HWND, _P)
_window_rect = function("user32", "GetWindowRect", BOOL, HWND, _P)
_to_screen = function("user32", "ClientToScreen", BOOL, HWND, _P)
_thread_info = function("user32", "GetGUIThreadInfo", BOOL, DWORD, _P)
_last_popup = function("user32", "GetLastActivePopup", HWND, HWND)
_set_foreground = function("user32", "SetForegroundWindow", BOOL, HWND)
_post = function("user32", "PostMessageW", BOOL, HWND, UINT, WPARAM, LPARAM)
_get_attribute = function("dwmapi", "DwmGetWindowAttribute", LONG, HWND, DWORD, _P, DWORD)
_set_attribute = function("dwmapi", "DwmSetWindowAttribute", LONG, HWND, DWORD, _P, DWORD)

_STYLE, _EXTRA_STYLE = -16, -20
_NO_TRANSITIONS, _FRAME_BOUNDS, _STAYS_IN_PEEK, _CLOAKED = 3, 9, 12, 14
_WM_SYSCOMMAND, _MINIMISE, _RESTORE = 0x112, 0xF020, 0xF120


class WindowInfo(NamedTuple):
    """What Windows says of a top-level window without asking its application."""

    id: int
    process_id: int
    title: str
    rect: Rect  # without the invisible border
    client_top: int
    style: int = 0
    extra_style: int = 0
    cloaked: bool = False  # on another virtual desktop, or a Store application that is not showing


class KeyTarget(NamedTuple):
    window: int
    control: int
    class_name: str = ""  # the control's
    style: int = 0
    caret: Rect | None = None


class _ThreadInfo(ctypes.Structure):
    _fields_ = (
        *(("size", DWORD), ("flags", DWORD), ("active", HWND), ("focus", HWND), ("others", HWND * 3)),
        *(("caret_window", HWND), ("caret", RECT)),
    )


def visible() -> list[int]:
    """Returns the visible windows, topmost first, without Start and the system's other surfaces."""
    found: list[int] = []

    def note(window: int, _: int) -> bool:
        found.append(window)
        return True

    _enumerate(_EachWindow(note), 0)
    return [window for window in found if _visible(window)]


def foreground() -> int:
    return _foreground() or 0


def shell() -> int:
    return _shell() or 0


def process_of(window: int) -> int:
    process_id = DWORD()
    _thread_of(window, byref(process_id))
    return process_id.value


def facts(window: int) -> WindowInfo:
    box, corner, cloaked = RECT(), POINT(), DWORD()
    if _get_attribute(window, _FRAME_BOUNDS, byref(box), ctypes.sizeof(box)):
        _window_rect(window, byref(box))
    _get_attribute(window, _CLOAKED, byref(cloaked), ctypes.sizeof(cloaked))
    _to_screen(window, byref(corner))
    styles = _get_long(window, _STYLE), _get_long(window, _EXTRA_STYLE)
    return WindowInfo(window, process_of(window), _text(_title, window), rect_of(box), corner.y, *styles, bool(cloaked))


def key_target() -> KeyTarget:
    """Returns the window and the control that receive keystrokes, and the system caret."""
    info, corner, caret = _ThreadInfo(ctypes.sizeof(_ThreadInfo)), POINT(), None
    window = foreground()
    _thread_info(0, byref(info))
    if info.caret_window and _to_screen(info.caret_window, byref(corner)):
        box = rect_of(info.caret)
        caret = box._replace(x=box.x + corner.x, y=box.y + corner.y)
    control = info.focus or window
    return KeyTarget(window, control, _text(_class_name, control), _get_long(control, _STYLE), caret)


def ask_to(window: int, *, minimise: bool) -> None:
    """Minimises or restores a window by message. Unlike ShowWindow, this never waits and works on elevated windows."""
    _post(window, _WM_SYSCOMMAND, _MINIMISE if minimise else _RESTORE, 0)


def last_popup(window: int) -> int:
    return _last_popup(window) or window


def bring_forward(window: int) -> bool:
    return bool(_set_foreground(window))


def make_overlay(window: int) -> None:
    """Makes a window click-through, and keeps it from being activated, animated or hidden by Peek."""
    _set_long(window, _EXTRA_STYLE, _get_long(window, _EXTRA_STYLE) | TRANSPARENT | TOOL | NO_ACTIVATION)
    _set_property(window, "NonRudeHWND", 1)  # or the task bar gives way to it as to a full-screen program
    for attribute in (_NO_TRANSITIONS, _STAYS_IN_PEEK):
        _set_attribute(window, attribute, byref(BOOL(True)), ctypes.sizeof(BOOL))


def rect_of(box: RECT) -> Rect:
    return Rect(box.left, box.top, box.right - box.left, box.bottom - box.top)


def _text(read: Any, window: int) -> str:
    text = ctypes.create_unicode_buffer(256)
    read(window, text, len(text))
    return text.value.encode(errors="replace").decode()  # the limit may have cut a surrogate pair
