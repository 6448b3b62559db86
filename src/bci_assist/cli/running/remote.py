"""Implements the commands that talk to a running daemon. `stop` imports this, so it must load quickly."""

from __future__ import annotations

import json
from contextlib import closing
from typing import TYPE_CHECKING, Any

from bci_assist.daemon.ipc import client
from bci_assist.daemon.ipc.client import NotRunning, ask, replies
from bci_assist.errors import UserError

if TYPE_CHECKING:
    from argparse import Namespace


def send(command: str) -> None:
    """Sends the daemon a command that takes no arguments."""
    if command == "stop":
        client.stop()
    else:
        ask(command)


def plain_command(args: Namespace) -> None:
    send(args.command)


def use_profile(args: Namespace) -> None:
    from bci_assist.profiles.store import ProfileStore

    try:
        ask("use-profile", profile=args.name)
    except NotRunning:
        store = ProfileStore()
        store.mark_used(store.load(args.name).name)


def next_click(args: Namespace) -> None:
    ask("next-click", kind=args.kind)


def status(args: Namespace) -> None:
    now = ask("status")
    if args.json:
        print(json.dumps(now))
        return
    flickering = [target for target in now["targets"] if target["hz"]]
    stimuli = ", ".join(f"{target['name']} {target['hz']:g} Hz" for target in flickering)
    rows = {
        "State": now["state"],
        "Profile": now["profile"],
        "Source": f"{now['source']}, {now['rate_hz']:g} Hz" + ", simulated" * now.get("simulated", False),
        "SSVEP from": ", ".join(now["channels"]["ssvep"]) or "nothing",
        "Blinks from": ", ".join(now["channels"]["blink"]) or "nothing",
        "Pointer": f"{now['mode']} mode, {now['context']} context, {now['decoder']} decoder",
        "Screen": now["screen"],
        "Stimuli": "off" if not flickering else stimuli if now["screen"] == "pointer" else f"{len(flickering)} targets",
        "Display": f"{now['display']['refresh_hz']:g} Hz",
    }
    print(*(f"{name + ':':<13}{value}" for name, value in rows.items()), *now["notices"], sep="\n")


def watch(_: Namespace) -> None:
    for event in replies("watch", timeout=None):
        print(json.dumps(event), flush=True)


def practice(args: Namespace) -> None:
    with closing(replies("practice", timeout=None, task=args.task, layout=args.layout)) as events:
        for event in events:
            if "error" in event:
                raise UserError(event["error"])
            if event["event"] == "practice":
                print(json.dumps(event) if args.json else _practice_report(event))
                return
    raise NotRunning


def _practice_report(result: dict[str, Any]) -> str:
    thing = "move" if result["task"] == "ball" else "letter"
    if not result["selections"]:
        return f"The practice ended before any {thing} was chosen."
    lines = [
        f"{result['right']} of {result['selections']} {thing}s right{'' if result['finished'] else ', ended early'}",
        f"Accuracy:                  {result['accuracy_pct']:.1f} %",
        f"ITR with all pauses:       {result['itr_bits_per_min']:.1f} bit/min",
        f"ITR without the pauses:    {result['itr_without_pauses_bits_per_min']:.1f} bit/min",
        f"Right {thing}s a minute:".ljust(27) + f"{result['right_per_min']:.1f}",
    ]
    if reaction := result["reaction"]:
        lines.append(f"Reaction time, now saved:  {reaction['mean_s']:.2f} ± {reaction['jitter_s']:.2f} s")
    return "\n".join(lines)
