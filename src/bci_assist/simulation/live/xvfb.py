"""Runs a virtual X server, for a machine with no display."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

from bci_assist.errors import UserError


@contextmanager
def xvfb(width: int, height: int, *options: str) -> Iterator[str]:
    """Starts Xvfb, and yields the value for DISPLAY."""
    if not shutil.which("Xvfb"):
        raise UserError("There is no display, and no Xvfb to make one. Install the xvfb package, or use a desktop.")
    reading, writing = os.pipe()
    command = f"Xvfb -displayfd {writing} -screen 0 {width}x{height}x24 -nolisten tcp -noreset".split()
    quiet = subprocess.DEVNULL
    # Its own session, so that Ctrl+C reaches us first and we end it in order.
    with subprocess.Popen(
        [*command, *options], pass_fds=[writing], stdout=quiet, stderr=quiet, start_new_session=True
    ) as server:
        try:
            os.close(writing)
            with os.fdopen(reading) as answer:
                number = answer.readline().strip()
            if not number:
                raise UserError("Xvfb did not start. Run `Xvfb :99` by hand to see why.")
            yield f":{number}"
        finally:
            server.terminate()
