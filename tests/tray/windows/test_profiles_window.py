import pytest
from bci_assist_tray.windows.profiles.window import make
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from bci_assist.profiles.storage.export import export_profile
from bci_assist.profiles.store import ProfileStore
from support import widgets
from support.widgets import MARKUP, answer, check_access, control, press, type_in, until, words

show = widgets.show


@pytest.fixture
def store():
    store = ProfileStore()
    store.create(MARKUP)
    return store


@pytest.fixture
def window(show, store):
    return show(lambda: make(MARKUP))


def choose_file(path):
    def choose(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return choose


def test_it_works_by_keyboard_and_screen_reader_with_names_as_plain_text(window):
    check_access(window)
    assert MARKUP in words(window)


def test_a_profile_is_made_from_a_preset_and_used(window, store):
    def fill_in(dialog):
        check_access(dialog)
        QTest.keyClick(control(dialog, "Start from"), Qt.Key.Key_Down)
        type_in(dialog, "Name", MARKUP)
        assert "already" in words(dialog)
        type_in(dialog, "Name", "Ann O'Neil")

    answer(fill_in)
    press(window, "New profile…")
    assert store.load("Ann O'Neil").settings.access.blink_only
    press(window, "Use this profile")
    until(lambda: window.people.currentItem().text() == "Ann O'Neil (in use)")
    assert store.last_used() == "Ann O'Neil"


def test_an_earlier_version_comes_back_and_its_help_command_is_asked_about(window, store):
    store.change(MARKUP, {"pointer.speed": 2, "help.command": "ring"})
    store.change(MARKUP, {"pointer.speed": 3, "help.command": ""})
    until(lambda: window.history.count() == 3)
    assert "“Pointer speed” from 2.0 to 3.0" in window.history.item(0).text()
    QTest.keyClick(window.history, Qt.Key.Key_Down)
    said = answer("Restore", "Leave it off")
    press(window, "Restore the chosen version…")
    settings = store.load(MARKUP).settings
    assert (settings.pointer.speed, settings.help.run_command) == (2, False)
    assert "\nring\n" in said[1]


def test_a_damaged_profile_says_so_and_is_mended(window, store):
    path = store.folder(MARKUP) / "profile.toml"
    path.write_text(path.read_text() + "[[[")
    until(lambda: "not valid TOML" in words(window))
    answer("Restore")
    press(window, "Restore the chosen version…")
    assert not store.load(MARKUP).notice
    assert "not valid TOML" not in words(window)


@pytest.mark.parametrize(("reply", "runs"), [("Leave it off", False), ("Switch it on", True)])
def test_export_then_import_asks_before_the_help_command_may_run(window, store, tmp_path, reply, runs):
    store.change(MARKUP, {"pointer.speed": 2, "help.command": "ring <b>"})
    answer(choose_file(tmp_path / "a"))
    press(window, "Export to a file…")
    said = answer(choose_file(tmp_path / "a.bci-profile"), lambda dialog: type_in(dialog, "Name", "Copy"), reply)
    press(window, "Import from a file…")
    settings = store.load("Copy").settings
    assert (settings.pointer.speed, settings.help.run_command, window.people.chosen) == (2, runs, "Copy")
    assert "ring <b>" in said[2]


def test_an_import_lists_what_it_switched_off_and_what_needs_a_look(window, store, tmp_path):
    switches = ("safety.flicker_consent", "safety.sweep_15_to_25_hz", "source.lsl_network", "recording.enabled")
    doubtful = {"source.spec": "file:a.edf", "frequencies.up": 17, "leds.port": "COM3", "help.alert_after_s": 0}
    store.change(MARKUP, dict.fromkeys(switches, True) | doubtful | {"source.lsl_markers": True})
    export_profile(store, MARKUP, path := tmp_path / "a.bci-profile")
    answer(choose_file(path), lambda dialog: type_in(dialog, "Name", "Copy"))
    press(window, "Import from a file…")
    said = window.outcome.text()
    assert said.count("is switched off") == len(switches) and said.count("•") == 9
    assert "replays a file" in said and "17 Hz" in said
    assert "source." not in said and "true" not in said
    check_access(window)


def test_learnt_words_are_erased_only_after_a_yes(window, store):
    store.save_words(MARKUP, {"tea": 1})
    answer("Cancel")
    press(window, "Erase learnt words…")
    assert store.words(MARKUP)
    answer("Erase")
    press(window, "Erase learnt words…")
    until(lambda: "are erased" in words(window))
    assert store.words(MARKUP) is None


def test_the_report_is_written_in_the_background(window, tmp_path):
    answer(choose_file(tmp_path / "report"))
    press(window, "Save the report as PDF…")
    assert "Writing the report" in words(window)
    until(lambda: "Writing the report" not in words(window), 90)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF"), window.outcome.text()
