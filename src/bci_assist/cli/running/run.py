"""Implements `run`, and the preparation of the daemon's loop that `start` and a live `calibrate` share."""

import logging
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from bci_assist.cli.overrides import chosen_profile, with_changes, with_options
from bci_assist.cli.running.consent import obtain_consent
from bci_assist.daemon.ipc.server import control_server
from bci_assist.daemon.launch import live_loop, native_desktop
from bci_assist.daemon.logs import keep_log
from bci_assist.daemon.loop import Loop
from bci_assist.daemon.profile_watcher import ProfileWatcher, has_consent, without_flicker
from bci_assist.desktop.session import how_to_stop, require_display
from bci_assist.errors import UserError
from bci_assist.profiles.decoding import require_gaze
from bci_assist.profiles.fallback import fallback_profile
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.sources.registry import make_source
from bci_assist.values.gaze import DECODER
from bci_assist.values.options import CrashFallback, PointerMode

_CONSENT = {"safety.flicker_consent": True}
source_for = partial(make_source, private_folder=private_runtime_folder)
log = logging.getLogger(__name__)


class Restart(NamedTuple):
    """The state that a crashed daemon left. At a restart nobody is there to be asked or told anything."""

    profile: str | None
    asleep: bool
    fallback: CrashFallback | None


def _asks_for_gaze(args: Namespace) -> bool:
    decoder = (getattr(args, "decoder", None) or "").strip().lower()
    return decoder == DECODER or getattr(args, "mode", None) == PointerMode.GAZE


@contextmanager
def prepared_loop(
    args: Namespace, inputs: bool = True, restart: Restart | None = None, unattended: bool = False
) -> Iterator[tuple[Loop, ProfileStore]]:
    """Loads the profile, obtains consent to flicker, and yields a loop that is ready to run."""
    store = ProfileStore()
    stored = chosen_profile(Namespace(profile=restart.profile) if restart and restart.profile else args)
    meant_for = args.profile if restart and restart.profile else stored.name

    def adjust(profile: Profile) -> Profile:
        """Applies the options. After a switch of profile only `--source` holds: the others were for one person."""
        if profile.name != meant_for:
            return with_options(profile, Namespace(source=args.source))
        profile = with_options(profile, args, getattr(args, "frequencies", None))
        return with_changes(profile, _CONSENT) if agreed_now and profile.notice else profile

    agreed_now = False
    profile = adjust(stored)
    if _asks_for_gaze(args) and not restart:
        require_gaze(profile)  # only for an option: a stored choice must not keep the person from steering
    with control_server() as server:
        if not restart:
            source_for(profile.settings.source)  # reports a bad spec before consent is asked for
        require_display()
        # A restart never gives consent: it may have been withdrawn since the command was typed.
        if not has_consent(profile) and not restart:
            if not args.accept_flicker:
                obtain_consent(profile.settings.safety.hotkey)
            # A damaged profile cannot be saved to, so its consent holds for this run alone.
            if not (agreed_now := bool(profile.notice)):
                store.change(profile.name, _CONSENT)
        watcher = ProfileWatcher(store, profile.name, adjust)
        profile = store.load_or_last_good(profile.name)
        if restart:
            profile = adjust(fallback_profile(store, profile, restart.fallback) if restart.fallback else profile)
            profile = replace(profile, asleep=profile.asleep or restart.asleep)
            profile = profile if has_consent(profile) else without_flicker(profile)
        else:
            profile = adjust(profile)
        if unattended and not args.source and profile.settings.source.spec.strip().lower() == "simulated":
            profile = replace(profile, asleep=True)  # left over from a trial, and must not move the real pointer
        keep_running = unattended or restart is not None
        with (
            native_desktop(profile, inputs) as desktop,
            live_loop(profile, source_for, desktop, server, watcher, desktop.use_help_command, keep_running) as loop,
        ):
            yield loop, store


def run(args: Namespace) -> None:
    with prepared_loop(args) as (loop, store), keep_log("daemon"):
        profile = loop.manager.profile
        state = "asleep; `bci-assist wake` wakes it" if profile.asleep else "on"
        print(f"Eye control is {state}. Ctrl+C ends it. {how_to_stop(profile.settings.safety.hotkey)}", flush=True)
        take_control(loop, store)


def take_control(loop: Loop, store: ProfileStore) -> None:
    """Runs a prepared loop until it ends, and stores the profile in use and whether it sleeps."""
    manager = loop.manager
    with suppress(UserError):  # a full disk must not keep it from starting
        store.mark_used(manager.profile.name)
    loop.on_sleep = lambda asleep: store.set_asleep(manager.profile.name, asleep)
    if manager.amplifier.info is None:
        log.warning("Waiting for the amplifier. %s", manager.amplifier.problem)
    for limitation in manager.engine.desktop.session_state().limitations:
        log.warning("%s", limitation)
    loop.run()
