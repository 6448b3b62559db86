"""Ends every program that runs from the Python in the folder named, so that its files can be replaced or removed.

Exits with 10 if eye control was among them, which tells set-up to start it again.
"""

import ctypes
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

WAS_RUNNING = 10
_QUERY_END_AND_WAIT = 0x1000 | 0x1 | 0x100000

if sys.platform == "win32":
    from ctypes import wintypes

    kernel = ctypes.WinDLL("kernel32")
    kernel.OpenProcess.restype = wintypes.HANDLE

    def stop_eye_control(folder: Path) -> bool:
        """Runs `stop`, so that it releases every key. Returns whether it was running."""
        command = [str(folder / "python.exe"), "-P", "-m", "bci_assist", "stop"]
        try:
            return not subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=20).returncode
        except subprocess.TimeoutExpired:
            return True
        except OSError:
            return False

    def end_programs(folder: Path) -> int:
        ids, used, ended = (wintypes.DWORD * 65536)(), wintypes.DWORD(), 0
        kernel.K32EnumProcesses(ids, ctypes.sizeof(ids), ctypes.byref(used))
        for process_id in set(ids[: used.value // ctypes.sizeof(wintypes.DWORD)]) - {os.getpid()}:
            if not (process := wintypes.HANDLE(kernel.OpenProcess(_QUERY_END_AND_WAIT, False, process_id))):
                continue
            name, length = ctypes.create_unicode_buffer(32768), wintypes.DWORD(32768)
            with suppress(OSError):
                named = kernel.QueryFullProcessImageNameW(process, 0, name, ctypes.byref(length))
                if named and Path(name.value).parent.samefile(folder) and kernel.TerminateProcess(process, 1):
                    kernel.WaitForSingleObject(process, 5000)
                    ended += 1
            kernel.CloseHandle(process)
        return ended

    def main(folder: Path) -> int:
        was_running = stop_eye_control(folder)
        if end_programs(folder):
            for _ in range(5):  # one part may have restarted another meanwhile
                if not end_programs(folder):
                    break
            with suppress(Exception):  # one of them may have been holding a key; the work must go on regardless
                from bci_assist.desktop.session import backend

                backend().release_all()
        return WAS_RUNNING if was_running else 0

    sys.exit(main(Path(sys.argv[1])))
