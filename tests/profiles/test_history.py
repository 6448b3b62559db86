import os
import shutil
from pathlib import Path

import pytest

from bci_assist.errors import UserError
from bci_assist.profiles.storage.export import export_profile
from bci_assist.profiles.store import ProfileStore


def speed(store):
    return store.load("Ann").settings.pointer.speed


def flickers(profile):
    return profile.settings.safety.flicker_consent and not profile.settings.blinks_alone


def test_restore_steps_back_and_loses_nothing(cli, store, calibration):
    store.change("Ann", {"pointer.speed": 2})
    store.add_calibration("Ann", calibration(0.3), {"pointer.speed": 3})
    store.change("Ann", {"pointer.speed": 3})
    assert "Saved: calibration 1; pointer.speed from 2.0 to 3.0" in cli("profile", "history", "Ann")[1].splitlines()[-1]
    assert cli("profile", "restore", "Ann")[0] == 0
    assert (speed(store), store.load("Ann").calibration.reaction) == (2, None)
    store.restore("Ann")
    assert speed(store) == 1
    assert "no earlier version" in cli("profile", "restore", "Ann")[2]
    assert "no whole version 99" in cli("profile", "restore", "Ann", "--to", 99)[2]
    cli("profile", "restore", "Ann", "--to", 3)
    assert (speed(store), store.load("Ann").calibration) == (3, calibration(0.3))
    store.restore("Ann")
    assert speed(store) == 1


@pytest.mark.parametrize("damage", [b"", b"\0" * 600, b"\xff\xfe\x00", b"version = 1\n[pointer]\nsped = 1", None])
def test_the_last_good_settings_run_and_the_damage_is_kept(store, path, damage):
    store.change("Ann", {"safety.flicker_consent": True})
    path.write_text(path.read_text().replace("[pointer]", "[pointer]\nspeed = 4"))
    store.load("Ann")
    path.unlink() if damage is None else path.write_bytes(damage)
    profile = store.load_or_last_good("Ann")
    assert (profile.settings.pointer.speed, flickers(profile), "Ann" in store.names()) == (4, True, True)
    assert str(path) in profile.notice
    for refused in (lambda: store.load("Ann"), lambda: store.change("Ann", {}), lambda: store.create("Ann")):
        with pytest.raises(UserError):
            refused()
    assert (path.read_bytes() if path.exists() else None) == damage
    store.restore("Ann")
    assert (speed(store), store.load("Ann").notice) == (4, "")
    assert [kept.read_bytes() for kept in path.parent.glob("damaged-*")] == ([] if damage is None else [damage])
    store.restore("Ann")
    assert speed(store) == 1


def test_a_damaged_calibration_gives_way_to_the_one_before(store, path, calibration):
    for mean_s in (0.2, 0.3):
        store.add_calibration("Ann", calibration(mean_s))
    (damaged := path.with_name("calibration-2.json")).write_text("{")
    store.change("Ann", {"pointer.speed": 2})
    profile = store.load_or_last_good("Ann")
    assert (profile.calibration, store.calibrations("Ann")) == (calibration(0.2), [calibration(0.2)])
    assert "calibration-2.json is damaged" in profile.notice
    store.restore("Ann")
    assert (speed(store), store.load("Ann").calibration, damaged.read_text()) == (2, calibration(0.2), "{")


def test_a_damaged_record_of_a_version_costs_no_calibration(store, path, calibration):
    store.add_calibration("Ann", calibration(0.3))
    (path.parent / "history/2.json").write_text("")
    assert store.load("Ann").calibration == calibration(0.3)


@pytest.mark.parametrize("refusal", [{"safety.flicker_consent": False}, {"safety.photosensitive": True}])
@pytest.mark.parametrize("number", [None, 2])
def test_restore_never_brings_flicker_back(store, refusal, number):
    store.change("Ann", {"safety.flicker_consent": True})
    store.change("Ann", {"pointer.speed": 2, **refusal})
    (notice,) = store.restore("Ann", number).notices
    assert (speed(store), flickers(store.load("Ann")), notice.split()[0]) == (1, False, *refusal)


@pytest.mark.parametrize(
    "edit",
    [
        "flicker_consent = false\noops",
        "flicker_consent = flase",
        "flicker consent: no",
        "# flicker_consent = true\noops",
        "oops",
        "flicker_consent = true\nconsent = false",
        "flicker_consent = true\nphotosensitive = ture",
        "flicker_consent = true\nPhoto sensitiv = true",
        "flicker_consent = true\nblink_only = true",
    ],
)
def test_a_refusal_in_the_edit_that_broke_the_file_counts(store, path, edit):
    store.change("Ann", {"safety.flicker_consent": True})
    path.write_text(path.read_text().replace("flicker_consent = true", edit))
    profile = store.load_or_last_good("Ann")
    assert profile.settings.blinks_alone
    assert "Flicker stays off" in profile.notice
    assert "Flicker stays off" in store.restore("Ann").notices[0]
    assert store.load("Ann").settings.blinks_alone


def test_a_typo_elsewhere_leaves_the_flicker_on(store, path):
    store.change("Ann", {"safety.flicker_consent": True})
    path.write_text(path.read_text() + "[channels]\nblink = [Fp1]")
    assert flickers(store.load_or_last_good("Ann"))


def test_flicker_stays_off_when_the_latest_version_is_lost_too(store, path):
    for consent in (True, False):
        store.change("Ann", {"safety.flicker_consent": consent})
    for lost in (path, path.parent / "history/3.json"):
        lost.write_text("")
    assert not flickers(store.load_or_last_good("Ann"))


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("profile.toml", "version = 2\n@new"),
        ("calibration-1.json", '{"version":2}'),
        ("history/2.json", '{"version":2}'),
    ],
)
def test_everything_refuses_a_newer_profile_untouched(store, path, calibration, files, tmp_path, file, text):
    store.add_calibration("Ann", calibration(0.3))
    (path.parent / file).write_text(text)
    before = files(tmp_path)
    for action, *args in [
        *[(plain,) for plain in (store.load, store.load_or_last_good, store.history, store.calibrations)],
        (store.restore,),
        (store.restore, 1),
        (store.forget_words,),
        (store.save_words, {}),
        (store.change, {"pointer.speed": 2}),
        (store.add_calibration, calibration(0.2)),
        (lambda name: export_profile(store, name, tmp_path / "out"),),
    ]:
        with pytest.raises(UserError, match="newer"):
            action("Ann", *args)
    assert files(tmp_path) == before


def test_the_revision_follows_what_is_in_use(store, path, calibration):
    for act, changes in [
        (lambda: store.change("Ann", {"pointer.speed": 2}), True),
        (lambda: store.add_calibration("Ann", calibration(0.3)), True),
        (lambda: store.restore("Ann"), True),
        (lambda: path.write_text("version = 1"), True),
        (lambda: (store.load("Ann"), store.save_words("Ann", {}), store.set_asleep("Ann", True)), False),
    ]:
        before = store.revision("Ann")
        act()
        assert (store.revision("Ann") != before) == changes


def test_the_default_profile_is_written_only_by_a_change(home, calibration):
    store = ProfileStore()
    shipped = store.load("Default")
    assert (shipped.name, home.exists()) == ("default", False)
    store.add_calibration("default", calibration(0.3), {"pointer.speed": 2})
    store.restore("default")
    assert store.load("default") == shipped


def test_a_home_without_history_gains_one(home, calibration):
    shutil.copytree(Path(__file__).with_name("format-1"), home)
    store = ProfileStore()
    store.add_calibration("Simulated", calibration(0.2))
    store.restore("Simulated")
    assert store.load("Simulated").calibration.reaction.mean_s == 0.31


def test_a_draft_is_cleared_once_it_is_stale(store, path):
    for name in (".saving-old", ".saving-young"):
        path.with_name(name).touch()
    os.utime(path.with_name(".saving-old"), (0, 0))
    store.change("Ann", {"pointer.speed": 2})
    assert [draft.name for draft in path.parent.glob(".*")] == [".saving-young"]
