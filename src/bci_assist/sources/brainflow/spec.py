"""Parses what follows `brainflow:` in a source's spec. Nothing here loads BrainFlow's native code."""

import difflib
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.sources.protocol import SourceUnavailable

PLAYBACK, STREAMING = "playback", "streaming"
_EXAMPLES = "ganglion, muse-2, muse-s, unicorn or synthetic"
_NICKNAMES = {
    "muse": "muse-2",  # BrainFlow has one driver for the Muse 2 and the Muse S
    "daisy": "cyton-daisy",
    "unicorn-hybrid-black": "unicorn",
    "athena": "muse-s-athena",
}
# Boards known to use only USB or Bluetooth. Any other board, such as one newer than this list, may use the network.
_LOCAL = re.compile(
    r"(?!.*wifi)(synthetic|playback|cyton|ganglion|muse|unicorn|brainbit|callibri|gforce|freeeeg|ant-neuro|enophone"
    r"|brainalive|explore|aavaa|pieeg|neuropawn|synchroni|ob\d|ironbci|shimmer)"
)
_BLUETOOTH_ADDRESS = re.compile(r"[\da-f]{2}(:[\da-f]{2}){5}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}", re.I)
_SERIAL_PORT = re.compile(r"/.*|(\\\\\.\\)?com\d+", re.I)
_WIFI_SHIELD_PORT = 6789  # the local port that the shield sends to; any free one will do


@dataclass(frozen=True)
class BrainFlowSpec:
    """A board and how to reach it, as the driver process is told."""

    name: str
    number: int
    layout: str  # the board whose row layout applies; it differs from `name` when playing back or streaming
    params: dict[str, str | int] = field(default_factory=dict)  # of `BrainFlowInputParams`


def parse_spec(detail: str, network: bool = False) -> BrainFlowSpec:
    """Parses `BOARD[:PORT]`. A board that may use the network is refused unless `network` is set."""
    boards = known_boards()
    typed, _, place = detail.partition(":")
    name, place = _find(typed, boards), place.strip()
    if not network and not _LOCAL.match(name):
        raise UserError(
            f"The {name} board may use the network, which this profile does not allow. To allow it, set "
            "source.lsl_network to true."
        )
    layout, params = name, dict[str, str | int]()
    if name in (PLAYBACK, STREAMING):
        if not (found := re.fullmatch(r"(.+?)\s*,\s*board\s*=(.*)", place, re.I)):
            form = f"brainflow:{name}:{'FILE' if name == PLAYBACK else 'ADDRESS:PORT'},board=BOARD"
            raise UserError(f"BrainFlow has to be told where the data is, and which board made it. Write {form}.")
        place, layout = found[1], _find(found[2], boards)
        params["master_board"] = boards[layout]
    elif not typed.strip().lstrip("-").isdigit():
        name = layout = _by_connection(name, bool(_SERIAL_PORT.fullmatch(place)), boards)
    return BrainFlowSpec(name, boards[name], layout, params | _params(name, place))


def known_boards() -> dict[str, int]:
    """Returns BrainFlow's board ids, by the names that a spec uses."""
    try:
        from brainflow.board_shim import BoardIds
    except ImportError:
        raise UserError(
            "This amplifier needs BrainFlow, which is not installed. Run `python3 installer/start.py add-brainflow`, "
            "or `pip install brainflow` where bci-assist is installed."
        ) from None
    names = {re.sub("_FILE|_BOARD", "", board.name).lower().replace("_", "-"): int(board) for board in BoardIds}
    del names["no"]
    return names


def _find(typed: str, boards: dict[str, int]) -> str:
    if not (typed := typed.strip()):
        raise UserError(f"Name the board, as in brainflow:BOARD, where BOARD is {_EXAMPLES}.")
    by_key = {_key(name): name for name in boards}
    by_key |= {_key(nickname): name for nickname, name in _NICKNAMES.items() if name in boards}
    by_number = {str(number): name for name, number in boards.items()}
    if name := by_number.get(typed) or by_key.get(key := _key(typed)):
        return name
    alike = [*difflib.get_close_matches(key, by_key, cutoff=0.7), *(each for each in by_key if key and key in each)]
    if near := list(dict.fromkeys(by_key[each] for each in alike if not key.isdigit()))[:4]:
        raise UserError(f"BrainFlow has no board {typed!r}. Did you mean {' or '.join(near)}?")
    raise UserError(f"BrainFlow has no board {typed!r}. Choose from: {', '.join(sorted(boards))}.")


def _key(name: str) -> str:
    return re.sub(r"openbci|board|file|[\W_]", "", name.lower())


def _by_connection(name: str, has_port: bool, boards: dict[str, int]) -> str:
    """Picks the variant of a board: BrainFlow has one for a dongle and one for the computer's own Bluetooth."""
    variant = f"{name}-bled" if has_port else f"{name}-native"
    return variant if variant in boards else name


def _params(name: str, place: str) -> dict[str, str | int]:
    if name == PLAYBACK:
        with suppress(OSError, RuntimeError):  # a name that is too long, or ~user for an unknown user
            if (path := Path(place).expanduser()).is_file():
                return {"file": str(path)}
        raise SourceUnavailable(f"There is no file {place}. Check its name and folder.")
    if not _LOCAL.match(name):
        found = re.fullmatch(r"(.*):([0-9]{1,5})", place)
        address, port = (found[1], int(found[2])) if found else (place, _WIFI_SHIELD_PORT * ("wifi" in name))
        return {"ip_address": address, "ip_port": port}
    if _BLUETOOTH_ADDRESS.fullmatch(place):
        return {"mac_address": place}
    return {"serial_port" if _SERIAL_PORT.fullmatch(place) else "serial_number": place} if place else {}
