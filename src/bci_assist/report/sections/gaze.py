"""Reports the error of the gaze estimate across the screen."""

import numpy as np

from bci_assist.calibration.gaze.fit import TRIAL_S, distances
from bci_assist.calibration.gaze.wording import gaze_rows, gaze_verdict
from bci_assist.report.data import ReportData, local_time
from bci_assist.report.document import GREY, ORANGE, Document
from bci_assist.values.gaze import LIGHTS, GazeLights


def gaze(document: Document, data: ReportData) -> None:
    if not (calibration := data.calibration.gaze):
        document.paragraph("Not measured: gaze has not been calibrated.")
        return
    px_per_cm, lights = data.settings.gaze.px_per_cm, GazeLights(*calibration.model["lights"])
    if not data.likely_simulated:
        document.paragraph(gaze_verdict(calibration, px_per_cm))
    document.table(("Measure", "Result"), gaze_rows(calibration.quality, px_per_cm))
    document.caption(
        f"Mean errors over {calibration.quality['trials']} trials of {local_time(calibration.made)}, "
        f"from {calibration.origin}. Each place was judged "
        f"by a fit that had not seen it, the choice of features too. The ITR is Wolpaw's, for {TRIAL_S:g} s a choice "
        "among 4, 16 or 64 cells, whichever carries most. This mode has been tested on simulated signals only."
    )
    _error_map(document, np.array(calibration.details["places"]), lights, px_per_cm)
    polar = calibration.details["polar_errors"]
    rows = [(name.title(), f"{px:.0f} px", f"{degrees:.1f}°") for name, (px, degrees) in polar.items()]
    document.keep_together(150)
    document.table(("From the light", "Distance error", "Angle error"), rows)
    document.caption("As the paper scores its regressions, with features chosen on all trials. Noise scores well too.")


def _error_map(document: Document, trials: np.ndarray, lights: GazeLights, px_per_cm: float) -> None:
    size, errors = (lights.width, lights.height), distances(trials[:, 2:], trials[:, :2], lights)
    places, estimates = trials[:, :2] * size, trials[:, 2:] * size
    sizes, ways = document.charts(2, 215)
    for chart, title in ((sizes, "Error at each place"), (ways, "Where each was placed")):
        chart.set(title=title, xlabel="px", xlim=(0, lights.width), ylim=(lights.height, 0), aspect="equal")
        chart.plot(*(np.array(list(LIGHTS.values())) * size).T, "D", color=ORANGE, clip_on=False)
    dots = sizes.scatter(places[:, 0], places[:, 1], c=errors, s=90, marker="s", cmap="viridis", vmin=0)
    scale = sizes.figure.colorbar(dots, cax=sizes.inset_axes((1.16, 0, 0.04, 1)))
    scale.ax.set_title("px | cm", loc="center")
    scale.ax.yaxis.set_ticks_position("left")
    scale.ax.secondary_yaxis(
        "right", functions=(lambda px: np.divide(px, px_per_cm), lambda cm: np.multiply(cm, px_per_cm))
    )
    sizes.set_anchor("W")
    ways.quiver(*places.T, *(estimates - places).T, angles="xy", scale_units="xy", scale=1, color=GREY, width=0.004)
    document.caption("The diamonds are the lights. Each arrow runs from a place that was looked at to its estimate.")
