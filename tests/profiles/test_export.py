import json
import shutil
import stat
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_assist.errors import UserError
from bci_assist.profiles.editing.document import parse_settings
from bci_assist.profiles.layouts import usable_layout
from bci_assist.profiles.storage.export import LARGEST_BYTES, export_profile, import_profile
from bci_assist.profiles.storage.folder import ProfileFolder
from bci_assist.profiles.store import ProfileStore

NAME = "Simulated"


@pytest.fixture
def store(home):
    shutil.copytree(Path(__file__).with_name("format-1"), home)
    made = ProfileStore()
    made.change(NAME, {"help.command": "ring"})
    made.change(NAME, {"pointer.speed": 2})
    (made.folder(NAME) / "usage.json").write_text("[1]")
    return made


@pytest.fixture
def exported(store, tmp_path):
    export_profile(store, NAME, tmp_path / "out.json")
    return tmp_path / "out.json"


@pytest.mark.only_on("linux", "darwin", because="it reads file modes")
def test_a_whole_profile_moves_to_another_home(cli, store, exported, tmp_path, monkeypatch):
    layout, original = usable_layout("own")[0], store.load(NAME)
    monkeypatch.setenv("BCI_ASSIST_HOME", str(tmp_path / "other"))
    code, _, notices = cli("profile", "import", exported, "--as", "Zoë O'Neil")
    other = ProfileStore()
    moved, folder = other.load("Zoë O'Neil"), other.folder("Zoë O'Neil")
    assert (code, "help.run_command" in notices, moved.settings.help.run_command) == (0, True, False)
    switched_off = {"help": {"run_command"}, "safety": {"flicker_consent"}}
    assert moved.settings.model_dump(exclude=switched_off) == original.settings.model_dump(exclude=switched_off)
    assert (moved.calibration, other.words(moved.name)) == (original.calibration, store.words(NAME))
    assert (folder / "usage.json").read_text() == "[1]"
    assert set(folder.parents[1].rglob("*")) - set(folder.rglob("*")) == {
        folder,
        folder.parent,
        folder.parent / ".lock",
    }
    assert all(stat.S_IMODE(path.stat().st_mode) & 0o077 == 0 for path in (exported, folder, *folder.rglob("*")))
    assert usable_layout("own", profile_folder=folder) == (layout, "")
    other.restore(moved.name)
    earlier = other.load(moved.name).settings
    assert (earlier.pointer.speed != 2, earlier.help.command, earlier.help.run_command) == (True, "ring", False)


def test_what_was_agreed_elsewhere_is_off_in_every_version_and_each_is_named(cli, store, tmp_path):
    keys = ("safety.flicker_consent", "safety.sweep_15_to_25_hz", "source.lsl_network", "recording.enabled")
    store.change(NAME, dict.fromkeys(keys, True) | {"source.spec": "file:eeg.edf", "frequencies.up": 18})
    store.change(NAME, {"pointer.speed": 3})
    export_profile(store, NAME, tmp_path / "out")
    code, _, notices = cli("profile", "import", tmp_path / "out", "--as", "Copy")
    assert code == 0
    for words in ("Consent to flicker is switched off", *keys[1:], "replays a file", "up at 18 Hz"):
        assert words in notices
    for version in store.history("Copy"):
        settings = parse_settings(ProfileFolder(store.folder("Copy")).versions.get(version.number).settings, "")
        safety = settings.safety
        assert not (safety.flicker_consent or safety.sweep_15_to_25_hz)
        assert not (settings.source.lsl_network or settings.recording.enabled)
    assert store.load("Copy").settings.frequencies["up"] == 18


def test_photosensitive_stays_on_and_a_plain_profile_needs_no_notice(store, tmp_path):
    store.create("Plain")
    export_profile(store, "Plain", tmp_path / "out")
    assert import_profile(store, tmp_path / "out", "First").notices == ()
    store.change("Plain", {"safety.photosensitive": True})
    export_profile(store, "Plain", tmp_path / "out")
    assert "stays on" in import_profile(store, tmp_path / "out", "Second").notices[0]
    assert store.load("Second").settings.safety.photosensitive


def test_comments_travel(store, tmp_path):
    export_profile(store, "default", tmp_path / "out")
    import_profile(store, tmp_path / "out", "Copy")
    assert "# 0 is cautious" in (store.folder("Copy") / "profile.toml").read_text()


def test_nothing_is_overwritten(cli, store, exported, tmp_path, files):
    (letter := tmp_path / "letter.txt").write_text("Dear Ann")
    before = files(tmp_path)
    assert "already" in cli("profile", "import", exported, "--as", "SIMULATED")[2]
    assert "not an earlier export" in cli("profile", "export", NAME, letter)[2]
    assert "another folder" in cli("profile", "export", NAME, store.folder(NAME) / "checks.json")[2]
    assert "Cannot save" in cli("profile", "export", NAME, tmp_path / "missing" / "out")[2]
    assert (cli("profile", "export", NAME, exported)[0], files(tmp_path)) == (0, before)


def test_a_huge_or_newer_file_is_refused(cli, exported):
    exported.write_text(json.dumps(json.loads(exported.read_text()) | {"version": 2}))
    assert "newer" in cli("profile", "import", exported)[2]
    with exported.open("wb") as file:
        file.truncate(LARGEST_BYTES + 1)
    assert "too large" in cli("profile", "import", exported)[2]


def places(value):
    for key in range(len(value)) if isinstance(value, list) else value:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


AWKWARD = st.sampled_from(
    [
        *("../../x", "..", "a\\b", "CON", "", "\0", "\ud800", "x" * 300, "[" * 5000, "version = 1\na = " + "[" * 5000),
        'version = 1\nhelp = {command = "ring", RUN_COMMAND = True}',
        'version = 1\r\nHelp.Command = "ring"\r\n',
        'version = 1\n[HELP]\ncommand = "ring"',
    ]
)
VALUES = AWKWARD | st.text() | st.integers() | st.floats() | st.none() | st.just([]) | st.just({})


def test_an_altered_file_comes_in_whole_and_harmless_or_not_at_all(store, exported, tmp_path, files):
    good, outcomes, altered = exported.read_text(), set(), tmp_path / "altered"

    @settings(max_examples=120)
    @given(st.data())
    def check(data):
        bundle = json.loads(good) | {"name": "New"}
        holder, key = data.draw(st.sampled_from(list(places(bundle))))
        how = data.draw(st.sampled_from(["value", "key", "settings", "cut"]))
        if how == "value":
            holder[key] = data.draw(VALUES)
        elif how == "key" and isinstance(holder, dict):
            holder[data.draw(AWKWARD)] = holder.pop(key)
        elif how == "settings":
            data.draw(st.sampled_from(bundle["history"]))["settings"] = data.draw(AWKWARD)
        text = json.dumps(bundle)
        altered.write_text(text[: data.draw(st.integers(0, len(text)))] if how == "cut" else text)
        before = files(tmp_path)
        try:
            name = import_profile(store, altered).name
        except UserError:
            outcomes.add("refused")
        else:
            outcomes.add("imported")
            for version in store.history(name):
                store.restore(name, version.number) if version.number > 1 else None
                help_call = store.load(name).settings.help
                assert not (help_call.command and help_call.run_command)
            shutil.rmtree(store.folder(name))
        assert files(tmp_path) == before

    check()
    assert outcomes == {"refused", "imported"}
