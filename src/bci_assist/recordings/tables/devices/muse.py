"""Recognises the tables that muse-lsl and Mind Monitor record from a Muse headband."""

from bci_assist.errors import UserError
from bci_assist.recordings.errors import no_eeg
from bci_assist.recordings.tables.columns import MARKER_NAME, TIME_NAME, SignalColumn, TableColumns
from bci_assist.recordings.tables.head import TableHead
from bci_assist.recordings.tables.timing import find_stamps
from bci_assist.signals.positions import known_position

POSITIONS = ("TP9", "AF7", "AF8", "TP10")
RATES = (256.0, 220.0, 500.0)  # the last two are the 2014 model's
_SLOWEST_HZ = 20.0  # the app's intervals start at half a second, and its band powers come ten times a second


def mind_monitor_layout(head: TableHead) -> TableColumns | None:
    eeg = tuple(SignalColumn(i, site) for site in POSITIONS for i in head.named(f"raw[_ ]{site}"))
    if not eeg:
        if head.named("alpha_tp9"):
            raise no_eeg(head.path, "band powers")
        return None
    times = tuple(head.named(TIME_NAME))
    shown = (stamps := find_stamps(head, times, None)) and stamps.rate
    if shown and shown < _SLOWEST_HZ:
        pace = "one row per second" if round(shown) == 1 else f"one row every {1 / shown:.2g} s"
        raise UserError(
            f"{head.path} has about {pace}: snapshots, not continuous raw EEG. "
            "In Mind Monitor's settings, set Recording Interval to Constant, and record again."
        )
    markers = head.named(f"elements|{MARKER_NAME}")
    # Only the time stamps tell snapshots from a signal.
    return TableColumns("Mind Monitor CSV", eeg, rates=RATES if shown else (), times=times, markers=tuple(markers))


def muse_lsl_layout(head: TableHead) -> TableColumns | None:
    sites = [known_position(name) for name in head.names]
    if not head.named("timestamps") or not set(POSITIONS) <= set(sites):
        return None
    # The auxiliary input counts once someone has given it a position.
    order = [*POSITIONS, *(site for site in sites if site and site not in POSITIONS and "EOG" not in site)]
    return TableColumns(
        "muse-lsl CSV",
        tuple(SignalColumn(sites.index(site), site) for site in dict.fromkeys(order)),
        tuple(SignalColumn(i, site) for i, site in enumerate(sites) if "EOG" in site),
        rates=RATES,
        times=tuple(head.named("timestamps")),
        markers=tuple(head.named(MARKER_NAME)),
    )
