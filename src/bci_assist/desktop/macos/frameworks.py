"""Loads Apple's frameworks through PyObjC, and binds the few Carbon calls that PyObjC lacks."""

import ctypes
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from ctypes import POINTER, byref, c_bool, c_int32, c_uint8, c_uint16, c_uint32, c_ulong, c_void_p
from typing import Any, NamedTuple

from bci_assist.errors import UserError

_FRAMEWORK = "/System/Library/Frameworks/{0}.framework/{0}"
_KEY_DOWN = 0
_LONGEST = 4
_ASK_AFRESH = (
    f"import ctypes; ask = ctypes.CDLL({_FRAMEWORK.format('ApplicationServices')!r}).AXIsProcessTrusted; "
    "ask.restype = ctypes.c_bool; print(ask())"
)


class Frameworks(NamedTuple):
    """The frameworks as one value, so that tests can replace them with a model."""

    cg: Any  # Quartz
    ax: Any  # HIServices
    kit: Any  # AppKit
    carbon: Any  # the calls that PyObjC lacks
    pool: Callable[[], AbstractContextManager[Any]]  # an autorelease pool, without which a thread leaks objects


class _OneAtATime:
    """Locks a framework's attribute lookups: PyObjC binds names on first use, and fails if two threads do so."""

    _lock = threading.Lock()

    def __init__(self, framework: Any) -> None:
        self._framework = framework

    def __getattr__(self, name: str) -> Any:
        with self._lock:
            value = self.__dict__[name] = getattr(self._framework, name)
        return value


def load() -> Frameworks:
    try:
        import AppKit
        import HIServices
        import objc
        import Quartz
    except ImportError as error:
        raise UserError(f"A part of PyObjC is missing ({error}). Install bci-assist again.") from None
    with suppress(Exception):  # only cosmetic: Python's own icon would bounce in the Dock
        AppKit.NSBundle.mainBundle().infoDictionary()["LSUIElement"] = "1"
    cg, ax, kit = map(_OneAtATime, (Quartz, HIServices, AppKit))
    return Frameworks(cg, ax, kit, Carbon(), objc.autorelease_pool)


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
        library = ctypes.CDLL(_FRAMEWORK.format("Carbon"))
        self._layout_data = c_void_p.in_dll(library, "kTISPropertyUnicodeKeyLayoutData")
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
