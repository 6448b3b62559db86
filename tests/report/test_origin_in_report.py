"""The report says whose figures it gives, and its figures agree with each other."""

import re
import shutil

from bci_assist.calibration.ssvep.fit import TOO_BRIEF, _outcome
from bci_assist.profiles.calibration import Calibration, Origin
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.eeg import Annotation
from support.data import ROOT


def with_origin(calibration, kind, *names):
    origin = Origin(kind=kind, names=names)
    return Calibration(**{name: part.model_copy(update={"origin": origin}) for name, part in calibration.parts.items()})


def profile(*calibrations):
    store = ProfileStore()
    store.create("Ann")
    for calibration in calibrations:
        store.add_calibration("Ann", calibration)
    return "Ann"


def pages(text):
    return int(re.search(r"page 1 of (\d+)", text)[1])


def test_a_simulation_is_marked_on_every_page_and_gets_no_advice_and_leaves_no_trace_later(report, strong):
    text = report(profile(with_origin(strong, "simulation")))
    assert text.count("SIMULATED: this calibration") == pages(text) > 2
    assert "No advice" in text
    assert not re.search("Use SSVEP|blink.only|this person|clear enough", text)

    ProfileStore().add_calibration("Ann", with_origin(strong, "amplifier", "cyton:COM3"))
    text = report("Ann")
    assert "simulat" not in text.lower()
    assert "from the amplifier cyton:COM3" in text
    assert "There has been one calibration" in text


def test_an_unknown_origin_is_marked_on_every_page_and_is_no_baseline(report, strong, home):
    shutil.copytree(ROOT / "tests/profiles/format-1", home)
    text = report("Simulated")
    assert text.count("ORIGIN UNKNOWN") == pages(text)
    assert "this person's EEG" not in text
    assert "Calibrate again before relying on it" in text
    assert "A hit needs the right frequency for 1 s" in text

    ProfileStore().change("Simulated", {"source.spec": "simulated"})
    assert "No advice: this calibration is probably simulated" in report("Simulated")

    ProfileStore().add_calibration("Simulated", strong)
    text = report("Simulated")
    assert "from the file sitting" in text
    assert "ORIGIN UNKNOWN" not in text
    assert "It is not compared with the others" in text
    assert "in the first calibration" not in text


def test_a_look_is_on_the_diagonal_only_if_it_is_a_hit():
    def outcome(*changes):
        events = [{"t": t, "event": "look", "hz": hz} for t, hz in changes]
        return _outcome(events, Annotation(0, 5, "look 13"), 10)

    assert outcome((0.2, 13), (1.4, None)) == 13
    assert outcome((1, 13), (2.2, 17)) == 13
    assert outcome((4.5, 13)) == TOO_BRIEF
    assert outcome((2, 13), (2.5, 17)) == 17
    assert outcome() is None


def test_the_confusion_table_adds_up_to_the_hit_rate(report, strong):
    assert sum(count for meant, outcome, count in strong.looks.details["outcomes"] if meant == outcome) == 9
    outcomes = [[13, 13, 1], [13, TOO_BRIEF, 2], [17, 17, 3], [21, 21, 2], [21, None, 1]]
    changes = {"quality": strong.looks.quality | {"hit_pct": 66.67}, "details": {"outcomes": outcomes}}
    text = report(profile(Calibration(looks=strong.looks.model_copy(update=changes))))
    assert "13 Hz 1 0 0 2 0 17 Hz 0 3 0 0 0 21 Hz 0 0 2 0 1" in text
    assert "The diagonal is the hits: 6 of 9 looks, or 67 %" in text


def test_the_report_gives_the_safety_answers_and_calls_nobody_photosensitive(report):
    ProfileStore().change(profile(), {"safety.photosensitive": True})
    text = report("Ann")
    assert "No recorded answer says why" in text
    ProfileStore().change("Ann", {"screening.seizures": "no", "screening.onlookers": "not-sure"})
    text += report("Ann")
    assert "“Not sure” about someone else who sees the screen" in text
    assert "have epilepsy? No Has flashing" in text
    assert "photosensitive" not in text
