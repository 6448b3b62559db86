"""Tables of text, made up here in the layouts that each recording program writes."""

from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

BEGAN = 1_700_000_000.0
CYTON = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
DAISY = (*CYTON, "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")
MUSE = ("TP9", "AF7", "AF8", "TP10")
UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
MARKED_ROW = 40
_BANDS = [f"{band}_{site}" for band in ("Delta", "Theta", "Alpha", "Beta", "Gamma") for site in MUSE]


@dataclass(frozen=True)
class TableFormat:
    format: str
    rate: float
    labels: tuple
    header: str
    row: str  # a template
    burst: int = 1  # samples that arrive together
    needs_rate: bool = False

    @property
    def is_timed(self):
        return any(f"{{{name}" in self.row for name in ("t:", "ms", "clock", "date", "seconds", "count"))

    @property
    def has_markers(self):
        return "{marker}" in self.row

    def eeg(self, rows):
        return np.random.default_rng(0).normal(0, 40, (rows, len(self.labels))).round(2)

    def lines(self, rows=600):
        separator = "\t" if "\t" in self.row else ", " if ", " in self.row else ","
        return [self._line(i, separator.join(f"{v:.2f}" for v in values)) for i, values in enumerate(self.eeg(rows))]

    def text(self, lines=None):
        return self.header + "".join(f"{line}\n" for line in (self.lines() if lines is None else lines))

    def _line(self, i, eeg):
        seconds = (i // self.burst * self.burst + self.burst - 1) / self.rate
        date = datetime.fromtimestamp(BEGAN + seconds, UTC).strftime("%Y-%m-%d %H:%M:%S.%f")[:-3]
        return self.row.format(
            eeg=eeg,
            byte=i % 256,
            even=2 * i % 256,
            packet=i // 2 % 100,
            count=i + 9001,
            seconds=seconds,
            t=BEGAN + seconds,
            ms=round(1000 * (BEGAN + seconds)),
            date=date,
            clock=date[11:],
            marker=7 * (i == MARKED_ROW),
        )


def _old_gui(rate, count=""):
    return f"%OpenBCI Raw EEG Data\n%{count}\n%Sample Rate = {rate}.0 Hz\n%First Column = SampleIndex\n"


def _gui(rate, channels, others, marker):
    names = ["Sample Index", *(f"EXG Channel {i}" for i in range(channels)), *(f"Accel Channel {i}" for i in range(3))]
    names += ["Other"] * others + ["Timestamp", *marker, "Timestamp (Formatted)"]
    return f"%OpenBCI Raw EXG Data\n%Number of channels = {channels}\n%Sample Rate = {rate} Hz\n{', '.join(names)}\n"


def _tabs(row):
    return row.replace(" ", "\t")


_GUI, _UNICORN, _TILT = "OpenBCI GUI text", "Unicorn Recorder CSV", "0.04, 0.42, 0.24"
_CYTON_REST = "0.04 0.42 0.24 192.0" + " 0.0" * 9 + " {t:.6f} {marker}"
_UNICORN_EEG = ", ".join(f"EEG {n}" for n in range(1, 9))
KINDS = {
    "gui 2": TableFormat(_GUI, 250, CYTON, _old_gui(250), f"{{byte}}, {{eeg}}, {_TILT}"),
    "gui 2 daisy": TableFormat(_GUI, 125, DAISY, _old_gui(125), f"{{even}}, {{eeg}}, {_TILT}"),
    "gui 3 ganglion": TableFormat(_GUI, 200, CYTON[:4], _old_gui(200), f"{{packet}}, {{eeg}}, {_TILT}, {{clock}}", 4),
    "gui 4": TableFormat(
        _GUI, 250, CYTON, _old_gui(250, "Number of channels = 8"), f"{{byte}}, {{eeg}}, {_TILT}, {{clock}}, {{ms}}", 2
    ),
    "gui 5 daisy": TableFormat(
        _GUI,
        125,
        DAISY,
        _gui(125, 16, 1, ["Other"]),
        f"{{even}}.0, {{eeg}}, {_TILT}, 192.0, {{t:.4f}}, {{marker}}, {{date}}",
        60,
    ),
    "gui 6 ganglion": TableFormat(
        _GUI,
        200,
        CYTON[:4],
        _gui(200, 4, 5, ["Marker Channel"]),
        f"{{packet}}.0, {{eeg}}, {_TILT}, 0.0, 0.0, 0.0, 0.0, 0.0, {{t:.4f}}, {{marker}}, {{date}}",
        6,
    ),
    "brainflow cyton": TableFormat(
        "BrainFlow CSV (Cyton)", 250, CYTON, "", _tabs("{byte}.0 {eeg} " + _CYTON_REST), 120
    ),
    "brainflow wifi": TableFormat("BrainFlow CSV (Cyton)", 500, CYTON, "", _tabs("{byte}.0 {eeg} " + _CYTON_REST), 5),
    "brainflow daisy": TableFormat(
        "BrainFlow CSV (Cyton and Daisy)", 125, DAISY, "", _tabs("{even}.0 {eeg} " + _CYTON_REST)
    ),
    "brainflow 3 ganglion": TableFormat(
        "BrainFlow CSV (Ganglion)", 200, CYTON[:4], "", "{packet},{eeg}" + ",0.0" * 8 + ",{t:.6f}", 2
    ),
    "brainflow muse 2": TableFormat(
        "BrainFlow CSV (Muse 2 or S)", 256, MUSE, "", _tabs("0.0 {eeg} 0.0 {t:.6f} {marker}"), 12
    ),
    "brainflow muse 2016": TableFormat("BrainFlow CSV (Muse 2016)", 256, MUSE, "", _tabs("0.0 {eeg} {t:.6f} {marker}")),
    "brainflow unicorn": TableFormat(
        "BrainFlow CSV (Unicorn)",
        250,
        UNICORN,
        "",
        _tabs("{eeg} 0.1 0.9 0.2 0.5 0.4 0.3 80.0 {count} 1.0 {t:.6f} {marker}"),
        8,
    ),
    "brainflow synthetic": TableFormat(
        "BrainFlow CSV (synthetic board)",
        250,
        (*UNICORN, "F5", "F7", "F3", "F1", "F2", "F4", "F6", "F8"),
        "",
        _tabs("{byte} {eeg}" + " 0.9" * 7 + " 5000.1 5000.2 36.6 1000.1 1000.2 90.5 {t:.6f} {marker}"),
    ),
    "muse-lsl": TableFormat(
        "muse-lsl CSV", 256, MUSE, "timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0\n", "{t:.3f},{eeg},3.418,{marker}"
    ),
    "mind monitor": TableFormat(
        "Mind Monitor CSV",
        256,
        MUSE,
        ",".join(["TimeStamp", *_BANDS, *(f"RAW_{site}" for site in MUSE), "AUX_RIGHT,HSI_TP9,Battery,Elements\n"]),
        "{date}" + ",0.5" * 20 + ",{eeg},796.5,1,95.0",
        12,
    ),
    "unicorn": TableFormat(
        _UNICORN,
        250,
        UNICORN,
        f"{_UNICORN_EEG}, ACC X, ACC Y, ACC Z, GYR X, GYR Y, GYR Z, CNT, BAT, VALID, DT, TRIG\n",
        f"{{eeg}}, {_TILT}, {_TILT}, {{count}}, 80.0, 1, 4.0, {{marker}}",
    ),
    "unicorn bare": TableFormat(_UNICORN, 250, UNICORN, "", "{eeg},0.1,0.9,0.2,0.5,0.4,0.3,66.667,{count},1"),
    "unicorn short": TableFormat(_UNICORN, 250, UNICORN, "", "{eeg},{count},1,4.0,{marker}"),
    "plain": TableFormat(
        "plain table",
        300,
        ("O1", "Oz", "Fp1"),
        "time,marker,O1,Oz,Fp1\n",
        "{seconds:.4f},{marker},{eeg}",
        needs_rate=True,
    ),
}
