"""Works out where a calibration's signal came from, and warns if that may not be the person."""

from collections.abc import Sequence
from pathlib import PurePath

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration, Origin
from bci_assist.recordings.errors import printable
from bci_assist.values.eeg import StreamInfo


def are_simulated(files: Sequence[tuple[str, StreamInfo]]) -> bool:
    """Whether these files are of the simulated person. A mixture would describe nobody, so it is refused."""
    one_of = {info.simulated: name for name, info in reversed(files)}
    if len(one_of) > 1:
        raise UserError(
            f"{one_of[True]} is a recording of the simulated person, and {one_of[False]} is not. Leave one kind out."
        )
    return True in one_of


def file_origin(files: Sequence[tuple[str, StreamInfo]]) -> Origin:
    """Returns the origin of a fit to these files. Their folders are left out, since a profile may be passed on."""
    names = tuple(printable(PurePath(name).name) for name, _ in files)
    return Origin(kind="simulation" if are_simulated(files) else "files", names=names)


def live_origin(spec: str, info: StreamInfo) -> Origin:
    """Returns the origin of a live signal that was opened by the `source.spec` given."""
    if spec.startswith("file:"):
        return file_origin([(info.name, info)])
    if info.simulated:
        return Origin(kind="simulation")
    return Origin(kind="amplifier", names=(printable(spec if info.name in spec else f"{info.name} ({spec})"),))


def origin_warning(calibration: Calibration) -> str:
    """Returns the warning for a calibration that is simulated or of unknown origin, or else nothing."""
    if calibration.simulated:
        return (
            "This calibration is simulated. It says nothing about the person, and is never used on a real signal. "
            "Calibrate with an amplifier."
        )
    if names := calibration.origins.get(Origin()):
        return (
            f"The calibration of the {' and '.join(names)} is of unknown origin: it was stored before origins were "
            "recorded, and may be simulated. Calibrate again before relying on it."
        )
    return ""
