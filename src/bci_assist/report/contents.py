"""Lists the report's sections in order, and renders them as a PDF."""

import io
import logging
import warnings
from collections.abc import Callable

from matplotlib import style
from matplotlib.backends.backend_pdf import PdfPages

from bci_assist.report.data import ReportData
from bci_assist.report.document import SMALL, Document
from bci_assist.report.sections import blinks, electrodes, exposure, gaze, history, ssvep, summary

log = logging.getLogger(__name__)

SECTIONS: dict[str, Callable[[Document, ReportData], None]] = {
    "Recommendation": summary.recommendation,
    "Set-up": summary.setup,
    "Safety questions": summary.answers,
    "Notes": summary.notes,
    "Electrodes": electrodes.quality,
    "Frequency sweep": ssvep.sweep,
    "Response to flicker": ssvep.spectra,
    "Accuracy of looks": ssvep.looks,
    "Shortest accurate window": ssvep.window,
    "Gaze between the lights": gaze.gaze,
    "Blinks": blinks.scores,
    "Blink shapes and thresholds": blinks.shapes,
    "Display timing": exposure.display,
    "Flicker exposure": exposure.flicker,
    "Change across calibrations": history.calibrations,
    "Daily checks": history.checks,
}
_STYLE = {
    "pdf.fonttype": 42,  # text that can be searched and copied
    "text.parse_math": False,
    "font.size": SMALL - 0.5,
    "axes.titlesize": SMALL + 0.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
}


def render(data: ReportData) -> bytes:
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        document = Document()
        summary.title(document, data)
        for heading, section in SECTIONS.items():
            document.heading(heading)
            try:
                section(document, data)
            except (LookupError, TypeError, ValueError):  # a calibration is JSON that anyone can edit
                log.warning("The report's section %r is incomplete: the calibration is damaged there.", heading)
                document.paragraph("This part of the calibration is damaged. Calibrate again to renew it.")
        if warning := summary.banner(data):
            document.add_banners(warning)
        document.add_footers(f"bci-assist report · {data.name}")
        pdf = io.BytesIO()
        with PdfPages(pdf, metadata={"Title": f"Eye control report: {data.name}", "Creator": "bci-assist"}) as pages:
            for page in document.pages:
                pages.savefig(page)
    return pdf.getvalue()
