import logging
from argparse import Namespace
from contextlib import suppress

from bci_assist.cli.running.preparation import prepared_loop
from bci_assist.daemon.logs import keep_log
from bci_assist.daemon.loop import Loop
from bci_assist.desktop.session import how_to_stop
from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore

log = logging.getLogger(__name__)


def run(args: Namespace) -> None:
    with prepared_loop(args) as (loop, store), keep_log("daemon"):
        profile = loop.manager.profile
        state = "asleep; `bci-assist wake` wakes it" if profile.asleep else "on"
        print(f"Eye control is {state}. Ctrl+C ends it. {how_to_stop(profile.settings.safety.hotkey)}", flush=True)
        take_control(loop, store)


def take_control(loop: Loop, store: ProfileStore) -> None:
    manager = loop.manager
    with suppress(UserError):  # a full disk must not keep it from starting
        store.mark_used(manager.profile.name)
    loop.on_sleep = lambda asleep: store.set_asleep(manager.profile.name, asleep)
    if manager.amplifier.info is None:
        log.warning("Waiting for the amplifier. %s", manager.amplifier.problem)
    for remark in manager.engine.desktop.session_state().limitations:
        log.warning("%s", remark)
    loop.run()
