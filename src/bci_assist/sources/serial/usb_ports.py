"""Lists USB serial ports, and follows a device to a new port. Nothing here opens a port."""

import os
from contextlib import suppress
from pathlib import Path

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from bci_assist.sources.protocol import Device, SourceUnavailable
from bci_assist.sources.serial.port import missing, no_permission

_FT231X, _BLED112 = (0x0403, 0x6015), (0x2458, 0x0001)
PERSISTENT_NAMES = Path("/dev/serial/by-id")
_frames: list["LedFramePort"] = []


def usb_ports() -> list[ListPortInfo]:
    """Returns the ports but the LED frame's: some Uno boards have the same USB chip as the Cyton's dongle."""
    taken = set()
    for frame in tuple(_frames):
        with suppress(SourceUnavailable):
            taken.add(os.path.realpath(frame()).lower())
    return [port for port in _every_port() if os.path.realpath(port.device).lower() not in taken]


def _every_port() -> list[ListPortInfo]:
    return sorted(port for port in list_ports.comports() if port.vid is not None)


def is_cyton_dongle(port: ListPortInfo) -> bool:
    """Guesses from the USB chip's ids, as the dongle has no others. Other products mostly give their own name."""
    product = (port.product or "ft231x").lower()
    return (port.vid, port.pid) == _FT231X and ("ft231x" in product or "openbci" in product)


def is_ganglion_dongle(port: ListPortInfo) -> bool:
    return (port.vid, port.pid) == _BLED112


def persistent_name(port: ListPortInfo) -> str:
    """Returns the port's name in /dev/serial/by-id if it has one, since Linux renumbers ports at every start."""
    links = (str(link) for link in sorted(PERSISTENT_NAMES.glob("*")) if os.path.realpath(link) == port.device)
    return next((link for link in links if "," not in link), str(port.device))


class NamedPort:
    """A callable that returns the current port of the device that first had this name. Replugging can rename it."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._known: ListPortInfo | None = None

    def __call__(self) -> str:
        ports, names = _every_port(), (self._name.lower(), os.path.realpath(self._name).lower())
        if (known := self._known) is None:
            self._known = next((port for port in ports if port.device.lower() in names), None)
            return self._name
        alike = [port for port in ports if (port.vid, port.pid) == (known.vid, known.pid)]
        same = [port for port in alike if _identity(port) and _identity(port) == _identity(known)]
        named = [port for port in same or alike if port.device.lower() in names]
        if not (found := named or same):
            raise missing(self._name)
        return str(found[0].device)


class LedFramePort(NamedPort):
    """The LED frame's port. Until it is released, no search for an amplifier in this process finds it."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        _frames.append(self)

    def release(self) -> None:
        _frames.remove(self)


class DonglePort:
    """A callable that returns the Cyton dongle's port. It refuses to guess between two dongles."""

    def __init__(self) -> None:
        self._last = ""

    def __call__(self) -> str:
        dongles = [port for port in usb_ports() if is_cyton_dongle(port)]
        dongles = [port for port in dongles if self._last and _identity(port) == self._last] or dongles
        if not dongles:
            raise SourceUnavailable("No Cyton dongle was found. Plug it in, or name its port with --source cyton:PORT.")
        if len(dongles) > 1:
            choices = " or ".join(f"cyton:{port.device}" for port in dongles)
            raise SourceUnavailable(
                f"Several ports could be the Cyton's dongle. Unplug the others, or use --source {choices}."
            )
        self._last = _identity(dongles[0])
        return str(dongles[0].device)


def _identity(port: ListPortInfo) -> str:
    """Returns the device's serial number, or its USB socket, since cheap adapters have no number."""
    return str(port.serial_number or port.location or "")


def serial_devices() -> list[Device]:
    """Lists the USB serial ports as amplifiers, the known dongles first."""
    devices = []
    for port in sorted(usb_ports(), key=lambda port: not (is_cyton_dongle(port) or is_ganglion_dongle(port))):
        path, name = port.device, port.product or port.description
        kind, description = "serial", f"{name} on {path}, if it prints numbers"
        if is_cyton_dongle(port):
            kind, name, description = "cyton", "OpenBCI Cyton", f"Probably a Cyton's dongle, on {path}"
        elif is_ganglion_dongle(port):
            kind, name, description = "brainflow:ganglion", "OpenBCI Ganglion", f"Probably its dongle, on {path}"
        problem = "" if os.name == "nt" or os.access(path, os.R_OK | os.W_OK) else no_permission(path)
        devices.append(Device(f"{kind}:{persistent_name(port)}", name, description, problem))
    return devices
