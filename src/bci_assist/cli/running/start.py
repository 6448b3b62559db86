"""Implements `start`, which spawns the supervisor and waits to hear whether the daemon came up."""

import json
import os
import queue
import signal
import threading
import time
from argparse import Namespace

from bci_assist.cli.running.consent import obtain_consent
from bci_assist.daemon.ipc.supervisor_lock import AlreadyRunning
from bci_assist.daemon.ipc.supervisor_pipe import Message, receive
from bci_assist.desktop.session import require_display
from bci_assist.errors import UserError
from bci_assist.supervisor.child import spawn


def start(args: Namespace) -> None:
    options = {name: value for name, value in vars(args).items() if name not in ("handler", "at_login")}
    outcome = _attempt(options, args.at_login)
    if args.at_login:
        if "error" in outcome and not outcome.get("running"):
            _show_the_tray()
        return
    if "hotkey" in outcome:
        obtain_consent(outcome["hotkey"])
        outcome = _attempt(options | {"accept_flicker": True}, at_login=False)
    if outcome.get("running"):
        raise AlreadyRunning
    if "error" in outcome:
        raise UserError(outcome["error"])
    state = "asleep; `bci-assist wake` wakes it" if outcome["up"]["asleep"] else "on"
    print(f"Eye control is {state}. `bci-assist stop` ends it.", *outcome["up"]["notices"], sep="\n")


def _attempt(options: Message, at_login: bool) -> Message:
    require_display()
    orders = {"options": options, "at_login": at_login, "restarted": False}
    pid, reading, writing = spawn("bci_assist.supervisor", json.dumps(orders), detached=True)
    os.close(writing)
    received: queue.SimpleQueue[Message] = queue.SimpleQueue()

    def listen() -> None:
        receive(reading, received.put)
        received.put({"error": "Eye control ended as it started. `bci-assist doctor` may say why."})

    (listener := threading.Thread(target=listen, daemon=True)).start()
    try:
        while received.empty():
            time.sleep(0.02)
    except KeyboardInterrupt:
        os.kill(pid, signal.SIGTERM)
        raise
    if "error" in (outcome := received.get()):
        listener.join(5.0)  # until its lock is free for another try
    return outcome


def _show_the_tray() -> None:
    """Starts the tray, which opens set-up or shows the error, since nobody reads a terminal at login."""
    _, *pipes = spawn("bci_assist", "tray", "--start", detached=True)
    for pipe in pipes:
        os.close(pipe)
