"""Reports who the person is, the recommendation, the set-up, and the answers about the risk of flicker."""

from datetime import datetime

from bci_assist.calibration.advice import Advice, advise
from bci_assist.calibration.origins import origin_warning
from bci_assist.profiles.calibration import Origin
from bci_assist.profiles.settings import CHOICE_TITLES, SCREENING_QUESTIONS, Screening, Settings
from bci_assist.report.data import ReportData, local_time
from bci_assist.report.document import GREEN, ORANGE, Document
from bci_assist.report.fonts import has_no_font
from bci_assist.report.measures import hertz

_PROBABLY_SIMULATED = "No advice: this calibration is probably simulated."
_SUBJECTS = {
    "seizures": "seizures or epilepsy in the person",
    "unwell": "light or patterns making the person unwell",
    "family": "epilepsy in the person's close family",
    "onlookers": "someone else who sees the screen",
}


def banner(data: ReportData) -> str:
    """Returns the warning for every page, if the figures are not known to be the person's."""
    if data.calibration.simulated:
        return "SIMULATED: this calibration is of a simulated person, not a real one."
    if names := data.calibration.origins.get(Origin()):
        return f"ORIGIN UNKNOWN: the figures for {' and '.join(names)} may be simulated."
    return ""


def title(document: Document, data: ReportData) -> None:
    document.paragraph("Eye control report", 20, bold=True)
    document.paragraph(data.name, 14)
    read = "a simulated person" if data.calibration.simulated else "a signal" if banner(data) else "this person's EEG"
    document.caption(
        f"Written {datetime.now():%Y-%m-%d %H:%M}. It describes how well bci-assist reads {read}, "
        "and is not a diagnosis."
    )


def recommendation(document: Document, data: ReportData) -> None:
    settings, calibration = data.settings, data.calibration
    no_flicker = settings.safety.photosensitive or (settings.blinks_alone and not calibration.looks)
    advice = advise(calibration, no_flicker=no_flicker)
    if data.likely_simulated:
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
    for notice in data.notices:
        document.paragraph(f"Notice: {notice}", colour=ORANGE)


def setup(document: Document, data: ReportData) -> None:
    settings = data.settings
    directions = ", ".join(f"{direction} {hertz(hz)}" for direction, hz in settings.frequencies.items())
    rows = [("Access in use", "Scanning, with no flicker" if settings.blinks_alone else "Steering by looks")]
    if not settings.blinks_alone:
        rows += [
            ("Directions", directions or "none"),
            ("Flicker", f"{settings.stimuli.contrast:.0%} contrast".replace("%", " %")),
            ("Consent to flicker", "given" if settings.safety.flicker_consent else "not given"),
            ("Decoder", f"{settings.decoder.name}, eagerness {settings.decoder.eagerness:g}"),
        ]
    for name, part in (("Looks", data.calibration.looks), ("Blinks", data.calibration.blinks)):
        made = f"{local_time(part.made)}, on {', '.join(part.channels)} at {part.rate_hz:g} Hz" if part else "not yet"
        rows.append((f"{name} calibrated", made + (f", from {part.origin}" if part else "")))
    document.table(("Item", "Now"), rows, (1, 3))


def notes(document: Document, data: ReportData) -> None:
    text = data.settings.person.notes.strip()
    document.paragraph(text or "None.")
    if any(map(has_no_font, data.name + text)):
        document.caption("This computer has no font for some characters, which show as boxes.")


def flicker_verdict(settings: Settings) -> str:
    """Says why flicker is ruled out, or that it is allowed in spite of an answer, or else nothing."""
    risk_answers = settings.screening.risk_answers.items()
    answers = ", and ".join(f"“{CHOICE_TITLES[answer]}” about {_SUBJECTS[name]}" for name, answer in risk_answers)
    if not settings.safety.photosensitive:
        return f"The profile does not rule out flicker, although the answer was {answers}." if answers else ""
    if answers:
        return f"No flicker is shown, as a precaution: the answer was {answers}."
    return (
        "No flicker is shown: the profile rules it out as a precaution. No recorded answer says why, "
        "or whether that is for the person or for someone else who sees the screen."
    )


def answers(document: Document, data: ReportData) -> None:
    if data.settings.screening == Screening():
        document.paragraph("No answers are recorded. Set-up asks these questions.")
        return
    rows = [(SCREENING_QUESTIONS[name], CHOICE_TITLES[answer]) for name, answer in data.settings.screening]
    document.table(("Question", "Answer"), rows, (5, 1))
