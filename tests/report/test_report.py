import os
import re
import shutil

import pytest

from bci_assist.profiles.calibration import Calibration, ReactionCalibration, SweepCalibration
from bci_assist.profiles.store import ProfileStore
from bci_assist.profiles.usage import record_check, record_display, record_flicker
from support.data import DATA, ROOT, needs_data


def says_blink_only(text):
    return bool(re.search(r"blink\W*only", text, re.IGNORECASE))


def profile(*calibrations, name="Ann", preset="default", changes=()):
    store = ProfileStore()
    store.create(name, preset)
    store.change(name, dict(changes))
    for calibration in calibrations:
        store.add_calibration(name, calibration)
    return name


def weakened(calibration):
    quality = calibration.looks.quality | {"usable": False, "hit_pct": 11.0}
    looks = calibration.looks.model_copy(update={"quality": quality, "made": "2020-03-04T12:00:00+00:00"})
    return calibration.model_copy(update={"looks": looks})


@pytest.mark.slow
def test_a_full_report_opens_with_its_advice_and_gives_every_measure(report, strong, tmp_path, caplog):
    sweep = SweepCalibration(made="2020-03-05", response_db=((13, 9), (17, 7), (9, 1)), alpha_hz=10.2, chosen=(13, 17))
    latest = strong.model_copy(update={"sweep": sweep, "reaction": ReactionCalibration(mean_s=0.37, jitter_s=0.06)})
    folder = ProfileStore().folder(profile(weakened(strong), strong, latest))
    for day in ("2020-03-05", "2020-03-07", "2020-03-07"):
        record_flicker(folder, day, 1500, {13.0: 1500, 17.0: 600}, 0.8)
        record_check(folder, f"{day}T12:00:00+00:00", {"hit_pct": 62.5})
    record_display(
        folder, "2020-03-07", {"refresh_hz": 59.94, "frames": 900, "late_frames": 9, "paced_by_display": True}
    )

    text = report("Ann")
    assert "Use SSVEP control" in text[:300]
    assert not says_blink_only(text)
    for expected in [
        "Oz looks good",
        "chose 13 Hz, 17 Hz. The alpha peak is at 10.2 Hz",
        "Looking at 21 Hz",
        f"ITR {strong.looks.quality['itr_bits_per_min']:.1f} bit/min",
        "13 Hz 3 0 0 0",
        f"{strong.looks.quality['window_s']:g} s is the shortest window",
        "Held (9)",
        "0.37 s after a cue",
        "59.94 Hz, measured 9 of 900 (1.0 %)",
        "1 h 15 min of flicker on 2 days",
        "seizures most: 17 Hz for 30 min",
        "Hits: 11 % in the first calibration, and 100 % in the latest",
        "62 % in the first check",
    ]:
        assert expected in text
    assert not caplog.text
    assert os.name == "nt" or (tmp_path / "report.pdf").stat().st_mode & 0o077 == 0


@pytest.mark.slow
def test_blink_only_is_said_for_a_weak_response_and_not_for_photosensitivity(report, strong):
    assert "Use blink-only access" in report(profile(weakened(strong)))[:300]
    ProfileStore().change("Ann", {"safety.photosensitive": True})
    text = report("Ann")
    assert "no flicker" in text[:300]
    assert not says_blink_only(text)


@pytest.mark.parametrize(
    ("part", "preset", "expected"),
    [
        (None, "default", "Looks and blinks are not measured yet"),
        ("looks", "blink-only", "still set to scanning"),
        ("blinks", "default", "Calibrate the looks"),
        ("blinks", "blink-only", "no flicker"),
    ],
)
def test_what_was_not_measured_is_said_to_be_so(report, strong, part, preset, expected):
    text = report(profile(*[Calibration(**{part: getattr(strong, part)})] if part else [], preset=preset))
    assert expected in text
    assert "have not been calibrated" in text
    assert not says_blink_only(text)


def test_a_calibration_from_before_details_were_kept(report, home, caplog):
    shutil.copytree(ROOT / "tests/profiles/format-1", home)
    text = report("Simulated")
    assert "did not keep its spectra" in text
    assert "Confusion" in text
    assert not caplog.text


def test_names_notes_and_labels_stay_plain_text(report, strong, caplog):
    name, odd = "Zoë $x$ <b>O'Neil</b> 李明", r"$\frac{1}$ a\b \$5 (%s) {0} Жанна たろう 😀"
    notes = f"{odd}\n\n\tbell\a हिन्दी שלום {'W' * 300} " + " ".join(f"word{i}" for i in range(700))
    electrodes = [strong.blinks.details["electrodes"][0] | {"label": "$F_p$", "quality": "hum"}]
    blinks = strong.blinks.model_copy(update={"details": {"electrodes": electrodes}})
    text = report(profile(Calibration(blinks=blinks), name=name, changes={"person.notes": notes}))
    assert name in text
    assert odd.replace(" ", "") in text.replace(" ", "")
    assert re.findall(r"word(\d+)", text) == [str(i) for i in range(700)]
    assert sum(map(len, re.findall("WW+", text))) == 300
    assert "$F_p$: It picks up hum" in text
    assert not caplog.text


def test_damage_is_reported_and_the_rest_is_still_written(report, strong):
    looks = strong.looks.model_copy(update={"details": {"spectra": 3}})
    folder = ProfileStore().folder(profile(Calibration(looks=looks)))
    (folder / "usage.json").write_text("{")
    text = report("Ann")
    assert "is damaged or from a newer" in text
    assert "This part of the calibration is damaged" in text
    assert "Confusion" in text


def test_a_bad_destination_or_name_is_refused_and_nothing_is_written(cli, tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "looks.edf").write_text("precious")
    for name, path, message in [
        ("default", out, "is a folder"),
        ("default", out / "missing" / "a.pdf", "There is no folder"),
        ("default", out / "looks.edf", "must end in .pdf"),
        ("default", out / f"{'a' * 300}.pdf", "Cannot save"),
        ("Nobody", out / "a.pdf", "no profile called Nobody"),
    ]:
        code, _, errors = cli("report", "--profile", name, "--out", path)
        assert code == 1
        assert message in errors
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [("looks.edf", "precious")]


@needs_data
@pytest.mark.parametrize(("person", "weak"), [("p01", False), ("p03", True)])
def test_the_advice_for_real_people(cli, report, person, weak):
    files = sorted((DATA / "screen" / person).glob("calibration-*.edf"))
    assert cli("calibrate", "--profile", person, "--from", *files)[0] == 0
    text = report(person)
    assert says_blink_only(text) == weak
    assert ("Use SSVEP control" in text) != weak
