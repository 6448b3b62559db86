"""Runs a live calibration, through the daemon if it is running, and otherwise in this process."""

import json
import signal
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing, suppress

from bci_assist.cli.running.consent import obtain_consent
from bci_assist.daemon.ipc.client import NotRunning, ask, replies
from bci_assist.decoders.events import Event
from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.options import Connection

AMPLIFIER_PATIENCE_S = 15.0


def calibrate_live(args: Namespace) -> None:
    store = ProfileStore()
    if not store.exists(args.profile):
        store.create(args.profile)
    last: Event = {}

    def report(event: Event) -> None:
        nonlocal last
        if args.json:
            print(json.dumps(event), flush=True)
        elif (line := _line(event)) != _line(last):
            print(line, flush=True)
        last = event

    try:
        running = ask("status")
    except NotRunning:
        _in_this_process(args, report)
    else:
        _through_daemon(args, store, running["profile"], report)
    if last.get("state") == "failed":
        raise UserError(" ".join(last["summary"]))
    if last.get("state") != "done":
        raise UserError("The calibration did not finish. Add --resume to go on from the last part that was whole.")
    if last["held_back"] and not args.json:
        print("To use the new result all the same, run this command with --accept.")


def _in_this_process(args: Namespace, report: Callable[[Event], None]) -> None:
    from bci_assist.cli.running.run import prepared_loop
    from bci_assist.daemon.commands import calibrate

    with prepared_loop(args, inputs=False) as (loop, _):

        def on_event(event: Event) -> None:
            if event["event"] == "calibration":
                loop.stopping = loop.stopping or "summary" in event
                report(event)

        loop.on_event = on_event
        loop.manager.amplifier.wait(AMPLIFIER_PATIENCE_S)
        calibrate(loop, args.plan or "standard", args.resume)
        loop.run()


def _through_daemon(args: Namespace, store: ProfileStore, in_use: str, report: Callable[[Event], None]) -> None:
    if args.source or args.ssvep_channels or args.blink_channels:
        raise UserError("Eye control is running, on its own source and channels. Leave those options out, or stop it.")
    profile = store.load(args.profile)
    if not (profile.settings.safety.flicker_consent or profile.settings.blinks_alone):
        if not args.accept_flicker:
            obtain_consent(profile.settings.safety.hotkey)
        store.change(profile.name, {"safety.flicker_consent": True})
    if in_use != profile.name:
        ask("use-profile", profile=profile.name)
    _wait_for_amplifier()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    stopped = {"event": "calibration", "state": "stopped", "summary": ["The calibration was stopped."]}
    # Closing the connection stops the calibration.
    with (
        suppress(KeyboardInterrupt),
        closing(replies("calibrate", timeout=None, plan=args.plan or "standard", resume=args.resume)) as events,
    ):
        for event in events:
            if "error" in event:
                raise UserError(event["error"])
            if event["event"] == "calibration":
                report(event)
                if "summary" in event:
                    return
    report(stopped)


def _wait_for_amplifier() -> None:
    deadline = time.monotonic() + AMPLIFIER_PATIENCE_S
    while ask("status")["source"] == Connection.CONNECTING and time.monotonic() < deadline:
        time.sleep(0.2)


def _line(event: Event) -> str:
    match event.get("state"):
        case "done":
            return "\n".join(event["summary"])
        case "running":
            return f"Part {event['part_number']} of {event['parts']}: {event['part']}"
        case "paused" | "fitting":
            return str(event["instruction"])
    return "It has ended." if event else ""
