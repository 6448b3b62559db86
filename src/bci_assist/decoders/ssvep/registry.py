"""The one table of SSVEP decoders. The settings' choices, the pipeline and calibration all read it.

To add a decoder, write a module with an `SsvepDecoder` class and, if it learns, a `ModelFit` function. Then add a line
to `DECODERS`. A module is imported only when it is used, so that reading the settings loads no maths.
"""

from typing import NamedTuple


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
