"""Reads a process's identity and integrity level, and restricts who may open a file."""

import ctypes
import errno
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_void_p
from ctypes.wintypes import BOOL, DWORD, HANDLE, LPCWSTR, LPWSTR
from functools import cache
from pathlib import Path, PureWindowsPath

from bci_assist.winapi.dll import function

_P = c_void_p
_open_process = function("kernel32", "OpenProcess", HANDLE, DWORD, BOOL, DWORD)
_this_process = function("kernel32", "GetCurrentProcessId", DWORD)
_close = function("kernel32", "CloseHandle", BOOL, HANDLE)
_free = function("kernel32", "LocalFree", _P, _P)
_image_name = function("kernel32", "QueryFullProcessImageNameW", BOOL, HANDLE, DWORD, LPWSTR, _P)
_open_token = function("advapi32", "OpenProcessToken", BOOL, HANDLE, DWORD, _P)
_token_information = function("advapi32", "GetTokenInformation", BOOL, HANDLE, c_int, _P, DWORD, _P)
_sid_to_text = function("advapi32", "ConvertSidToStringSidW", BOOL, _P, _P)
_parse = function("advapi32", "ConvertStringSecurityDescriptorToSecurityDescriptorW", BOOL, LPCWSTR, DWORD, _P, _P)
_set_security = function("advapi32", "SetFileSecurityW", BOOL, LPCWSTR, DWORD, _P)
_get_security = function("advapi32", "GetNamedSecurityInfoW", DWORD, LPCWSTR, c_int, DWORD, _P, _P, _P, _P, _P)

_QUERY_LIMITED_INFORMATION, _TOKEN_QUERY = 0x1000, 0x8
_TOKEN_USER, _TOKEN_INTEGRITY_LEVEL = 1, 25
_FILE_OBJECT, _OWNER, _DACL, _PROTECTED_DACL = 1, 0x1, 0x4, 0x80000000


def program(process_id: int) -> str:
    """Returns a process's program name, such as `notepad`, or an empty string if Windows does not say."""
    name = ctypes.create_unicode_buffer(1024)
    with _process(process_id) as process:
        _image_name(process, 0, name, byref(DWORD(len(name))))
    return PureWindowsPath(name.value).stem.lower()


def integrity(process_id: int) -> int | None:
    """Returns 0x2000 for an ordinary process, 0x3000 for an administrator's, or None if we may not query it."""
    sid = _token_sid(process_id, _TOKEN_INTEGRITY_LEVEL)
    return int(sid.rpartition("-")[2]) if sid else None


def keep_private(path: Path) -> None:
    """Makes this user the owner, and shuts out all others but the system. What is made in a folder inherits that."""
    user, descriptor = _user(), _P()
    inherited = "OICI" if path.is_dir() else ""
    rules = f"O:{user}D:P(A;{inherited};FA;;;{user})(A;{inherited};FA;;;SY)"
    try:
        parsed = _parse(rules, 1, byref(descriptor), None)
        done = parsed and _set_security(str(path), _DACL | _PROTECTED_DACL, descriptor)
        # A separate call, since the right to take ownership comes only with the rules above.
        if not (done and (is_ours(path) or _set_security(str(path), _OWNER, descriptor)) and is_ours(path)):
            raise PermissionError(errno.EACCES, "it cannot be kept from other users")
    finally:
        _free(descriptor)


def is_ours(path: Path) -> bool:
    """Whether this user owns the file. That is never so on a FAT disk, which has no owners."""
    owner, descriptor = _P(), _P()
    try:
        failed = _get_security(str(path), _FILE_OBJECT, _OWNER, byref(owner), None, None, None, byref(descriptor))
        return not failed and _text(owner) == _user() != ""
    finally:
        _free(descriptor)


@cache
def _user() -> str:
    return _token_sid(_this_process(), _TOKEN_USER)


@contextmanager
def _process(process_id: int) -> Iterator[int | None]:
    process = _open_process(_QUERY_LIMITED_INFORMATION, False, process_id)
    try:
        yield process
    finally:
        if process:
            _close(process)


def _token_sid(process_id: int, kind: int) -> str:
    token, answer = HANDLE(), (_P * 32)()  # both kinds of answer begin with a pointer to the SID
    with _process(process_id) as process:
        if not (process and _open_token(process, _TOKEN_QUERY, byref(token))):
            return ""
    try:
        answered = _token_information(token, kind, answer, ctypes.sizeof(answer), byref(DWORD()))
        return _text(answer[0]) if answered else ""
    finally:
        _close(token)


def _text(sid: c_void_p | int | None) -> str:
    text = LPWSTR()
    try:
        return (text.value or "") if sid and _sid_to_text(sid, byref(text)) else ""
    finally:
        _free(text)
