"""Types on Windows."""

import time

from bci_assist.desktop.common.keyboard import QueuedKeyboard, Stroke
from bci_assist.desktop.win32.input.keymap import stroke
from bci_assist.winapi import inputs

GAP_S = 0.02  # an application that falls behind, as Notepad does, reads the newest character for each of a burst


class WindowsKeyboard(QueuedKeyboard):
    """Sends each keystroke whole in one SendInput call, so that not even a kill can leave a key down.

    The calls are queued because SendInput waits for every program's keyboard hook.
    """

    def __init__(self) -> None:
        self._due = 0.0
        super().__init__(closing_s=2.0)

    def _send(self, job: list[Stroke]) -> None:
        for key, modifiers in job:
            time.sleep(max(0.0, self._due - time.monotonic()))
            if not _send_whole(stroke(key, modifiers)):
                break  # the desktop has changed, and the rest was not meant for what comes next
            self._due = time.monotonic() + GAP_S


def _send_whole(events: list[inputs.KeyEvent]) -> bool:
    taken = inputs.send(events) if events else 0
    if 0 < taken < len(events):
        inputs.send([event for event in events[taken:] if event.flags & inputs.KEY_UP])
    return taken == len(events)
