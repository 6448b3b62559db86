import json
import stat

import pytest

from bci_assist.profiles.editing.document import parse_settings
from bci_assist.profiles.reference import settings_table
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore, preset_text, presets_folder
from support.data import ROOT


def test_the_default_preset_says_what_the_code_does():
    preset = parse_settings(preset_text("default"), "default")
    assert preset == Settings(frequencies=Settings().frequencies | {"down": 13.3})


def test_settings_change_and_the_comments_stay(cli, path):
    for key, value in [("policy.desktop", "Discrete"), ("frequencies.up", "7,5"), ("frequencies.down", "off")]:
        assert cli("profile", "set", "Ann", key, value)[0] == 0
    cli("profile", "set", "Ann", "channels.blink", "Ch1, Ch2")
    shown = json.loads(cli("profile", "show", "Ann", "--json")[1])
    assert shown["policy"]["desktop"] == "discrete"
    assert shown["frequencies"] == {"up": 7.5, "left": 12, "right": 8.57}
    assert shown["channels"]["blink"] == ["Ch1", "Ch2"]
    assert "# 0 is cautious" in path.read_text()


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("pointer.layuot", "edges", "Did you mean pointer.layout?"),
        ("pointer.layout", "ring", "'edges' or 'around-pointer'"),
        ("decoder.eagerness", "7", "less than or equal to 1"),
        ("frequencies.up", "nan", "frequencies.up cannot be"),
        ("gestures.hold_s", "3", "shorter than long_closure_s"),
        ("safety.hotkey", "ctrl+alt+spacebar", "not the names of keys"),
        ("safety.hotkey", "", "not the names of keys"),
        ("safety.hotkey", "a", "Typing would press that key"),
    ],
)
def test_a_bad_value_is_explained_and_changes_nothing(cli, path, key, value, message):
    before = path.read_bytes()
    code, _, errors = cli("profile", "set", "Ann", key, value)
    assert (code, path.read_bytes()) == (1, before)
    assert message in errors


@pytest.mark.parametrize("keys", ["Ctrl + F9", "<cmd>+page_up", "pause", "ctrl_r+é", "ctrl+<65>"])
def test_stop_keys_can_be_written_in_several_ways(cli, store, path, keys):
    assert cli("profile", "set", "Ann", "safety.hotkey", keys)[0] == 0
    assert store.load("Ann").settings.safety.hotkey == keys


@pytest.mark.parametrize("name", ["Zoë O'Neil", "../x", "..", "/etc/passwd", "a%2Fb", "last-used.txt"])
@pytest.mark.only_on("linux", "darwin", because="it reads file modes")
def test_any_name_stays_inside_the_home_and_is_private(cli, home, name):
    assert cli("profile", "create", name)[0] == 0
    assert name in cli("profile", "list")[1].splitlines()
    (path,) = home.parent.rglob("profile.toml")
    assert path.parents[1] == home / "profiles"
    assert all(stat.S_IMODE(part.stat().st_mode) & 0o077 == 0 for part in (path, *path.parents[:2]))


def test_names_that_a_file_system_would_confuse_are_one_profile(cli):
    cli("profile", "create", "Zoë")
    assert "already" in cli("profile", "create", "ZOE\u0308")[2]
    assert ProfileStore().load("zoë").name == "Zoë"


@pytest.mark.parametrize("name", ["CON", "nul", "Com1", "aux.txt"])
def test_a_name_that_windows_reserves_gets_another_folder(store, name):
    store.create(name)
    assert (store.load(name).name, "%" in store.folder(name).name) == (name, True)


def test_every_preset_loads_and_none_gives_consent():
    presets = {path.stem: parse_settings(path.read_text("utf-8"), "") for path in presets_folder().glob("*.toml")}
    assert not any(preset.safety.flicker_consent for preset in presets.values())
    assert presets["low-contrast"].stimuli.contrast < 0.1
    assert all(f"`{name}`" in (ROOT / "docs/reference/profiles.md").read_text() for name in presets)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_profile_saved_by_notepad_loads_the_same(store, path, encoding):
    text = path.read_text()
    for word in ("combined", "[policy]", "desktop =", "false", "version", "up =", '"lsl"'):
        text = text.replace(word, word.title())
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert store.load("Ann").settings == parse_settings(preset_text("default"), "default")
    store.change("Ann", {"policy.desktop": "discrete"})
    assert store.load("Ann").settings.policy.desktop == "discrete"


def test_a_legacy_code_page_is_not_guessed(cli, path):
    path.write_bytes('version = 1\nperson.notes = "Zoë"'.encode("cp1252"))
    assert "line 2: this is not UTF-8" in cli("profile", "show", "Ann")[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version = 1\n[decoder]\neagernes = 1", "line 3: There is no setting called decoder.eagernes. Did you mean"),
        ("version = 1\n[decoder\n", "line 2"),
        ("version = 1\n[Decodr]\nname = 1", "line 2: There is no setting called decodr. Did you mean decoder?"),
        ("version = 1\n[policy]\ndesktop = 'combind'", "line 3: policy.desktop cannot be 'combind'"),
        ("version = 1\n[policy]\nmenu = 'combind'", "Did you mean combined?"),
        ("version = 1\n[policy]\ndesktop = “combined”", "line 3: it has curly quotes"),
        ("version = 1\n[policy]\ndesktop = combined", 'Did you mean "combined", in quotes?'),
        ("version = 1\n[pointer]\nwrap = ture", "line 3: ture is not a value. Did you mean true?"),
        ("version = 1\n[pointer]\nspeed = 1,5", "Did you mean 1.5?"),
        ("version = 1\n[pointer]\nspeed = 1\nSpeed = 2", "pointer.speed is in the file twice"),
        ("version = 1\n[safety]\nblink_only = true", "Did you mean access.blink_only?"),
        ('version = "1"', "line 1: the version must be a whole number without quotes"),
        ("version = 99", "newer"),
        ("", "damaged"),
    ],
)
def test_a_damaged_or_newer_profile_is_never_overwritten(cli, path, text, message):
    path.write_text(text)
    code, _, errors = cli("profile", "set", "Ann", "pointer.speed", "2")
    assert (code, path.read_text()) == (1, text)
    assert message in errors


def test_the_manual_lists_the_settings_as_they_are():
    assert settings_table() in (ROOT / "docs/reference/settings.md").read_text()
