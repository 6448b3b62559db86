"""Reports the display's timing, and how much flicker the person has seen."""

from collections import defaultdict
from datetime import date, timedelta

from bci_assist.report.data import ReportData
from bci_assist.report.document import BLUE, Document
from bci_assist.report.measures import hertz
from bci_assist.stimuli.limits import HIGH_RISK_HZ, is_high_risk

LISTED_DAYS, CHARTED_DAYS, LISTED_FREQUENCIES = 5, 30, 8
TROUBLING_LATE_PCT = 2.0


def display(document: Document, data: ReportData) -> None:
    if not (days := sorted(data.usage.display.items())[-LISTED_DAYS:]):
        document.paragraph(
            "Not measured: the display is timed while eye control runs with this profile on a real signal."
        )
        return
    late_pct = {day: 100 * timing.late_frames / max(1, timing.frames) for day, timing in days}
    rows = [
        (
            day,
            f"{timing.refresh_hz:.2f} Hz, {'measured' if timing.paced_by_display else 'as stated'}",
            f"{timing.late_frames} of {timing.frames} ({late_pct[day]:.1f} %)",
            "the display" if timing.paced_by_display else "a timer",
        )
        for day, timing in days
    ]
    document.table(("Day", "Refresh rate", "Late frames", "Paced by"), rows, (3, 4, 5, 3))
    if late_pct[days[-1][0]] > TROUBLING_LATE_PCT:
        document.paragraph(
            "Many frames are late, which weakens the response. Close other programs, and plug in the power."
        )


def flicker(document: Document, data: ReportData) -> None:
    if not (days := data.usage.flicker):
        document.paragraph("None is recorded. It is counted while eye control runs with this profile on a real signal.")
        return
    document.keep_together(200)
    most = max(days, key=lambda day: days[day].seconds)
    document.paragraph(
        f"{_duration(sum(day.seconds for day in days.values()))} of flicker on {len(days)} day{'s' * (len(days) > 1)}, "
        f"from {min(days)} to {max(days)}. The most in a day was {_duration(days[most].seconds)}, on {most}. "
        f"The highest contrast was {100 * max(day.contrast for day in days.values()):.0f} %."
    )
    if len(days) > 1:
        _draw_days(document, {date.fromisoformat(day): seen.seconds for day, seen in days.items()})
    by_hz: dict[float, float] = defaultdict(float)
    for day in days.values():
        for hz, seconds in day.by_hz.items():
            by_hz[hz] += seconds
    ranked = sorted(by_hz, key=by_hz.__getitem__, reverse=True)
    rows = [(hertz(hz), _duration(by_hz[hz])) for hz in sorted(ranked[:LISTED_FREQUENCIES])]
    if others := ranked[LISTED_FREQUENCIES:]:
        rows.append((f"{len(others)} others", _duration(sum(by_hz[hz] for hz in others))))
    document.table(("Frequency", "On the screen for"), rows)
    document.caption("Several patches flicker at once, so these add up to more than the total.")
    low, high = HIGH_RISK_HZ
    risky = [f"{hertz(hz)} for {_duration(by_hz[hz])}" for hz in sorted(by_hz) if is_high_risk(hz)]
    document.paragraph(f"From {low:g} to {high:g} Hz, which provokes seizures most: {', '.join(risky) or 'none'}.")


def _draw_days(document: Document, seconds: dict[date, float]) -> None:
    last = max(seconds)
    count = min(CHARTED_DAYS, (last - min(seconds)).days + 1)
    days = [last - timedelta(days=count - 1 - i) for i in range(count)]
    (chart,) = document.charts(1, 120)
    chart.bar(range(count), [seconds.get(day, 0) / 60 for day in days], color=BLUE)
    ticks = range(count - 1, -1, -(count // 7 + 1))
    chart.set_xticks(ticks, [days[i].isoformat() for i in ticks], fontsize=7)
    chart.set(title=f"The last {count} days", ylabel="Minutes")


def _duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 60:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"
