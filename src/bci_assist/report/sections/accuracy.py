"""How well looks are detected."""

from bci_assist.calibration.ssvep.fit import TOO_BRIEF
from bci_assist.calibration.ssvep.scores import HIT_NEEDS_S
from bci_assist.calibration.ssvep.window_lengths import ACCURATE_PCT
from bci_assist.calibration.trials import FOLDS
from bci_assist.decoders.ssvep.fbcca import WINDOW_S
from bci_assist.profiles.calibration import LookCalibration
from bci_assist.report.case import Case
from bci_assist.report.document import BLUE, GREY, ORANGE, Document
from bci_assist.report.figures import LOOKS, NO_LOOKS, figure_table, hertz, shown

FEW_LOOKS = 30


def looks(document: Document, case: Case) -> None:
    if not (calibration := case.calibration.looks):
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
    """The diagonal is the hits. An older calibration kept a table by another rule, so the difference is explained."""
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


def window(document: Document, case: Case) -> None:
    calibration = case.calibration.looks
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
