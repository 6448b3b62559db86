"""Measures the time and peak memory of `decode` in each format, on 15 and 60 minutes of 8 channels. Unix only."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

FORMS = ("edf", "bdf", "xdf", "brainvision", "fif", "csv", "openbci")
LABELS, RATE = ("O1", "Oz", "O2", "PO3", "POz", "PO4", "Fp1", "Fp2"), 256
MAXRSS_PER_MIB = 2**20 if sys.platform == "darwin" else 2**10


def write(form: str, minutes: int, folder: Path) -> Path:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    import numpy as np

    from support.data import noise_with_looks
    from support.formats import write_as

    samples = np.tile(noise_with_looks(RATE, 60, len(LABELS), [(20, 26, 13)]), (minutes, 1))
    if form == "openbci":
        rows = np.arange(len(samples))
        names = ["Sample Index", *(f"EXG Channel {i}" for i in range(8)), *["Other"] * 13, "Timestamp"]
        table = np.column_stack([rows % 256, samples[:, ::-1], np.zeros((len(rows), 13)), 1.7e9 + rows / RATE])
        head = f"%OpenBCI Raw EXG Data\n%Sample Rate = {RATE} Hz\n{', '.join(names)}"
        np.savetxt(folder / "a.txt", table, "%.14g", ", ", header=head, comments="")
        return folder / "a.txt"
    if form != "csv":
        return write_as(form, folder, LABELS, RATE, samples, [(20 * RATE, 1)])
    np.savetxt(folder / "a.csv", samples, "%.3f", ",", header=",".join(LABELS), comments="")
    return folder / "a.csv"


def measure(form: str, minutes: int) -> tuple[float, float]:
    """Returns the processor seconds and the peak MiB."""
    with tempfile.TemporaryDirectory() as folder:
        # A child's peak starts from its parent's size, so the file is written in another process.
        path = subprocess.check_output([sys.executable, __file__, "--write", form, str(minutes), folder], text=True)
        words = ["decode", path.strip(), "--frequencies", "13,17,21", "--rate", str(RATE)]
        with subprocess.Popen([sys.executable, "-m", "bci_assist", *words], stdout=subprocess.PIPE) as child:
            looks = child.stdout.read().count(b'"hz": 13')
            _, status, usage = os.wait4(child.pid, 0)
        if status or looks < minutes:
            sys.exit(f"decode failed on {form}, or missed a look")
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / MAXRSS_PER_MIB


def main() -> None:
    print("| Format | 15 min | An hour |\n| --- | --- | --- |")
    for form in sys.argv[1:] or FORMS:
        cells = (f"{seconds:.1f} s, {mib:.0f} MiB" for seconds, mib in (measure(form, 15), measure(form, 60)))
        print(f"| {form} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        print(write(sys.argv[2], int(sys.argv[3]), Path(sys.argv[4])))
    else:
        main()
