"""The wizard's pages in this process, with the real commands behind them."""

import pytest
from bci_assist_tray.widgets.command import CommandProcess
from bci_assist_tray.windows import calibrate as calibrate
from bci_assist_tray.windows.calibrate import CalibrationPanel
from bci_assist_tray.windows.setup.practice import PracticeDialog
from bci_assist_tray.windows.signal import window as signal
from bci_assist_tray.windows.signal.head_map import icon_of
from bci_assist_tray.windows.signal.window import ElectrodePanel
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QWidget

from bci_assist.calibration.live.session import CalibrationSession
from bci_assist.profiles.calibration import Calibration, ReactionCalibration
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.eeg import Recording, StreamInfo
from support import widgets, wizard_steps
from support.data import noise_with_looks, write_edf
from support.widgets import MARKUP, answer, controls, until, words
from support.wizard_steps import AGREES, DECLINES, NO, NOT_SURE, YES, answer_safety, connect_to, goes_on

show, wizard = widgets.show, wizard_steps.wizard
WORKING = {"safety.flicker_consent": True, "source.spec": "lsl:old", "channels.ssvep": ["E1"]}


@pytest.fixture
def store():
    return ProfileStore()


def buttons(window):
    return [each.text().replace("&", "") for each in controls(window) if hasattr(each, "isDefault")]


@pytest.mark.parametrize(("name", "reason"), [(" ", "Type the person's name"), ("x" * 300, "too long")])
def test_a_name_that_cannot_be_used_gets_its_reason(wizard, name, reason):
    wizard.currentPage().person.setText(name)
    assert not goes_on(wizard)
    assert reason in words(wizard)


def test_no_answer_is_given_for_the_carer(wizard, store):
    store.create("Ann")
    store.change("Ann", WORKING)
    page = answer_safety(wizard, (None,) * 4, None)
    assert [question.answer for question in (*page.questions, page.consent)] == [None] * 5
    for question in (*page.questions, page.consent):
        assert not goes_on(wizard)
        assert question.accessibleName() in page.message.text()
        question.choices.button(NO).click()
    assert goes_on(wizard)


@pytest.mark.parametrize(
    ("answers", "consent", "photosensitive"),
    [
        ((YES, NO, NO, NO), None, True),
        ((NO, NO, NO, NOT_SURE), AGREES, True),
        ((NO, NO, NO, NO), DECLINES, False),
    ],
)
def test_ruling_out_flicker_acts_at_once_and_outlasts_cancelling(wizard, store, answers, consent, photosensitive):
    store.create("Ann")
    store.change("Ann", WORKING)
    answer_safety(wizard, answers, consent)
    assert goes_on(wizard)
    wizard.cancel()
    settings = store.load("Ann").settings
    assert settings.access.blink_only
    assert (settings.safety.photosensitive, settings.safety.flicker_consent) == (photosensitive, False)


def test_a_known_risk_is_not_overruled_unasked(wizard, store):
    store.create("Ann")
    store.change("Ann", {"safety.photosensitive": True})
    answer_safety(wizard)
    answer("Cancel")
    assert not goes_on(wizard)
    answer("&Allow flicker")
    assert goes_on(wizard)
    assert store.load("Ann").settings.safety.photosensitive  # until the amplifier is set up too


def test_blinks_alone_need_an_electrode_by_the_eyes_and_get_no_flickering_plan(wizard, store):
    answer_safety(wizard, (YES, None, None, None), None)
    assert goes_on(wizard)
    page = connect_to(wizard, ("EEG Oz-Ref", "aux"))
    assert page.positions == ["Oz", "-"]
    assert not goes_on(wizard)
    assert not store.exists("Ann")
    page.places[1].put("VEOG")
    assert goes_on(wizard)
    answer("&Go on anyway")
    assert goes_on(wizard)
    assert store.load("Ann").settings.blinks_alone
    plans = widgets.control(wizard, "Kind of calibration")
    assert [plans.item(row).text().split(".")[0] for row in range(plans.count())] == ["Blinks"]


def test_channels_are_placed_by_mouse_and_keys_and_cancelling_puts_everything_back(wizard, store, tmp_path):
    store.create("Ann")
    store.change("Ann", WORKING)
    before = store.load("Ann").settings
    recording = Recording(StreamInfo(128, ("E1", MARKUP, "E3")), noise_with_looks(128, 60, 3))
    answer_safety(wizard)
    assert goes_on(wizard)
    amplifier = wizard.currentPage()
    amplifier.spec.setText(spec := f"file:{write_edf(tmp_path / 'a.edf', recording)}")
    wizard.next()
    until(lambda: wizard.currentPage() is not amplifier)
    page = wizard.currentPage()
    assert page.positions == ["-"] * 3
    assert "near the eyes" in page.message.text()
    assert not goes_on(wizard)

    QTest.mouseClick(page.map, Qt.MouseButton.LeftButton, pos=page.map.spot("Oz").center().toPoint())
    assert "cannot click" in page.message.text()
    QTest.keyClicks(page.places[2], "Oz")
    assert not goes_on(wizard)
    assert "Two channels are at Oz" in page.message.text()
    QTest.keyClick(page.places[2], Qt.Key.Key_Home)
    QTest.keyClicks(page.places[1], "Fp2")
    assert store.load("Ann").settings == before
    assert goes_on(wizard)
    settings = store.load("Ann").settings
    assert (settings.source.spec, settings.channels.positions, settings.channels.ssvep) == (
        spec,
        ("Oz", "Fp2", "-"),
        (),
    )

    answer("&Leave")
    wizard.reject()
    assert store.load("Ann").settings == before


def test_an_address_that_does_not_work_gets_its_reason(wizard):
    answer_safety(wizard)
    assert goes_on(wizard)
    wizard.currentPage().spec.setText("file:nowhere.edf")
    assert not goes_on(wizard)
    until(lambda: "There is no file nowhere.edf" in words(wizard))


def test_a_bluetooth_headset_is_on_offer_and_a_brainflow_board_brings_its_labels(wizard):
    answer_safety(wizard)
    assert goes_on(wizard)
    amplifier = wizard.currentPage()
    amplifier.found.setCurrentItem(amplifier.found.findItems("Muse", Qt.MatchFlag.MatchStartsWith)[0])
    assert amplifier.spec.text() == "brainflow:muse-2"
    amplifier.spec.setText("brainflow:synthetic")
    wizard.next()
    until(lambda: wizard.currentPage() is not amplifier)
    assert wizard.currentPage().positions[:3] == ["Fz", "C3", "Cz"]


def test_every_page_fits_a_small_screen_with_many_channels_and_shows_no_markup(wizard):
    wizard.currentPage().person.setText(MARKUP)
    answer_safety(wizard)
    assert goes_on(wizard)
    connect_to(wizard, ("Oz", "Fp1", *(f"{MARKUP} {number}" for number in range(62))))
    assert goes_on(wizard)
    for reply in ("&Go on anyway", "&Go on without", "&Go on without", None, None):
        if reply:
            answer(reply)
        assert goes_on(wizard)
    assert f"Profile: {MARKUP}" in words(wizard)
    assert wizard.width() <= 1280
    assert wizard.height() <= 660
    assert {label.textFormat() for label in wizard.findChildren(QLabel) if label.text()} == {Qt.TextFormat.PlainText}


def test_each_quality_has_its_own_words_and_shape_and_none_outlasts_the_signal(show):
    panel = show(ElectrodePanel)
    qualities = ("waiting", "good", "flat", "railed", "hum", "noisy")
    channels = [
        {"label": f"E{number}", "position": "Oz", "role": "ssvep", "quality": quality, "advice": "Press it."}
        for number, quality in enumerate(qualities)
    ]
    report = {"event": "signal", "source": "connected", "problem": "", "channels": channels}
    panel.show_report(report)
    rows = [panel.rows.item(row).text().partition(": ")[2] for row in range(6)]
    assert len(set(rows)) == 6
    assert ["Press it." in row for row in rows] == [False, False, True, True, True, True]
    pictures = [icon_of(quality).pixmap(32).toImage() for quality in qualities]
    strokes = {tuple(each.pixel(x, y) == 0xFFFFFFFF for x in range(32) for y in range(32)) for each in pictures}
    assert len(strokes) == 6

    panel.show_report(report | {"channels": channels[1:2]})
    assert panel.all_good
    panel.show_report(report | {"channels": channels[1:2], "source": "lost"})
    assert not panel.all_good
    assert "lost" in panel.summary.text()


def test_electrodes_that_blinks_alone_do_not_use_need_no_attention(show, store):
    store.change("default", {"access.blink_only": True})
    panel = show(ElectrodePanel)
    panel.follow("default")
    panel.findChild(CommandProcess).end()
    channels = [
        {"label": label, "position": "", "role": role, "quality": quality, "advice": ""}
        for label, role, quality in (("Oz", "ssvep", "flat"), ("Fp1", "blink", "good"))
    ]
    panel.show_report({"event": "signal", "source": "connected", "problem": "", "channels": channels})
    assert panel.all_good


def test_the_signal_window_says_why_it_has_nothing_to_show(show):
    window = show(lambda: signal.make("Nobody"))
    until(lambda: "There is no profile called Nobody" in words(window))


def test_the_calibrate_window_offers_no_flicker_without_consent(show):
    assert buttons(show(lambda: calibrate.make(None))) == ["Open set-up", "Close"]


@pytest.mark.parametrize(
    ("ending", "offered"),
    [
        ({"state": "done", "saved": True, "advice": "ssvep"}, []),
        ({"state": "done", "held_back": True, "advice": "ssvep"}, ["Use the new one anyway"]),
        ({"state": "done", "saved": True, "advice": "blink-only"}, ["Use blinks alone"]),
        ({"state": "stopped", "begun": True}, ["Go on from where it stopped"]),
        ({"state": "failed"}, []),
    ],
)
def test_a_result_offers_what_can_be_done_about_it_and_does_none_of_it_unasked(show, store, ending, offered):
    panel = show(CalibrationPanel)
    panel.prepare("default", ["quick"], flickers=True)
    panel.show_ending(ending | {"summary": [MARKUP]})
    assert MARKUP in panel.outcome.toPlainText()
    assert buttons(panel) == ["Start", *offered]
    assert not store.load("default").settings.blinks_alone
    if "Use blinks alone" in offered:
        panel.use_blinks.click()
        assert store.load("default").settings.blinks_alone


def test_a_result_that_was_held_back_comes_into_use_by_its_button(show, store):
    store.create("Ann")
    result = Calibration(reaction=ReactionCalibration(mean_s=0.6, jitter_s=0.1))
    session = CalibrationSession(store.folder("Ann"), "quick", (), StreamInfo(256, ("Oz",)), resume=False)
    session.folder.mkdir(parents=True)
    session.conclude(result)
    panel = show(CalibrationPanel)
    panel.prepare("Ann", ["quick"], flickers=True)
    panel.show_ending({"state": "done", "held_back": True})
    assert store.load("Ann").calibration.reaction is None
    panel.take_worse.click()
    until(lambda: "is in use" in panel.outcome.toPlainText())
    assert store.load("Ann").calibration.reaction == result.reaction
    assert buttons(panel) == ["Start"]


def test_no_clicking_in_one_place_and_no_typing_ends_practice(show):
    practice = PracticeDialog(show(QWidget))
    practice.begin("")
    practice.offer_target()
    widgets.activate(practice)
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Space):
        QTest.keyClick(practice.focusWidget(), key)
    place = practice.end.mapTo(practice, practice.end.rect().center())
    for _ in range(3):
        QTest.mouseClick(practice.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
        widgets.activate(practice)
    assert practice.isVisible()
    assert practice.really_end.isVisible()
    practice.really_end.click()
    assert not practice.isVisible()
