"""Receives the hotkey and raw mouse input as window messages, on the thread that registered for them.

A low-level hook would report the same, but all mouse and keyboard input would then wait for our process.
"""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_void_p
from ctypes.wintypes import BOOL, DWORD, HANDLE, HWND, LONG, LPARAM, LPCWSTR, MSG, UINT, ULONG, USHORT, WPARAM
from typing import NamedTuple

from bci_assist.winapi.dll import function

_P = c_void_p
_wait = function("user32", "MsgWaitForMultipleObjectsEx", DWORD, DWORD, _P, DWORD, DWORD, DWORD)
_peek = function("user32", "PeekMessageW", BOOL, _P, HWND, UINT, UINT, UINT)
_dispatch = function("user32", "DispatchMessageW", LPARAM, _P)
_register_hotkey = function("user32", "RegisterHotKey", BOOL, HWND, c_int, UINT, UINT)
_unregister_hotkey = function("user32", "UnregisterHotKey", BOOL, HWND, c_int)
_create = function("user32", "CreateWindowExW", HWND, DWORD, LPCWSTR, LPCWSTR, DWORD, *[c_int] * 4, HWND, _P, _P, _P)
_destroy = function("user32", "DestroyWindow", BOOL, HWND)
_register_devices = function("user32", "RegisterRawInputDevices", BOOL, _P, UINT, UINT)
_raw_data = function("user32", "GetRawInputData", c_int, LPARAM, UINT, _P, _P, UINT)

_WM_INPUT, _WM_HOTKEY = 0xFF, 0x312
_ANY_MESSAGE, _EVEN_IF_SEEN, _REMOVE = 0x4FF, 0x4, 0x1
_NO_REPEAT, _MESSAGES_ONLY, _IN_BACKGROUND, _WHOLE_REPORT = 0x4000, -3, 0x100, 0x10000003


class MouseReport(NamedTuple):
    flags: int  # for each of five buttons a bit for down and then one for up; above them the two wheels
    extra: int
    has_device: bool  # injected input has none, but neither has a precision touchpad


class _Device(ctypes.Structure):
    _fields_ = (("page", USHORT), ("usage", USHORT), ("flags", DWORD), ("target", HWND))


class _Header(ctypes.Structure):
    _fields_ = (("kind", DWORD), ("size", DWORD), ("device", HANDLE), ("parameter", WPARAM))


class _RawMouse(ctypes.Structure):
    _fields_ = (
        *(("header", _Header), ("motion", USHORT), ("padding", USHORT), ("flags", USHORT), ("turn", USHORT)),
        *(("raw_buttons", ULONG), ("x", LONG), ("y", LONG), ("extra", ULONG)),
    )


def _messages(seconds: float) -> Iterator[MSG]:
    _wait(0, None, round(1000 * seconds), _ANY_MESSAGE, _EVEN_IF_SEEN)
    message = MSG()
    while _peek(byref(message), None, 0, 0, _REMOVE):
        yield message
        _dispatch(byref(message))


@contextmanager
def hotkey(modifiers: int, code: int) -> Iterator[Callable[[float], bool] | None]:
    """Registers a hotkey. Yields a function that waits for a press, or None if another program has the keys."""
    _peek(byref(MSG()), None, 0, 0, 0)  # gives the thread its queue
    if not _register_hotkey(None, 1, modifiers | _NO_REPEAT, code):
        yield None
        return
    try:
        yield lambda seconds: _WM_HOTKEY in [message.message for message in _messages(seconds)]
    finally:
        _unregister_hotkey(None, 1)


@contextmanager
def mouse_reports() -> Iterator[Callable[[float], Iterator[MouseReport]]]:
    """Registers for raw mouse input. Yields a function that waits for reports of a button or a wheel."""

    def wait(seconds: float) -> Iterator[MouseReport]:
        for message in _messages(seconds):
            if message.message == _WM_INPUT:
                raw, size = _RawMouse(), UINT(ctypes.sizeof(_RawMouse))
                read = _raw_data(message.lParam, _WHOLE_REPORT, byref(raw), byref(size), ctypes.sizeof(_Header))
                if read > 0 and raw.header.kind == 0 and raw.flags:
                    yield MouseReport(raw.flags, raw.extra, bool(raw.header.device))

    window = _create(0, "Static", None, 0, 0, 0, 0, 0, _MESSAGES_ONLY, None, None, None)
    try:
        if not (window and _register_devices(byref(_Device(1, 2, _IN_BACKGROUND, window)), 1, ctypes.sizeof(_Device))):
            raise OSError("No raw input")
        yield wait
    finally:
        _destroy(window)
