"""The one table of SSVEP decoders. The settings' choices, the pipeline and calibration all read it.

To add a decoder, write a module with an `SsvepDecoder` class and, if it learns, a `ModelFit` function. Then add a line
to `DECODERS`. A module is imported only when it is used, so that reading the settings loads no maths.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, NamedTuple

from bci_assist.errors import UserError
from bci_assist.signals.mains import MAINS_HZ
from bci_assist.values.stimulus import is_same_frequency

if TYPE_CHECKING:
    from bci_assist.decoders.protocol import SsvepDecoder, SsvepSetup

LOWEST_HZ = 4.0
HIGHEST_SHARE_OF_RATE = 0.45


class DecoderSpec(NamedTuple):
    decoder: str  # its class, as "module:name"
    fit: str | None = None  # its `ModelFit`, likewise; only calibration imports that
    abrupt: bool = False  # its strength leaps to full once it is sure, so the pointer must ease in to make small moves


_HERE = "bci_assist.decoders.ssvep"
DECODERS = {
    "default": DecoderSpec(
        f"{_HERE}.sequential.decoder:SequentialSsvepDecoder", f"{_HERE}.sequential.model:fit_sequential", abrupt=True
    ),
    "t2circ": DecoderSpec(f"{_HERE}.t2circ:T2Circ"),
    "fbcca": DecoderSpec(f"{_HERE}.fbcca:Fbcca", f"{_HERE}.fbcca:fit_fbcca"),
    "emsi": DecoderSpec(f"{_HERE}.emsi:Emsi", f"{_HERE}.emsi:fit_emsi"),
    "psd-threshold": DecoderSpec(f"{_HERE}.psd_threshold:PsdThreshold", f"{_HERE}.psd_threshold:fit_psd_threshold"),
    "svm": DecoderSpec(f"{_HERE}.svm:Svm", "bci_assist.calibration.ssvep.svm_fit:fit_svm"),
}


def make_decoder(name: str, setup: "SsvepSetup") -> "SsvepDecoder":
    if name not in DECODERS:
        raise UserError(f"There is no decoder called {name}. Choose from: {', '.join(DECODERS)}.")
    check_frequencies(setup.frequencies, setup.info.rate)
    decoder: SsvepDecoder = resolve_name(DECODERS[name].decoder)(setup)
    return decoder


def check_frequencies(frequencies: tuple[float, ...], rate: float) -> None:
    highest = HIGHEST_SHARE_OF_RATE * rate
    for i, hz in enumerate(frequencies):
        if not hz >= LOWEST_HZ:
            raise UserError(f"{hz:g} Hz is too slow to give a steady response. Use {LOWEST_HZ:g} Hz or more.")
        if hz > highest:
            raise UserError(
                f"A sample rate of {rate:g} Hz cannot carry a frequency of {hz:g} Hz. "
                f"Use {highest:g} Hz or less, or sample faster."
            )
        if any(abs(hz - mains) < 1 for mains in MAINS_HZ):
            raise UserError(f"{hz:g} Hz cannot be told from mains hum. Keep 1 Hz or more from 50 and 60 Hz.")
        if any(is_same_frequency(hz, other) for other in frequencies[:i]):
            raise UserError(f"Two stimuli at {hz:g} Hz cannot be told apart. Give each its own frequency.")
