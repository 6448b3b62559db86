"""Finding amplifiers. Each kind of connection has a finder; none opens a stream or sends to a device."""

import os
from collections.abc import Callable
from dataclasses import dataclass

from bci_assist.signals.electrodes import LOWEST_RATE

SEARCH_S = 1.5


@dataclass(frozen=True)
class Device:
    spec: str  # as `source.spec` takes it
    name: str
    description: str
    problem: str = ""  # why it will not do as it is, and the remedy


def lsl_devices() -> list[Device]:
    """`configure_lsl` comes first. Those that call themselves EEG lead."""
    from bci_assist.sources.lsl.selection import look

    streams = sorted(look(SEARCH_S), key=lambda stream: stream.kind != "eeg")
    devices: dict[str, Device] = {}
    for stream in streams:
        if stream.kind == "other" or (stream.rate < LOWEST_RATE and not stream.kind):
            continue
        problem, address, count = "", stream.address_among(streams), stream.handle.channel_count()
        if stream.rate < LOWEST_RATE:
            problem = "It is too slow, or has no steady rate. Have the amplifier's program send its raw EEG."
        elif not address:
            problem = "Several streams have this name. Stop the others, or rename this one in its program."
        channels = f"{count}{' EOG' * (stream.kind == 'eog')} channel{'s' * (count != 1)}"
        description = f"{channels} at {stream.rate:g} Hz, by LSL from {stream.host}"
        name = address or stream.name
        devices.setdefault(name, Device(f"lsl:{name}", name, description, problem))
    return list(devices.values())


def serial_devices() -> list[Device]:
    """Dongles, then the other USB serial ports."""
    from bci_assist.sources.serial.port import no_permission
    from bci_assist.sources.serial.usb_ports import is_cyton_dongle, is_ganglion_dongle, lasting_name, usb_ports

    devices = []
    for port in sorted(usb_ports(), key=lambda port: not (is_cyton_dongle(port) or is_ganglion_dongle(port))):
        path, name = port.device, port.product or port.description
        kind, description = "serial", f"{name} on {path}, if it prints numbers"
        if is_cyton_dongle(port):
            kind, name, description = "cyton", "OpenBCI Cyton", f"Probably a Cyton's dongle, on {path}"
        elif is_ganglion_dongle(port):
            kind, name, description = "brainflow:ganglion", "OpenBCI Ganglion", f"Probably its dongle, on {path}"
        problem = "" if os.name == "nt" or os.access(path, os.R_OK | os.W_OK) else no_permission(path)
        devices.append(Device(f"{kind}:{lasting_name(port)}", name, description, problem))
    return devices


FINDERS: tuple[Callable[[], list[Device]], ...] = (lsl_devices, serial_devices)


def find_devices() -> list[Device]:
    return [device for find in FINDERS for device in find()]
