"""Reports how well blinks are detected, and what they look like."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bci_assist.report.data import ReportData
from bci_assist.report.document import BLUE, GREY, ORANGE, Document
from bci_assist.report.measures import BLINKS, NO_BLINKS, figure_table

_KINDS = {"blink": ("Ordinary", BLUE), "hold": ("Held", ORANGE)}
_FEATURES = {
    "maximum": "Fastest closing",
    "minimum": "Fastest opening",
    "peak": "Size of the closing",
    "valley": "Size of the opening",
    "deviation": "Spread of the speeds",
    "duration": "Whole movement, s",
}


def scores(document: Document, data: ReportData) -> None:
    if blinks := data.calibration.blinks:
        figure_table(document, BLINKS, blinks.quality)
        document.caption(f"Cross-validated over {blinks.quality['gestures']} cued blinks.")
    else:
        document.paragraph(NO_BLINKS)
    if reaction := data.calibration.reaction:
        document.paragraph(
            f"Reaction time: the person blinks {reaction.mean_s:.2f} s after a cue, "
            f"give or take {reaction.jitter_s:.2f} s. It was measured from {reaction.origin}."
        )
    else:
        document.paragraph("The reaction time has not been measured.")


def shapes(document: Document, data: ReportData) -> None:
    blinks, times = data.calibration.blinks, data.settings.gestures
    document.keep_together(250 if blinks else 60)
    document.paragraph(
        f"Eyes closed for {times.hold_s:g} s make a held blink, which clicks. From {times.long_closure_s:g} s they "
        f"open the menu, and from {times.rest_s:g} s the person is taken to be resting."
    )
    if not blinks:
        document.paragraph(NO_BLINKS)
        return
    if blinks.details.get("shapes"):
        _draw_shapes(document, blinks.details, times.hold_s)
    else:
        document.paragraph("Not measured: this calibration did not keep the blinks' shapes.")
    limits = blinks.model["limits"]
    rows = [(name, *(_between(limits[kind].get(feature)) for kind in _KINDS)) for feature, name in _FEATURES.items()]
    document.table(("Threshold", "An ordinary blink", "A held blink"), rows)
    document.caption(
        "The ranges that the detector expects, fitted to these blinks. A size of 1 is the usual blink, and a speed "
        "of 1 would cover that in 1/32 s. A dash means that none was fitted."
    )


def _between(limits: list[float] | None) -> str:
    return f"{limits[0]:.2f} to {limits[1]:.2f}" if limits else "–"


def _draw_shapes(document: Document, details: Mapping[str, Any], hold_s: float) -> None:
    waves, lengths = document.charts(2, 165)
    longest = max(hold_s, *(max(shape["durations_s"]) for shape in details["shapes"].values()))
    for kind, shape in details["shapes"].items():
        (name, colour), (low, middle, high) = _KINDS[kind], shape["quartiles"]
        line = "-" if kind == "blink" else "--"
        waves.fill_between(details["times_s"], low, high, color=colour, alpha=0.2, linewidth=0)
        waves.plot(details["times_s"], middle, line, color=colour, label=f"{name} ({shape['count']})")
        bins = np.arange(0, longest + 0.15, 0.05).tolist()
        lengths.hist(shape["durations_s"], bins, color=colour, alpha=0.7, label=name)
    lengths.axvline(hold_s, color=GREY, linestyle=":", label="Clicks from here")
    waves.set(title="Shape", xlabel="Time from closing (s)", ylabel="µV, closing upwards")
    lengths.set(title="Length", xlabel="Eyes closed (s)", ylabel="Blinks")
    lengths.locator_params(axis="y", integer=True)
    for chart in (waves, lengths):
        bottom, top = chart.get_ylim()
        chart.set_ylim(bottom, top + 0.4 * (top - bottom))  # room for the legend
        chart.legend(loc="upper right", borderaxespad=0)
    document.caption(
        f"The median and the middle half of the cued blinks that were detected, on {details['channel']}. "
        "Ordinary blinks belong left of the dotted line, and held ones right of it. "
        "Some amplifiers show a held blink as two opposite spikes, and others as a plateau."
    )
