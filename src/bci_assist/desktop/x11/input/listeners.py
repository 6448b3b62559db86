"""Starts and stops pynput's X11 listeners, which on their own can hang at either step."""

import threading
from contextlib import closing, suppress
from typing import Any

from Xlib import display, error

from bci_assist.errors import UserError

_NEEDED = {"XTEST", "XKEYBOARD", "RECORD"}


def require_extensions() -> None:
    """Raises `UserError` if the X server lacks an extension. Without RECORD, a listener never becomes ready."""
    with closing(display.Display()) as connection:
        missing = sorted(_NEEDED - set(connection.list_extensions()))
    if missing:
        raise UserError(
            "This desktop does not let eye control use the mouse and keyboard. "
            f"Ask whoever looks after this computer to switch on these X server extensions: {', '.join(missing)}."
        )


def start_listener(listener: Any) -> None:
    """Starts a listener, and returns once the X server reports events to it.

    pynput's own `wait` returns before it has asked the server to record, so a key pressed just then would be lost.
    The server's first answer, which holds no event, marks the start.
    """
    recording, handle = threading.Event(), listener._handler

    def note_start(answer: Any) -> None:
        recording.set()
        handle(answer)

    listener._handler = note_start
    listener.start()
    while not recording.wait(0.1):
        if not listener.is_alive():
            raise UserError("The X server does not report the mouse and keyboard. Log out and in again.")


def end_listener(listener: Any) -> None:
    """Stops a listener from a second connection. pynput's `stop` alone would leave it running until the next event."""
    with suppress(error.DisplayError, error.ConnectionClosedError, OSError, AttributeError):
        listener.stop()
        with closing(display.Display()) as connection:
            connection.set_error_handler(lambda *_: None)  # it may have ended already
            connection.record_disable_context(listener._context)
            connection.sync()
        listener.join(1.0)
