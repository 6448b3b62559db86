"""Declares the settings for the EEG signal: its source, its channels, its decoder and its recording."""

from typing import TYPE_CHECKING, Annotated, Literal

from bci_assist.decoders.ssvep.registry import DECODERS
from bci_assist.profiles.settings.fields import AnyCase, Section, setting
from bci_assist.values.gaze import DECODER as GAZE_DECODER

if TYPE_CHECKING:
    DecoderName = str
else:
    DecoderName = Literal[(*DECODERS, GAZE_DECODER)]


class AmplifierSettings(Section):
    """The `[source]` table of a profile: where the signal comes from."""

    spec: str = setting(
        "Where the signal comes from",
        "lsl",
        "The amplifier: lsl[:NAME], cyton[:PORT], serial:PORT, brainflow:BOARD[:PORT], file:PATH or simulated.",
    )
    lsl_network: bool = setting(
        "Look on the network", False, "Look for LSL streams and BrainFlow boards on the local network too."
    )
    lsl_markers: bool = setting(
        "Send markers by LSL", False, "Offer cues and selections as an LSL stream, for LabRecorder to record."
    )


class ChannelSettings(Section):
    """The `[channels]` table of a profile: where each electrode is, and what it is used for."""

    positions: tuple[str, ...] = setting(
        "Electrode positions",
        (),
        "Where each of the amplifier's channels is on the head, in its order; - is unused. Empty: as it says.",
    )
    ssvep: tuple[str, ...] = setting(
        "Electrodes for looks", (), "Channels over the back of the head. Empty: chosen by their labels."
    )
    blink: tuple[str, ...] = setting(
        "Electrodes for blinks", (), "Channels near the eyes. Empty: chosen by their labels."
    )


class DecoderSettings(Section):
    """The `[decoder]` table of a profile: which SSVEP decoder runs, and how eagerly."""

    name: Annotated[DecoderName, AnyCase] = setting(
        "Method", "default", "The decoder that detects looks. All but the standard one are for research."
    )
    eagerness: float = setting(
        "Eagerness", 0.5, "From cautious to eager: faster starts, and more false ones.", "", 0, 1
    )


class RecordingSettings(Section):
    """The `[recording]` table of a profile: whether every run's EEG is saved."""

    enabled: bool = setting("Record the signal", False, "Record the EEG of every run, in the profile's folder.")
