"""The SSVEP decoders by name. Each is imported only when it is used."""

from dataclasses import dataclass
from importlib import import_module

from bci_assist.decoders.protocol import SsvepDecoder, SsvepSetup
from bci_assist.errors import UserError
from bci_assist.signals.filters import MAINS_HZ
from bci_assist.values.stimulus import is_same_frequency

LOWEST_HZ = 4.0
HIGHEST_SHARE_OF_RATE = 0.45


@dataclass(frozen=True)
class DecoderSpec:
    module: str
    class_name: str
    # Its strength leaps to full as soon as it is sure, so the pointer needs easing in to make small moves.
    abrupt: bool = False


METHODS = {
    "default": DecoderSpec("sequential", "SequentialSsvepDecoder", abrupt=True),
    "t2circ": DecoderSpec("t2circ", "T2Circ"),
    "fbcca": DecoderSpec("fbcca", "Fbcca"),
    "emsi": DecoderSpec("emsi", "Emsi"),
    "psd-threshold": DecoderSpec("psd_threshold", "PsdThreshold"),
    "svm": DecoderSpec("svm", "Svm"),
}


def make_decoder(name: str, setup: SsvepSetup) -> SsvepDecoder:
    if name not in METHODS:
        raise UserError(f"There is no decoder called {name}. Choose from: {', '.join(METHODS)}.")
    check_frequencies(setup.frequencies, setup.info.rate)
    method = METHODS[name]
    decoder: SsvepDecoder = getattr(import_module(f"bci_assist.decoders.ssvep.{method.module}"), method.class_name)(
        setup
    )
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
