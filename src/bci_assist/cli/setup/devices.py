"""Implements `devices`, which lists the amplifiers that can be found."""

import json
from argparse import Namespace
from dataclasses import asdict

from bci_assist.cli.tables import table
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.profiles.store import ProfileStore
from bci_assist.sources.lsl.config import configure_lsl
from bci_assist.sources.registry import find_devices
from bci_assist.sources.serial.usb_ports import LedFramePort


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
        print(table([(device.spec, device.description, device.problem) for device in found]))
    else:
        elsewhere = "" if network else " For one on another computer, set source.lsl_network in the profile."
        print(f"No amplifier was found. Plug it in, or switch it on and start its LSL program.{elsewhere}")
        print("Bluetooth headsets are not looked for. Name yours, as in --source brainflow:muse-2.")
