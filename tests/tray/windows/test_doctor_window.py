import pytest
from bci_assist_tray.windows.doctor import make
from PySide6.QtGui import QGuiApplication

from bci_assist.profiles.store import ProfileStore
from support import sound, widgets
from support.widgets import MARKUP, check_access, control, press, until, words

show, no_sound = widgets.show, sound.no_sound


@pytest.mark.only_on("linux", because="elsewhere it would use the real pointer")
def test_problems_come_first_as_plain_text_and_the_results_can_be_copied(show, tmp_path, no_sound):
    ProfileStore().create(MARKUP)
    ProfileStore().change(MARKUP, {"source.spec": f"file:{tmp_path / 'none.edf'}"})
    window = show(lambda: make(MARKUP))
    results = control(window, "Results")
    until(results.count, 90)
    until(lambda: not results.parent().command.running)
    rows = [results.item(row).text() for row in range(results.count())]
    assert [row.partition(":")[0] for row in rows[:3]] == ["Problem. Display", "Problem. Amplifier", "Problem. Sound"]
    assert "What to do: " in rows[0] and any(MARKUP in row for row in rows)
    assert "cannot work until this is seen to: Display, Amplifier." in words(window)
    assert "Nobody will hear the call for help" in words(window)
    check_access(window)
    press(window, "Copy the results")
    copied = QGuiApplication.clipboard().text()
    QGuiApplication.clipboard().clear()
    assert copied.startswith("bci-assist ") and all(row in copied for row in rows)
