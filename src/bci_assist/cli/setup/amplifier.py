"""Implements `devices`, which lists the amplifiers, and `signal`, which shows each electrode's quality."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict
from functools import partial

from bci_assist.cli.overrides import chosen_profile, with_options
from bci_assist.daemon.electrodes.watch import PROBLEMS, Report, SignalWatch
from bci_assist.desktop.session import require_display
from bci_assist.errors import UserError
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.profiles.store import ProfileStore
from bci_assist.recordings.errors import printable
from bci_assist.signals.positions import with_positions
from bci_assist.sources.lsl.config import configure_lsl
from bci_assist.sources.registry import find_devices, make_source
from bci_assist.sources.serial.usb_ports import LedFramePort
from bci_assist.values.clock import now
from bci_assist.values.eeg import StreamInfo
from bci_assist.values.options import Connection

EVERY_S = 0.5
PATIENCE_S = 15.0
GRACE_S = 3.0  # an amplifier can take this long to begin sending


def devices(args: Namespace) -> None:
    store = ProfileStore()
    settings = store.load_or_last_good(store.last_used()).settings
    configure_lsl(private_runtime_folder(), network=(network := settings.source.lsl_network))
    frame = LedFramePort(settings.leds.port.strip())  # reserved, so that it is not probed as an amplifier
    found = find_devices()
    frame.release()
    if args.json:
        print(json.dumps({"devices": [asdict(device) for device in found]}))
    elif found:
        print(_table([(device.spec, device.description, device.problem) for device in found]))
    else:
        elsewhere = "" if network else " For one on another computer, set source.lsl_network in the profile."
        print(f"No amplifier was found. Plug it in, or switch it on and start its LSL program.{elsewhere}")
        print("Bluetooth headsets are not looked for. Name yours, as in --source brainflow:muse-2.")


def signal(args: Namespace) -> None:
    settings = with_options(chosen_profile(args), args).settings
    if settings.source.spec.strip().lower() == "simulated":
        require_display()  # the simulated person sits in front of it
    new_source = partial(make_source, settings.source, private_runtime_folder)
    with closing(SignalWatch(settings.source.spec, new_source, settings.channels)) as watch:
        shown = None
        for report in _reports(watch) if args.follow else [_settled(watch)]:
            summary = report["source"], report["problem"], [channel["quality"] for channel in report["channels"]]
            if args.json:
                print(json.dumps({"event": "signal", **report}), flush=True)
            elif summary != shown:  # a table twice a second could not be read, least of all aloud
                print(_in_words(report), end="\n\n" if args.follow else "\n", flush=True)
            shown = summary
    try:
        labels = tuple(channel["label"] for channel in report["channels"])
        with_positions(StreamInfo(report["rate_hz"], labels), settings.channels.positions)
    except UserError as error:
        print(f"bci-assist: {error}", file=sys.stderr)


def _reports(watch: SignalWatch) -> Iterator[Report]:
    while True:
        due = now() + EVERY_S
        yield watch.report()
        time.sleep(max(0.0, due - now()))


def _settled(watch: SignalWatch) -> Report:
    began = now()
    for report in _reports(watch):
        connected, waited = report["source"] == Connection.CONNECTED, now() - began
        judged = all(channel["quality"] != "waiting" for channel in report["channels"])
        failed = report["problem"] and (report["source"] != Connection.STALLED or waited > GRACE_S)
        if (judged if connected else failed) or waited > PATIENCE_S:
            break
    if not connected:
        raise UserError(printable(report["problem"]) or PROBLEMS[Connection.STALLED])
    return report


def _in_words(report: Report) -> str:
    if report["source"] != Connection.CONNECTED:
        return printable(report["problem"]) or f"{report['source'].capitalize()}..."
    uses = {"ssvep": "looks", "blink": "blinks", "": "-"}
    rows: list[tuple[str, ...]] = [("Channel", "Position", "Used for", "Quality", "EEG µV", "Hum µV")]
    needing: dict[str, list[str]] = {}
    for each in report["channels"]:
        levels = ("-" if each["quality"] == "waiting" else f"{each[key]:g}" for key in ("rms_uv", "hum_uv"))
        rows.append((each["label"], each["position"] or "-", uses[each["role"]], each["quality"], *levels))
        if each["quality"] != "good":
            needing.setdefault(each["advice"], []).append(printable(each["label"]))
    advice = [f"{', '.join(labels)}: {words}" for words, labels in needing.items()] or ["Every electrode is good."]
    return "\n".join([f"Connected, {report['rate_hz']:g} Hz", _table(rows), *advice])


def _table(rows: Sequence[Sequence[str]]) -> str:
    """Aligns rows in columns. Control characters are removed, since a cell may come from a device."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(printable(cell).ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows)
    return "\n".join(line.rstrip() for line in lines)
