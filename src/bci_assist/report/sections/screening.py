"""What was answered about the risk of flicker, and what follows from it."""

from bci_assist.profiles.settings import CHOICE_TITLES, SCREENING_QUESTIONS, Screening, Settings
from bci_assist.report.case import Case
from bci_assist.report.document import Document

_SUBJECTS = {
    "seizures": "seizures or epilepsy in the person",
    "unwell": "light or patterns making the person unwell",
    "family": "epilepsy in the person's close family",
    "onlookers": "someone else who sees the screen",
}


def flicker_verdict(settings: Settings) -> str:
    """Why flicker is ruled out, or that it is allowed in spite of an answer. Otherwise there is nothing to say."""
    doubts = settings.screening.doubts.items()
    answers = ", and ".join(f"“{CHOICE_TITLES[answer]}” about {_SUBJECTS[name]}" for name, answer in doubts)
    if not settings.safety.photosensitive:
        return f"The profile does not rule out flicker, although the answer was {answers}." if answers else ""
    if answers:
        return f"No flicker is shown, as a precaution: the answer was {answers}."
    return (
        "No flicker is shown: the profile rules it out as a precaution. No recorded answer says why, "
        "or whether that is for the person or for someone else who sees the screen."
    )


def answers(document: Document, case: Case) -> None:
    if case.settings.screening == Screening():
        document.paragraph("No answers are recorded. Set-up asks these questions.")
        return
    rows = [(SCREENING_QUESTIONS[name], CHOICE_TITLES[answer]) for name, answer in case.settings.screening]
    document.table(("Question", "Answer"), rows, (5, 1))
