import pytest
from bci_assist_tray.windows.settings.window import make
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from bci_assist.profiles.editing.descriptions import descriptions, flattened, sections
from bci_assist.profiles.editing.document import all_settings
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore
from support import widgets
from support.widgets import MARKUP, activate, answer, check_access, control, press, tab_order, type_in, until, words

show = widgets.show


@pytest.fixture
def window(show):
    ProfileStore().create(MARKUP)
    return show(lambda: make(MARKUP))


def saved(key):
    return flattened(ProfileStore().load(MARKUP).settings).get(key)


def search(window, text):
    type_in(window, "Search", text)


def test_every_setting_and_section_has_a_title_of_its_own():
    assert all(field.title and field.description for _, field in all_settings())
    assert all(field.title for name, field in Settings.model_fields.items() if name != "version")
    assert len({each.title for each in descriptions()}) == len(descriptions())


def test_every_setting_is_there_for_the_keyboard_and_a_screen_reader(window):
    ProfileStore().change(MARKUP, {"applications.gimp.speed.menu": 0.4})
    window.refresh()
    groups, found = control(window, "Groups of settings"), set()
    for _ in sections():
        check_access(window)
        found |= {row.setting.key for row in window.form.rows if row.isVisible()}
        QTest.keyClick(groups, Qt.Key.Key_Down)
    assert found > {key for key, _ in all_settings()}
    assert MARKUP in window.windowTitle()
    search(window, "pointer.speed")
    own = [f"{verb}Pointer speed" for verb in ("", "Lower ", "Raise ", "Reset ")]
    assert tab_order(window) == ["Settings for", "Search", "Groups of settings", *own]


def test_each_kind_of_change_is_saved_at_once_and_can_be_reset(window):
    search(window, "pointer")
    type_in(window, "Pointer speed", "2,5")
    press(window, "Raise Pointer speed")
    press(window, "Wrap round the screen")
    QTest.keyClick(control(window, "Way of pointing"), Qt.Key.Key_Down)
    assert [saved(f"pointer.{name}") for name in ("speed", "wrap", "method")] == [2.6, True, "hop"]
    press(window, "Reset Pointer speed")
    assert (saved("pointer.speed"), control(window, "Pointer speed").text()) == (1, "1")
    search(window, "phrases")
    type_in(window, "Phrases", "Tea, please")
    type_in(window, "Search", "flicker rates")
    assert saved("keyboard.phrases") == ["Tea, please"]
    press(window, "Switch off Flicker for up")
    assert (saved("frequencies.up"), saved("frequencies.left")) == (None, 12)
    press(window, "Reset Flicker for up")
    assert saved("frequencies.up") == 10


def test_a_mistake_shows_its_reason_and_saves_nothing(window):
    revision = ProfileStore().revision(MARKUP)
    for title, text, reason in [
        *(("Pointer speed", text, "from 0.1 to 5") for text in ("50", "-", "1e", "nan", "inf", " ")),
        ("Held blink", "3", "“Held blink” must be shorter than “Long closure”"),
        ("Flicker for up", "12", "cannot be told apart"),
        ("Flicker for up", "45", "cannot show"),
        ("Stop keys", "crtl+f9", "not the names of keys"),
        ("Where the signal comes from", "lls", "There is no source"),
    ]:
        search(window, title)
        field = type_in(window, title, text)
        assert reason in words(field.parent())
        assert reason in field.accessibleDescription()
    assert ProfileStore().revision(MARKUP) == revision


def test_the_wheel_and_half_typed_numbers_save_nothing(window, show):
    revision = ProfileStore().revision(MARKUP)
    search(window, "pointer")
    for name in ("Way of pointing", "Pointer speed"):
        control(window, name).setFocus()
        still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(
            control(window, name), QWheelEvent(QPointF(), QPointF(), QPoint(), QPoint(0, -120), *still)
        )
    type_in(window, "Pointer speed", "3", then=None)
    show(QWidget)
    said = answer("Go back")
    assert not window.close()
    assert "“Pointer speed” is not saved" in said[0]
    assert ProfileStore().revision(MARKUP) == revision


def test_it_follows_edits_made_elsewhere_but_keeps_what_is_being_typed(window):
    search(window, "pointer")
    field = type_in(window, "Pointer speed", "3", then=None)
    ProfileStore().change(MARKUP, {"pointer.wrap": True, "pointer.speed": 2})
    until(control(window, "Wrap round the screen").isChecked)
    assert field.text() == "3"
    QTest.keyClick(field, Qt.Key.Key_Escape)
    assert field.text() == "2"


@pytest.mark.parametrize(
    ("first", "title", "text", "key", "value", "warning"),
    [
        ({}, "Consent to flicker", None, "safety.flicker_consent", True, "seizures"),
        (
            {"safety.photosensitive": True},
            "Reset Sensitive to flashing light",
            None,
            "safety.photosensitive",
            False,
            "seizures",
        ),
        ({}, "Allow 15 to 25 Hz in calibration", None, "safety.sweep_15_to_25_hz", True, "15 to 25 Hz"),
        ({}, "Flicker for up", "20", "frequencies.up", 20, "15 to 25 Hz"),
        ({}, "Help command", "ring <b>", "help.command", "ring <b>", "ring <b>"),
        (
            {"help.command": "a\nb", "help.run_command": False},
            "Run the help command",
            None,
            "help.run_command",
            True,
            "a\\nb",
        ),
    ],
)
def test_more_risk_needs_a_yes(window, first, title, text, key, value, warning):
    ProfileStore().change(MARKUP, first)
    window.refresh()
    search(window, key)
    before = saved(key)
    for reply, outcome in (("No", before), ("Yes", value)):
        said = answer(reply)
        type_in(window, title, text) if text else press(window, title)
        assert warning in said[0]
        assert saved(key) == outcome
        assert [row.editor.value for row in window.form.rows if row.setting.key == key] == [outcome]


def test_an_application_gets_settings_of_its_own_and_loses_them(window):
    search(window, "single applications")
    type_in(window, "Add an application", "Org.Gnome.Gedit")
    type_in(window, "Speed in a menu", "0.4")
    assert (saved("applications.org.gnome.gedit.speed.menu"), saved("speed.menu")) == (0.4, 1)
    answer("Remove")
    press(window, "Remove the application")
    assert saved("applications.org.gnome.gedit.speed.menu") is None
    assert not window.form.applications.rows


def test_a_damaged_profile_is_left_alone_until_it_is_restored(window):
    path = ProfileStore().folder(MARKUP) / "profile.toml"
    path.write_text(damaged := path.read_text().replace("eagerness", "eagreness"))
    until(lambda: "Did you mean" in words(window))
    assert not window.form.isEnabled()
    assert path.read_text() == damaged
    check_access(window)
    press(window, "Restore the last good version")
    activate(window)
    assert window.form.isEnabled()
    assert saved("decoder.eagerness") == 0.5


def test_another_profile_can_be_chosen(window):
    QTest.keyClick(control(window, "Settings for"), Qt.Key.Key_Down)
    search(window, "pointer.wrap")
    check_access(window)
    press(window, "Wrap round the screen")
    assert (ProfileStore().load("default").settings.pointer.wrap, saved("pointer.wrap")) == (True, False)
    search(window, "zzz")
    assert "No setting has those words" in words(window)
