"""The kinds of source, by name. To add one, write its factory in a package of its own and list it here."""

import re
from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from bci_assist.errors import UserError
from bci_assist.sources.protocol import Device, Source, SourceRequest, SourceSettings


class SourceKind(NamedTuple):
    """One kind of source. Functions are named by their path in `bci_assist`, and imported only when used."""

    forms: str  # how its specs are written, for error messages
    factory: str  # takes a `SourceRequest`, and returns a source that is not open yet
    finder: str = ""  # returns the `Device`s within reach, without opening a stream or sending to any
    detail: str = ".*"  # a pattern for what may follow the colon


SOURCE_KINDS = {
    "lsl": SourceKind("lsl, lsl:NAME", "sources.lsl.config:lsl_source", "sources.lsl.selection:lsl_devices"),
    "cyton": SourceKind("cyton, cyton:PORT", "sources.serial.cyton:cyton_source"),
    "serial": SourceKind(
        "serial:PORT", "sources.serial.number_board:number_source", "sources.serial.usb_ports:serial_devices"
    ),
    "brainflow": SourceKind("brainflow:BOARD[:PORT]", "sources.brainflow.source:brainflow_source"),
    "file": SourceKind("file:PATH", "sources.replay:file_source", detail=".+"),
    "simulated": SourceKind("simulated", "simulation.live.source:simulated_source", detail=""),
}


def make_source(settings: SourceSettings, private_folder: Callable[[], Path]) -> Source:
    """Returns the source that a spec such as `cyton:COM3` names. It is not open yet."""
    name, _, detail = settings.spec.partition(":")
    kind = SOURCE_KINDS.get(name.strip().lower())
    if not kind or not re.fullmatch(kind.detail, detail, re.DOTALL):
        forms = ", ".join(each.forms for each in SOURCE_KINDS.values())
        raise UserError(f"There is no source {settings.spec!r}. Choose from: {forms}.")
    factory: Callable[[SourceRequest], Source] = resolve_name(f"bci_assist.{kind.factory}")
    return factory(SourceRequest(detail, settings.lsl_network, private_folder))


def find_devices() -> list[Device]:
    """Returns the amplifiers of every kind that can be searched for. Call `configure_lsl` first."""
    finders = [resolve_name(f"bci_assist.{kind.finder}") for kind in SOURCE_KINDS.values() if kind.finder]
    return [device for find in finders for device in find()]
