"""Runs one of the supervisor's child processes: `daemon` or `tray`."""

import gc
import logging
import sys
from argparse import Namespace
from importlib import import_module

from bci_assist.cli.main import use_one_thread
from bci_assist.cli.running.consent import ConsentNeeded
from bci_assist.daemon.ipc.supervisor_lock import AlreadyRunning
from bci_assist.daemon.ipc.supervisor_pipe import Message, SupervisorPipe
from bci_assist.daemon.logs import keep_log, log_crashes_of_threads
from bci_assist.errors import UserError
from bci_assist.values.options import CrashFallback

log = logging.getLogger("bci_assist.daemon")

# Loaded before the orders come, so that a spare daemon takes over at once and no import stalls its loop.
_LOADED_EARLY = ("daemon.calibration.calibrator", "sources.timing.timeline", "decoders.ssvep.registry")


def _daemon(supervisor_pipe: SupervisorPipe) -> None:
    gc.disable()  # loading makes no garbage, and looking for some delays a restart
    from bci_assist.cli.running.run import Restart, prepared_loop, take_control
    from bci_assist.supervisor.supervised_daemon import SupervisedDaemon

    for module in _LOADED_EARLY:
        import_module(f"bci_assist.{module}")
    gc.freeze()
    gc.enable()
    orders = supervisor_pipe.wait_for_orders()
    resume, args, restart = orders.get("resume", {}), Namespace(**orders["options"]), None
    if orders["restarted"]:
        fallback = orders["fallback"] and CrashFallback(orders["fallback"])
        restart = Restart(resume.get("profile"), resume.get("asleep", False), fallback)
    with keep_log("daemon"), prepared_loop(args, restart=restart, unattended=orders["at_login"]) as (loop, store):
        log.info("Eye control has %s.", "restarted" if restart else "started")
        SupervisedDaemon(supervisor_pipe, loop)
        take_control(loop, store)
        if loop.signalled:
            raise UserError("Another program told it to end.")  # an error, so that the supervisor restarts it
        supervisor_pipe.send_exit_report({})  # before the slow part of closing, which could be taken for a hang


def _tray(supervisor_pipe: SupervisorPipe) -> None:
    def is_wanted() -> bool:
        supervisor_pipe.alive({})
        return not supervisor_pipe.disconnected.is_set()

    with keep_log("tray"):
        import_module("bci_assist_tray.app").supervised(is_wanted)


def main() -> None:
    use_one_thread()
    supervisor_pipe = SupervisorPipe()
    log_crashes_of_threads()
    last: Message = {}
    try:
        (_daemon if sys.argv[1] == "daemon" else _tray)(supervisor_pipe)
    except UserError as error:
        last = {"error": str(error), "running": isinstance(error, AlreadyRunning)}
        last |= {"hotkey": error.hotkey} if isinstance(error, ConsentNeeded) else {}
    supervisor_pipe.send_exit_report(last)


if __name__ == "__main__":
    main()
