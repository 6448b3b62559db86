"""The few calls that PyObjC does not wrap."""

import ctypes
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from ctypes import POINTER, byref, c_bool, c_int32, c_uint8, c_uint16, c_uint32, c_ulong, c_void_p
from typing import Any

_FRAMEWORK = "/System/Library/Frameworks/{0}.framework/{0}"
_KEY_DOWN = 0
_LONGEST = 4
_ASK_AFRESH = (
    f"import ctypes; ask = ctypes.CDLL({_FRAMEWORK.format('ApplicationServices')!r}).AXIsProcessTrusted; "
    "ask.restype = ctypes.c_bool; print(ask())"
)


def _function(framework: str, name: str, result: Any, *arguments: Any) -> Any:
    function = getattr(ctypes.CDLL(_FRAMEWORK.format(framework)), name)
    function.restype, function.argtypes = result, arguments
    return function


class Carbon:
    """The keyboard layout, secure input and the accessibility permission, through ctypes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()  # IsSecureEventInputEnabled is not thread-safe
        self._secure = _function("Carbon", "IsSecureEventInputEnabled", c_bool)
        self._current = _function("Carbon", "TISCopyCurrentKeyboardLayoutInputSource", c_void_p)
        self._latin = _function("Carbon", "TISCopyCurrentASCIICapableKeyboardLayoutInputSource", c_void_p)
        self._property = _function("Carbon", "TISGetInputSourceProperty", c_void_p, c_void_p, c_void_p)
        self._layout_data = c_void_p.in_dll(
            ctypes.CDLL(_FRAMEWORK.format("Carbon")), "kTISPropertyUnicodeKeyLayoutData"
        )
        self._keyboard_type = _function("Carbon", "LMGetKbdType", c_uint8)
        inputs = c_void_p, c_uint16, c_uint16, c_uint32, c_uint32, c_uint32
        outputs = POINTER(c_uint32), c_ulong, POINTER(c_ulong), POINTER(c_uint16)
        self._translate = _function("Carbon", "UCKeyTranslate", c_int32, *inputs, *outputs)
        self._bytes = _function("CoreFoundation", "CFDataGetBytePtr", c_void_p, c_void_p)
        self._release = _function("CoreFoundation", "CFRelease", None, c_void_p)

    def secure_input(self) -> bool:
        with self._lock:
            return bool(self._secure())

    def characters(self, codes: Iterable[int], modifiers: int, latin: bool) -> dict[int, str]:
        """Returns each key's text, empty for a dead key. Off the main thread, this call crashes the process."""
        if not (source := (self._latin if latin else self._current)()):
            return {}
        try:
            data = self._property(source, self._layout_data)
            return {code: self._character(self._bytes(data), code, modifiers) for code in codes} if data else {}
        finally:
            self._release(source)

    def trusted_afresh(self) -> bool | None:
        """Asks a new process whether Accessibility is allowed, since each caches its first answer. None on failure."""
        with suppress(OSError, subprocess.SubprocessError):
            command = [sys.executable, "-I", "-S", "-c", _ASK_AFRESH]
            answer = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=3).stdout
            return {b"True": True, b"False": False}.get(answer.strip())
        return None

    def _character(self, layout: int, code: int, modifiers: int) -> str:
        dead, length, text = c_uint32(), c_ulong(), (c_uint16 * _LONGEST)()
        key = layout, code, _KEY_DOWN, modifiers, self._keyboard_type(), 0
        failed = self._translate(*key, byref(dead), _LONGEST, byref(length), text)
        return "" if failed else bytes(text)[: 2 * length.value].decode("utf-16-le", "replace")
