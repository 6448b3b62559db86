"""Who the report is about, and what to do."""

from datetime import datetime

from bci_assist.calibration.advice import Advice, advise
from bci_assist.calibration.origins import origin_warning
from bci_assist.profiles.calibration import Origin
from bci_assist.report.case import Case, when
from bci_assist.report.document import GREEN, ORANGE, Document
from bci_assist.report.figures import hertz
from bci_assist.report.lettering import has_no_font
from bci_assist.report.sections.screening import flicker_verdict

_PROBABLY_SIMULATED = "No advice: this calibration is probably simulated."


def banner(case: Case) -> str:
    """The warning for every page, if the figures are not known to be the person's."""
    if case.calibration.simulated:
        return "SIMULATED: this calibration is of a simulated person, not a real one."
    if names := case.calibration.origins.get(Origin()):
        return f"ORIGIN UNKNOWN: the figures for {' and '.join(names)} may be simulated."
    return ""


def title(document: Document, case: Case) -> None:
    document.paragraph("Eye control report", 20, bold=True)
    document.paragraph(case.name, 14)
    read = "a simulated person" if case.calibration.simulated else "a signal" if banner(case) else "this person's EEG"
    document.caption(
        f"Written {datetime.now():%Y-%m-%d %H:%M}. It describes how well bci-assist reads {read}, "
        "and is not a diagnosis."
    )


def recommendation(document: Document, case: Case) -> None:
    settings, calibration = case.settings, case.calibration
    no_flicker = settings.safety.photosensitive or (settings.blinks_alone and not calibration.looks)
    advice = advise(calibration, no_flicker=no_flicker)
    if case.likely_simulated:
        reason = "The profile's source is the simulated person."
        advice = Advice("again", (_PROBABLY_SIMULATED, reason, origin_warning(calibration)))
    is_advice = advice.kind != "again" and not calibration.simulated
    first, *reasons = advice.sentences
    document.paragraph(first, 14, GREEN if is_advice and advice.kind == "ssvep" else ORANGE, bold=True)
    if verdict := flicker_verdict(settings):
        document.paragraph(verdict)
    for reason in reasons:
        document.paragraph(reason)
    if is_advice and settings.blinks_alone != (advice.kind == "blink-only"):
        in_use = "scanning" if settings.blinks_alone else "steering by looks"
        document.paragraph(f"The profile is still set to {in_use}. To follow this advice, change its access settings.")
    for notice in case.notices:
        document.paragraph(f"Notice: {notice}", colour=ORANGE)


def setup(document: Document, case: Case) -> None:
    settings = case.settings
    directions = ", ".join(f"{direction} {hertz(hz)}" for direction, hz in settings.frequencies.items())
    rows = [("Access in use", "Scanning, with no flicker" if settings.blinks_alone else "Steering by looks")]
    if not settings.blinks_alone:
        rows += [
            ("Directions", directions or "none"),
            ("Flicker", f"{settings.stimuli.contrast:.0%} contrast".replace("%", " %")),
            ("Consent to flicker", "given" if settings.safety.flicker_consent else "not given"),
            ("Decoder", f"{settings.decoder.name}, eagerness {settings.decoder.eagerness:g}"),
        ]
    for name, part in (("Looks", case.calibration.looks), ("Blinks", case.calibration.blinks)):
        made = f"{when(part.made)}, on {', '.join(part.channels)} at {part.rate_hz:g} Hz" if part else "not yet"
        rows.append((f"{name} calibrated", made + (f", from {part.origin}" if part else "")))
    document.table(("Item", "Now"), rows, (1, 3))


def notes(document: Document, case: Case) -> None:
    text = case.settings.person.notes.strip()
    document.paragraph(text or "None.")
    if any(map(has_no_font, case.name + text)):
        document.caption("This computer has no font for some characters, which show as boxes.")
