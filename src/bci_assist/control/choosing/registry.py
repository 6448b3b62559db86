"""Lists the access methods by name. To add one, subclass `AccessMethod` in a module of its own and add it here."""

from collections.abc import Callable

from bci_assist.control.choosing.oddball import OddballAccess
from bci_assist.control.choosing.protocol import AccessMethod, AccessSetup
from bci_assist.control.choosing.scanning import ScanningAccess

ODDBALL, SCANNING = "oddball", "scanning"

ACCESS_METHODS: dict[str, Callable[[AccessSetup], AccessMethod]] = {
    ODDBALL: OddballAccess,
    SCANNING: ScanningAccess,
}
