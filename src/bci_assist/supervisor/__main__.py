"""Runs the supervisor's process. Its standard streams lead to `start`, or to the daemon that it is to adopt."""

import json
import logging
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial

from bci_assist.daemon.ipc.supervisor_lock import AlreadyRunning, supervising
from bci_assist.daemon.ipc.supervisor_pipe import Message, send, take_standard_streams
from bci_assist.daemon.logs import keep_log
from bci_assist.desktop.session import backend
from bci_assist.errors import UserError
from bci_assist.supervisor.child import ChildProcess
from bci_assist.supervisor.daemon_watchdog import DaemonWatchdog
from bci_assist.supervisor.tray_watchdog import TrayWatchdog

log = logging.getLogger("bci_assist.supervisor")

TICK_S = 0.05


def supervise(orders: Message, report: Callable[[Message], None], orphan: ChildProcess | None) -> None:
    ending = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if number := getattr(signal, name, None):
            signal.signal(number, lambda *_: ending.set())
    with supervising() as is_wanted, keep_log("supervisor"):
        log.info("Supervising%s.", " a daemon that had lost its supervisor" if orphan else "")
        daemon = DaemonWatchdog(backend(), orders, report, orphan)
        # An error of our own leaves the daemon running, and it then starts another supervisor.
        with closing(TrayWatchdog(daemon.request_release)) as tray:
            while not ending.is_set() and is_wanted() and daemon.poll(TICK_S):
                if daemon.was_up:
                    tray.poll(TICK_S)
                time.sleep(TICK_S)
            daemon.close()
        log.info("Ended.")


def main() -> None:
    orders, (reading, writing) = json.loads(sys.argv[1]), take_standard_streams()
    pid, report = orders.pop("adopt", 0), partial(send, writing)
    try:
        supervise(orders, report, ChildProcess(pid, reading, writing) if pid else None)
    except UserError as error:
        report({"error": str(error), "running": isinstance(error, AlreadyRunning)})


if __name__ == "__main__":
    main()
