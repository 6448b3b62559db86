"""Work that can take seconds, kept off the thread that draws."""

import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress

from bci_assist.errors import UserError


def in_background(work: Callable[[], object], failed: Callable[[str], None]) -> None:
    """`failed` is called on the other thread."""

    def attempt() -> None:
        try:
            work()
        except (UserError, OSError) as error:
            failed(str(error))

    threading.Thread(target=attempt, daemon=True).start()


def activate_window(window_id: int) -> None:
    """Activates a window on X11 or Windows as a task bar does, also from another workspace."""
    if sys.platform == "win32":
        from bci_assist.desktop.win32.layers import activate

        activate(window_id)
    else:
        from Xlib.error import DisplayError

        from bci_assist.desktop.x11.windows import Windows

        with suppress(DisplayError), closing(Windows()) as windows:
            windows.scene()  # it activates only windows that it has seen
            windows.activate(window_id)
