"""Defines a stored calibration. It is plain JSON data, so that loading one never runs code."""

import json
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bci_assist.errors import UserError
from bci_assist.profiles.storage.files import NewerVersion

FORMAT_VERSION = 1
NOT_OVER_REAL = (
    "A simulated calibration never replaces one that may be the person's own. Use another profile for simulation."
)
_MOST_NAMES = 8


class Origin(BaseModel):
    """Where the signal of a calibration came from. It is unknown in files from before that was recorded."""

    model_config = ConfigDict(frozen=True)

    kind: Literal["amplifier", "files", "simulation", "unknown"] = "unknown"
    names: tuple[str, ...] = ()  # of the amplifier, or of the files

    @property
    def simulated(self) -> bool:
        return self.kind == "simulation"

    def __str__(self) -> str:
        """Returns a phrase that can follow "from"."""
        more = len(self.names) - _MOST_NAMES
        names = ", ".join(self.names[:_MOST_NAMES]) + f" and {more} more" * (more > 0)
        files = f"the file{'s' * (len(self.names) > 1)} {names}"
        return {
            "amplifier": f"the amplifier {names}",
            "files": files,
            "simulation": "the simulated person" + f", in {files}" * bool(names),
            "unknown": "an unknown origin",
        }[self.kind]


class FittedPart(BaseModel):
    """One part of a calibration. Each has its own origin, since a run may renew some parts and keep the others."""

    model_config = ConfigDict(frozen=True)

    origin: Origin = Origin()


class _DecoderPart(FittedPart):
    made: str  # ISO 8601
    channels: tuple[str, ...]
    rate_hz: float
    quality: dict[str, Any]  # cross-validated figures
    details: dict[str, Any] = {}  # what the report shows of the recordings


class LookCalibration(_DecoderPart):
    """The SSVEP decoders' fitted models."""

    frequencies: tuple[float, ...]
    models: dict[str, dict[str, Any]]  # by decoder


class BlinkCalibration(_DecoderPart):
    """The part that holds the blink detector's fitted model."""

    model: dict[str, Any]


class GazeCalibration(_DecoderPart):
    """The part that holds the fitted estimator of gaze, and the lights that it was fitted with."""

    model: dict[str, Any]


class ReactionCalibration(FittedPart):
    """The time from a highlight to the person's blink: its mean and its spread."""

    mean_s: float = Field(gt=0, lt=5)
    jitter_s: float = Field(gt=0, lt=5)


class SweepCalibration(FittedPart):
    """The result of a frequency sweep, which finds the frequencies that the person responds to best."""

    made: str
    response_db: tuple[tuple[float, float], ...]  # each frequency tried, and how far its response stood above noise
    alpha_hz: float | None
    chosen: tuple[float, ...]


class Calibration(BaseModel):
    """All that has been measured of one person. A part is None until it has been calibrated."""

    model_config = ConfigDict(frozen=True)

    version: int = FORMAT_VERSION
    looks: LookCalibration | None = None
    blinks: BlinkCalibration | None = None
    reaction: ReactionCalibration | None = None
    sweep: SweepCalibration | None = None
    gaze: GazeCalibration | None = None

    @property
    def parts(self) -> dict[str, FittedPart]:
        return {name: part for name, part in self if isinstance(part, FittedPart)}

    @property
    def simulated(self) -> bool:
        return any(part.origin.simulated for part in self.parts.values())

    @property
    def real_parts(self) -> "Calibration":
        """This calibration without what is known to be simulated."""
        return self.model_copy(update={name: None for name, part in self.parts.items() if part.origin.simulated})

    @property
    def origins(self) -> dict[Origin, list[str]]:
        """The names of the decoders' parts, by their origin."""
        found: dict[Origin, list[str]] = {}
        for name, part in self.parts.items():
            if isinstance(part, _DecoderPart):
                found.setdefault(part.origin, []).append(name)
        return found

    @property
    def origin_words(self) -> str:
        """A phrase such as "looks and blinks from the amplifier cyton", or "" if no decoder is calibrated."""
        return "; ".join(f"{' and '.join(names)} from {origin}" for origin, names in self.origins.items())


def displaces_real(new: Calibration, old: Calibration) -> bool:
    """Whether `new` is simulated and would replace a part of `old` that is, or may be, the person's own."""
    return new.simulated and not old.real_parts.parts.keys() <= new.real_parts.parts.keys()


def parse_calibration(text: str, origin: str) -> Calibration:
    try:
        data = json.loads(text)
        if data["version"] > FORMAT_VERSION:
            raise NewerVersion(origin)
        return Calibration.model_validate(data)
    except (ValueError, ValidationError, LookupError, TypeError, RecursionError):
        raise UserError(f"{origin} is damaged. Calibrate again, or go back to an earlier calibration.") from None
