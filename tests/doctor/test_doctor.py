"""`doctor` with no desktop, and its parts. tests/desktop/test_doctor_live.py gives it one."""

import json
import shutil
import sys
import threading
from types import SimpleNamespace

import pytest

from bci_assist.desktop.backend import Finding
from bci_assist.doctor import runner
from bci_assist.doctor.checks import computer, eye_control
from bci_assist.doctor.checks.devices import led_frame_checked
from bci_assist.doctor.checks.display import check_flicker
from bci_assist.doctor.findings import level
from bci_assist.doctor.runner import Check, run_checks
from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.eeg import Recording, StreamInfo
from support import sound
from support.data import noise_with_looks, write_edf
from support.scenario import profile_with

no_sound, loudspeaker = sound.no_sound, sound.loudspeaker
linux = pytest.mark.only_on("linux", because="elsewhere there is always a desktop, and other sound players")


@pytest.fixture(autouse=True)
def own_login_entry(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))


def levels(findings):
    return {finding.name: level(finding) for finding in findings}


def checks_of(output):
    return {line["name"]: line for line in json.loads(output)["checks"]}


@linux
def test_with_no_display_it_reports_all_the_rest(cli, tmp_path, loudspeaker):
    samples = noise_with_looks(128, 30, 2)
    samples[:, 1] = 0
    path = write_edf(tmp_path / "a\x1b[2J.edf", Recording(StreamInfo(128, ("Oz", "O1")), samples))
    ProfileStore().change("default", {"source.spec": f"file:{path}", "safety.flicker_consent": True})
    cli("autostart", "on")
    code, output, errors = cli("doctor", "--json")
    report, checks = json.loads(output), checks_of(output)
    assert (code, report["works"]) == (1, False)
    assert errors == "bci-assist: Eye control cannot work until this is seen to: Display.\n"
    assert report["python"] == sys.version.split()[0] and report["system"]
    assert [checks[name]["level"] for name in ("Profile", "Amplifier", "Start at login")] == ["ok"] * 3
    assert "O1 (flat)" in checks["Electrodes"]["detail"] and checks["Electrodes"]["level"] == "note"
    assert {"Eye control", "Mouse and keyboard", "Speech", "Sound", "Storage", "Privacy", "USB ports"} < set(checks)
    assert all(bool(line["remedy"]) == (line["level"] != "ok") for line in checks.values())


@linux
@pytest.mark.parametrize(
    ("words", "line"),
    [
        (["--profile", "nobody"], "Problem  Profile: "),
        (["--source", "serial:\x1b[2J/none"], "Problem  Amplifier: There is no port"),
        (["--source", "toaster"], "Problem  Amplifier: There is no source"),
    ],
)
def test_a_mistake_is_one_line_among_the_others(cli, words, line):
    code, output, errors = cli("doctor", *words)
    assert code == 1 and output.startswith("bci-assist ") and len(errors.splitlines()) == 1
    assert line in output and "Start at login" in output and "\x1b" not in output


def test_a_check_that_hangs_or_fails_costs_only_its_own_line():
    over = threading.Event()

    def hangs():
        yield Finding("Early", "Found.")
        over.wait()

    def raises(error):
        raise error

    checks = [
        Check("Hung", hangs, limit_s=0.3),
        Check("Hung and vital", lambda: over.wait() and [], vital=True, limit_s=0.3),
        Check("Broken", lambda: raises(KeyError("private words")), vital=True),
        Check("Refused", lambda: raises(UserError("It is off. Switch it on.")), vital=True),
        Check("Last", lambda: [Finding("Last", "Fine.")]),
    ]
    findings = list(run_checks(checks))
    over.set()
    assert list(map(level, findings)) == ["ok", "note", "problem", "note", "problem", "ok"]
    assert findings[4][1:3] == ("It is off.", "Switch it on.") and "private" not in str(findings)


def test_frequencies_are_held_against_the_refresh_rate_unless_nothing_flickers():
    fast = {"frequencies.up": 31.0}
    assert levels(check_flicker(profile_with(fast), 60)) == {"Flicker": "problem"}
    assert levels(check_flicker(profile_with(fast | {"leds.port": "COM4"}), 60)) == {"Flicker": "ok"}
    assert levels(check_flicker(profile_with(fast), 120)) == {"Flicker": "ok"}
    assert levels(check_flicker(profile_with(fast | {"access.blink_only": True}), 60)) == {"Flicker": "ok"}


@pytest.mark.only_on("linux", "darwin", because="Windows has no file modes")
def test_an_open_home_and_a_full_disk_are_notes_and_an_unusable_home_is_a_problem(home, monkeypatch):
    ProfileStore().create("Zoë")
    assert levels(computer.check_storage())["Privacy"] == "ok"
    for folder in (home, home / "profiles"):
        folder.chmod(0o755)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
        assert levels(computer.check_storage()) == {"Storage": "note", "Privacy": "note"}
    (home / "file").touch()
    monkeypatch.setenv("BCI_ASSIST_HOME", str(home / "file" / "home"))
    assert levels(computer.check_storage()) == {"Storage": "problem"}


@linux
def test_a_port_that_may_not_be_used_gets_its_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr(computer, "usb_ports", lambda: [SimpleNamespace(device=str(tmp_path / "ttyUSB0"))])
    (finding,) = computer.check_ports()
    assert level(finding) == "note" and "dialout" in finding.remedy


@linux
def test_a_missing_voice_is_a_note(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert levels(computer.check_speech()) == {"Speech": "note"}


@linux
def test_a_call_that_cannot_be_heard_is_a_problem_even_if_it_is_the_only_one(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(runner, "run_checks", lambda checks: run_checks([c for c in checks if c.name == "Sound"]))
    code, output, errors = cli("doctor")
    assert code == 1 and "Problem  Sound: " in output and "alsa-utils" in output and "No problem" not in output
    assert errors == "bci-assist: Nobody will hear the call for help until this is seen to: Sound.\n"
    code, output, _ = cli("doctor", "--json")
    assert (code, json.loads(output)["works"], checks_of(output)["Sound"]["level"]) == (1, False, "problem")


@pytest.mark.realtime
def test_the_led_frame_answers_and_stays_dark_and_a_missing_one_is_a_note(uno):
    profile, idle = profile_with({"leds.port": uno.port}), eye_control.DaemonState(False, {})
    with led_frame_checked(profile, idle) as findings:
        assert levels(findings) == {"LED frame": "ok"}
    assert not any(len(uno.pulses(side)) for side in ("up", "down", "left", "right"))
    uno.unplug()
    with led_frame_checked(profile, idle) as (finding,):
        assert level(finding) == "note" and uno.port in finding.remedy
    asked = eye_control.DaemonState(True, {"profile": profile.name, "leds": "connected", "notices": []})
    with led_frame_checked(profile, asked) as findings:
        assert levels(findings) == {"LED frame": "ok"}
