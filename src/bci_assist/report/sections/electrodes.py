"""Reports the signal quality of each electrode during calibration."""

from bci_assist.report.data import ReportData
from bci_assist.report.document import Document
from bci_assist.signals.electrodes import ADVICE

_WORDS = {"good": "good", "flat": "FLAT", "railed": "RAILED", "hum": "MAINS HUM", "noisy": "NOISY"}
_EEG_UV = (1.0, 500.0)


def quality(document: Document, data: ReportData) -> None:
    parts = {"looks": data.calibration.looks, "blinks": data.calibration.blinks}
    judged = [(use, one) for use, part in parts.items() if part for one in part.details.get("electrodes", ())]
    if not any(parts.values()):
        document.paragraph("Not measured: there is no calibration.")
    if judged:
        rows = [
            (str(e["label"]), use, _WORDS[e["quality"]], f"{e['good_pct']} %", _size(e["rms_uv"]), _size(e["hum_uv"]))
            for use, e in judged
        ]
        document.table(("Electrode", "Used for", "Quality", "Time good", "Signal, µV", "Hum, µV"), rows)
        document.caption(
            "During calibration. Sizes are RMS, on the amplifier's own scale: the signal from 2 to 45 Hz, "
            "and the hum at 50 or 60 Hz."
        )
    for fault, advice in ADVICE.items():
        labels = [e["label"] for _, e in judged if e["quality"] == fault]
        if labels and fault != "good" and not data.calibration.simulated:
            document.paragraph(f"{', '.join(dict.fromkeys(labels))}: {advice}")
    for use, part in parts.items():
        sizes = [e["rms_uv"] for used_for, e in judged if used_for == use]
        if part and not sizes:
            document.paragraph(f"Not measured for the {use}: that calibration did not keep the electrodes' quality.")
        elif sizes and (0 < max(sizes) < _EEG_UV[0] or min(sizes) > _EEG_UV[1]):
            document.paragraph(
                f"No electrode for the {use} shows the size of an EEG, so the amplifier's scale may not be true µV. "
                "That does not affect detection, but hum and noise cannot be judged from these sizes."
            )


def _size(microvolts: float) -> str:
    return f"{microvolts:.1f}" if microvolts >= 0.1 else f"{microvolts:.2g}"
