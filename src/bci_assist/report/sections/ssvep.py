"""Reports the SSVEP at each frequency, and how well looks are detected."""

from collections.abc import Mapping
from typing import Any

from bci_assist.calibration.ssvep.fit import TOO_BRIEF
from bci_assist.calibration.ssvep.scores import HIT_NEEDS_S
from bci_assist.calibration.ssvep.window_lengths import ACCURATE_PCT
from bci_assist.calibration.trials import FOLDS
from bci_assist.decoders.ssvep.fbcca import WINDOW_S
from bci_assist.profiles.calibration import LookCalibration
from bci_assist.report.data import ReportData, local_time
from bci_assist.report.document import BLUE, GREY, ORANGE, Document
from bci_assist.report.measures import LOOKS, NO_LOOKS, figure_table, hertz, shown

FEW_LOOKS = 30


def sweep(document: Document, data: ReportData) -> None:
    swept = data.calibration.sweep
    if not swept or not swept.response_db:
        document.paragraph("Not measured: no sweep has been run.")
        return
    alpha = f"The alpha peak is at {hertz(swept.alpha_hz)}." if swept.alpha_hz else "No alpha peak was found."
    document.keep_together(235)
    frequencies = ", ".join(map(hertz, swept.chosen))
    document.paragraph(f"The sweep of {local_time(swept.made)}, from {swept.origin}, chose {frequencies}. {alpha}")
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


def spectra(document: Document, data: ReportData) -> None:
    looks = data.calibration.looks
    if not looks or "spectra" not in looks.details:
        document.paragraph("Not measured: this calibration did not keep its spectra." if looks else NO_LOOKS)
        return
    directions = {round(hz, 1): direction for direction, hz in data.settings.frequencies.items()}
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
        for chart, (flicker_hz, spectrum) in zip(document.charts(len(row), 140, across), row, strict=True):
            for harmonic in (1, 2):
                chart.axvline(harmonic * flicker_hz, color=ORANGE, linestyle=":", linewidth=0.9)
            if rest:
                chart.plot(hz, rest, color="#999999", linewidth=0.9)
            chart.plot(hz, spectrum, color=BLUE, linewidth=1)
            chart.set(title=f"Looking at {hertz(flicker_hz)}", xlabel="Frequency (Hz)", ylabel="Power (dB)")
            chart.set(xlim=(hz[0], hz[-1]), ylim=(max(min(levels), max(levels) - 45) - 1, max(levels) + 1))
    document.caption(
        f"Blue: looking. {'Grey: at rest.' if rest else 'No rest was recorded.'} "
        "A response is a narrow blue peak on a dotted line: the flicker's frequency, or twice it."
    )


def looks(document: Document, data: ReportData) -> None:
    if not (calibration := data.calibration.looks):
        document.paragraph(NO_LOOKS)
        return
    quality = calibration.quality
    figure_table(document, LOOKS, quality)
    few = " With so few, each figure is rough." if quality["looks"] < FEW_LOOKS else ""
    document.caption(
        f"The default decoder, cross-validated in {FOLDS} folds: each of {quality['looks']} looks was judged by a fit "
        f"that had not seen it.{few} Another day can differ."
    )
    _confusion(document, calibration)


def _confusion(document: Document, calibration: LookCalibration) -> None:
    """Draws the confusion matrix. Older calibrations counted by another rule, which the caption explains."""
    quality, frequencies = calibration.quality, calibration.frequencies
    outcomes = calibration.details.get("outcomes")
    counts = {(meant, outcome): count for meant, outcome, count in outcomes or quality["confusion"]}
    columns: dict[float | str | None, str] = {hz: f"Taken for {hertz(hz)}" for hz in frequencies}
    columns |= {TOO_BRIEF: "Right, but too brief", None: "Not detected"} if outcomes else {None: "Not detected"}
    rows = [(hertz(hz), *(str(counts.get((hz, column), 0)) for column in columns)) for hz in frequencies]
    document.keep_together(18 * len(rows) + 90)
    document.paragraph("Confusion", bold=True)
    document.table(("Looked at", *columns.values()), rows)
    total, right = quality["looks"], sum(counts.get((hz, hz), 0) for hz in frequencies)
    hits = f"{round(total * quality['hit_pct'] / 100)} of {total} looks, or {shown(quality, 'hit_pct')}"
    if outcomes:
        document.caption(
            f"The diagonal is the hits: {hits}. Any other look counts once, as what was reported for longest."
        )
    else:
        document.caption(
            f"Each look counts once, as what was reported for longest, however briefly: {right} of {total} were right "
            f"by that rule. A hit needs the right frequency for {HIT_NEEDS_S:g} s, which gives {hits}."
        )


def window(document: Document, data: ReportData) -> None:
    calibration = data.calibration.looks
    if not calibration or not (rows := calibration.details.get("windows")):
        document.paragraph("Not measured in this calibration." if calibration else NO_LOOKS)
        return
    seconds, accuracies = zip(*rows, strict=True)
    if shortest := calibration.quality["window_s"]:
        found = f"{shortest:g} s is the shortest window that names the right frequency {ACCURATE_PCT:g} % of the time."
    else:
        found = f"No window up to {max(seconds):g} s names the right frequency {ACCURATE_PCT:g} % of the time."
    used = calibration.models.get("fbcca", {}).get("window_s", WINDOW_S)
    document.keep_together(225)
    document.paragraph(f"{found} The fbcca decoder is set to {used:g} s; the default decoder has no fixed window.")
    (chart,) = document.charts(1, 150)
    chart.plot(seconds, accuracies, "o-", color=BLUE)
    for x, y in rows:
        above = y >= ACCURATE_PCT or y < ACCURATE_PCT / 2  # clear of both lines
        chart.annotate(f"{y:g}", (x, y), (0, 5 if above else -11), textcoords="offset points", ha="center")
    chart.axhline(ACCURATE_PCT, color=ORANGE, linestyle="--", linewidth=0.8, label="accurate enough")
    chart.axhline(100 / len(calibration.frequencies), color=GREY, linestyle=":", linewidth=0.8, label="chance")
    chart.set(xlabel="Window (s)", ylabel="Right (%)", ylim=(0, 115))
    chart.set_xticks(seconds, [f"{x:g}" for x in seconds])
    chart.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1))
    document.caption(
        "A shorter window answers sooner. Filter-bank canonical correlation (fbcca), cross-validated. "
        "It must choose a frequency in every window of a look, which is easier than also telling a look from rest."
    )
