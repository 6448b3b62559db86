"""Grades findings and words them as plain text, for the terminal, the window and the clipboard."""

from collections.abc import Mapping, Sequence

from bci_assist.desktop.backend import Finding

ReportLine = Mapping[str, str]  # name, level, detail, remedy

AGAIN = "Check again. If it stays so, restart the computer."
LEVELS = {"problem": "Problem", "note": "Note", "ok": "OK"}
SOUND = "Sound"  # the one line whose problem leaves eye control running


def level(finding: Finding) -> str:
    return "problem" if finding.fatal else "note" if finding.remedy else "ok"


def finding_from(name: str, message: object, fatal: bool = False) -> Finding:
    """Makes a finding of an error message, whose first sentence gives the cause and the rest the remedy."""
    cause, stop, remedy = str(message).partition(". ")
    return Finding(name, cause + stop.strip(), remedy or AGAIN, fatal)


def as_line(finding: Finding) -> ReportLine:
    return {"name": finding.name, "level": level(finding), "detail": finding.detail, "remedy": finding.remedy}


def heading(about: Mapping[str, str]) -> list[str]:
    return [
        f"bci-assist {about['version']}, Python {about['python']}, Qt {about['qt']}",
        about["system"],
        f"Logs: {about['logs']}",
    ]


def sentences(line: ReportLine) -> list[str]:
    return [f"{line['name']}: {line['detail']}", *([f"What to do: {line['remedy']}"] if line["remedy"] else [])]


def verdict(lines: Sequence[ReportLine]) -> str:
    """Returns the sentence that sums up a report."""
    if problems := dict.fromkeys(line["name"] for line in lines if line["level"] == "problem"):
        results = []
        if stopping := [name for name in problems if name != SOUND]:
            results.append(f"Eye control cannot work until this is seen to: {', '.join(stopping)}.")
        if SOUND in problems:
            results.append(f"Nobody will hear the call for help until this is seen to: {SOUND}.")
        return " ".join(results)
    if any(line["level"] == "note" for line in lines):
        return "No problem was found. The notes are worth reading, but none stops eye control."
    return "No problem was found."
