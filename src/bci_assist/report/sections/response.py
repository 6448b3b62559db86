"""The brain's response at each frequency."""

from collections.abc import Mapping
from typing import Any

from bci_assist.report.case import Case, when
from bci_assist.report.document import BLUE, GREY, ORANGE, Document
from bci_assist.report.figures import NO_LOOKS, hertz


def sweep(document: Document, case: Case) -> None:
    swept = case.calibration.sweep
    if not swept or not swept.response_db:
        document.paragraph("Not measured: no sweep has been run.")
        return
    alpha = f"The alpha peak is at {hertz(swept.alpha_hz)}." if swept.alpha_hz else "No alpha peak was found."
    document.keep_together(235)
    frequencies = ", ".join(map(hertz, swept.chosen))
    document.paragraph(f"The sweep of {when(swept.made)}, from {swept.origin}, chose {frequencies}. {alpha}")
    (chart,) = document.charts(1, 160)
    for label, colour, chosen in (("chosen", BLUE, True), ("tried", "#b0b0b0", False)):
        if bars := [(hz, db) for hz, db in swept.response_db if (hz in swept.chosen) == chosen]:
            chart.bar([hz for hz, _ in bars], [db for _, db in bars], 0.55, color=colour, label=label)
    if swept.alpha_hz:
        chart.axvline(swept.alpha_hz, color=ORANGE, linestyle="--", label="alpha peak")
    chart.axhline(0, color=GREY, linewidth=0.6)
    chart.locator_params(axis="x", nbins=15, integer=True)
    chart.set(xlabel="Flicker (Hz)", ylabel="Response (dB)")
    chart.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 0.97))
    document.caption(
        "0 dB is no response. A strong frequency is passed over if it shares a harmonic with another, "
        "or lies near the alpha peak or the mains."
    )


def spectra(document: Document, case: Case) -> None:
    looks = case.calibration.looks
    if not looks or "spectra" not in looks.details:
        document.paragraph("Not measured: this calibration did not keep its spectra." if looks else NO_LOOKS)
        return
    directions = {round(hz, 1): direction for direction, hz in case.settings.frequencies.items()}
    channel = looks.details["spectra"]["channel"]
    rows = [
        (hertz(hz), directions.get(round(hz, 1), "not in use"), *("–" if db is None else f"{db:+.1f} dB" for db in dbs))
        for hz, *dbs in looks.details["responses_db"]
    ]
    document.table(("Flicker", "Direction", "At that frequency", "At twice that"), rows)
    document.caption(
        f"How far the power rises at that frequency alone while the person looks, on {channel}, "
        "the electrode that responds most. 0 dB is no response and 10 dB is tenfold; a few dB can be chance. "
        "The decoder combines all the electrodes, so it can find a response that does not show here."
    )
    _draw_spectra(document, looks.details["spectra"])


def _draw_spectra(document: Document, stored: Mapping[str, Any]) -> None:
    hz, rest, looks = stored["hz"], stored["rest"], stored["looks"]
    levels = [db for _, spectrum in looks for db in spectrum] + (rest or [])
    across = 3 if len(looks) > 6 else 2
    for first in range(0, len(looks), across):
        row = looks[first : first + across]
        for chart, (shown, spectrum) in zip(document.charts(len(row), 140, across), row, strict=True):
            for harmonic in (1, 2):
                chart.axvline(harmonic * shown, color=ORANGE, linestyle=":", linewidth=0.9)
            if rest:
                chart.plot(hz, rest, color="#999999", linewidth=0.9)
            chart.plot(hz, spectrum, color=BLUE, linewidth=1)
            chart.set(title=f"Looking at {hertz(shown)}", xlabel="Frequency (Hz)", ylabel="Power (dB)")
            chart.set(xlim=(hz[0], hz[-1]), ylim=(max(min(levels), max(levels) - 45) - 1, max(levels) + 1))
    document.caption(
        f"Blue: looking. {'Grey: at rest.' if rest else 'No rest was recorded.'} "
        "A response is a narrow blue peak on a dotted line: the flicker's frequency, or twice it."
    )
