"""Keeps a working engine while the profile, the amplifier and the display change."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from bci_assist.control.loss_monitor import Contact, LossMonitor
from bci_assist.daemon.electrodes.check import SignalCheck
from bci_assist.daemon.engine import Engine, allows_flicker
from bci_assist.daemon.links.amplifier import AmplifierLink
from bci_assist.desktop.backend import Desktop
from bci_assist.errors import UserError
from bci_assist.profiles import settings
from bci_assist.profiles.fallback import blink_only, last_good
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.signals.positions import with_positions
from bci_assist.sources.protocol import Source
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.geometry import Display
from bci_assist.values.options import Connection, ScreenName

log = logging.getLogger(__name__)

# With no amplifier yet, an engine on these channels still sleeps, wakes and says what is wrong.
_PLACEHOLDER_STREAM = StreamInfo(256.0, ("Oz", "Fp1"))
CONTACT_CHECKED_EVERY_S = 2.0
_BUSY_SCREENS = (ScreenName.CALIBRATION, ScreenName.MENU, ScreenName.SWITCH_WINDOW, ScreenName.PRACTICE)
# Changes that must not interrupt the person, who makes some of them while typing.
_MINOR_SETTINGS: Any = {
    **dict.fromkeys(("person", "recording"), True),
    "source": {"lsl_markers", "lsl_network"},
    "leds": {"brightness"},
    "keyboard": {"phrases", "learn"},
    "help": {"command", "run_command", "alert_after_s"},
    "safety": {"hotkey", "hotkey_rest_s"},
}


class EngineManager:
    """Feeds the engine from the amplifier, and rebuilds it when needed. If a rebuild fails, it falls back."""

    def __init__(
        self,
        profile: Profile,
        amplifier: AmplifierLink,
        make_source: Callable[[settings.AmplifierSettings], Source],
        display: Display,
        desktop: Desktop,
        store: ProfileStore | None,
        keep_running: bool = False,
    ) -> None:
        """Raises `UserError` if a connected amplifier does not suit the profile, unless `keep_running`."""
        self.profile, self.amplifier, self.display = profile, amplifier, display
        self._make_source, self._desktop, self._store = make_source, desktop, store
        self.problem = ""
        self.check: SignalCheck | None = None
        self.loss = LossMonitor()
        self._contact, self._contact_age_s = Contact.GOOD, 0.0
        self._info = None if keep_running else amplifier.info  # the stream that the last build was for
        self.decoding = self._info is not None
        self.engine = self._build(self._info, None)
        self._pending = False
        self._new_check()
        self._follow_amplifier()

    def use(self, profile: Profile) -> None:
        self.engine.consent &= allows_flicker(profile)
        if profile.settings.source.spec != self.profile.settings.source.spec:
            self.amplifier.close()
            self.amplifier, self._info = AmplifierLink(partial(self._make_source, profile.settings.source)), None
            self.decoding = False
        if profile.name != self.profile.name:
            self.profile = profile
            self._rebuild(asleep=profile.asleep or self.engine.controller.state.sleep.must_follow)
        else:
            self.profile, self._pending = profile, True
            self._apply_pending()
        self._new_check()

    def tick(self) -> Chunk | None:
        self._follow_amplifier()
        chunk = self.amplifier.read(self.engine.t)
        if self.amplifier.info != self._info:
            return None  # it was opened afresh a moment ago, with other channels
        if chunk and self.check:
            self.check.feed(chunk)
        if not self.decoding:
            self.engine.go_without_signal("the settings do not suit it" if self._info else "no amplifier is connected")
            return None
        if chunk:
            self.engine.feed(chunk, now())
        elif self.amplifier.state in (Connection.STALLED, Connection.LOST):
            self.engine.go_without_signal("no samples are arriving")
        return chunk

    def use_display(self, display: Display) -> None:
        self.display = display
        self.engine.controller.use_display(display)
        self._pending |= not self.engine.suits(display)

    def sleep(self, unwakeable_s: float = 0.0, headset_off: bool = False) -> None:
        """Puts eye control to sleep at a carer's request. That ends an alert, but not the person's own call."""
        controller = self.engine.controller
        self.engine.perform(controller.sleep(unwakeable_s))
        self.engine.perform(controller.end_call() if controller.state.alert else ())
        self.loss.note_carers_sleep(headset_off)

    def watch_for_loss(self, seconds: float) -> None:
        """Alerts a carer if the person has been without control for too long. `seconds` have passed."""
        self._contact_age_s += seconds
        if self._contact_age_s >= CONTACT_CHECKED_EVERY_S:
            self._contact, self._contact_age_s = self.check.contact() if self.check else Contact.GOOD, 0.0
        after_s = self.profile.settings.help.alert_after_s
        self.engine.perform(self.loss.update(self.engine.controller, seconds, after_s, self._contact))

    def _follow_amplifier(self) -> None:
        if self.amplifier.info != self._info:
            self._info, self._pending, self.decoding = self.amplifier.info, True, False
            self._new_check()
        self._apply_pending()

    def _apply_pending(self) -> None:
        engine, wanted = self.engine, self.profile
        if not self._pending or self._must_wait:
            return
        if self.decoding and _major_settings(wanted) == _major_settings(engine.profile) and engine.suits(self.display):
            engine.use_minor_changes(wanted)
            self._pending, self.problem = False, ""
        else:
            self._rebuild(engine.controller.state.sleep.must_follow)

    @property
    def _must_wait(self) -> bool:
        """Whether the person is in the middle of something. A change that lessens the flicker does not wait."""
        engine, screen = self.engine, self.engine.controller.screen_name
        wanted, used = self.profile.settings, engine.profile.settings
        gentler = (
            self._must_stop_flicker
            or wanted.stimuli.contrast < used.stimuli.contrast
            or wanted.safety.sweep_15_to_25_hz < used.safety.sweep_15_to_25_hz
        )
        busy = screen in _BUSY_SCREENS or engine.context.clicks.dragging_from
        return self.decoding and (screen == ScreenName.HELP or bool(busy and not gentler))

    @property
    def _must_stop_flicker(self) -> bool:
        return self.profile.settings.blinks_alone and not self.engine.profile.settings.blinks_alone

    def _rebuild(self, asleep: bool) -> None:
        self.profile, self._pending = replace(self.profile, asleep=asleep), False
        try:
            self.engine, self.problem = self._build(self._info, self.engine), ""
            self.decoding = self._info is not None
        except UserError as error:
            log.warning("%s", error)
            if self.decoding and self.profile.name == self.engine.profile.name and not self._must_stop_flicker:
                self.problem = f"{error} The settings from before stay in use."
            elif not self._use_fallback_profile(error):
                self.engine, self.decoding, self.problem = self._build(None, self.engine), False, str(error)

    def _use_fallback_profile(self, error: UserError) -> bool:
        """Tries the last good settings and then blinks alone, for when no working engine is left to keep."""
        choices = {"It works by blinks alone meanwhile.": blink_only(self.profile)}
        good = last_good(self._store, self.profile) if self._store else None
        if good and _input_settings(good) == _input_settings(self.profile):
            choices = {"The last settings that worked are in use.": good} | choices
        for explanation, profile in choices.items() if self._info else ():
            with suppress(UserError):
                self.engine = self._build(self._info, self.engine, profile)
                self.decoding, self.problem = True, f"{error} {explanation}"
                return True
        return False

    def _build(self, info: StreamInfo | None, before: Engine | None, profile: Profile | None = None) -> Engine:
        profile = profile or self.profile
        if info:
            info = with_positions(info, profile.settings.channels.positions)
        else:
            bare = settings.Settings(safety=profile.settings.safety, help=profile.settings.help)
            profile = blink_only(Profile(profile.name, bare, asleep=profile.asleep))  # which suits any screen
        engine = Engine(profile, info or _PLACEHOLDER_STREAM, self.display, self._desktop, self._store, before)
        if info:
            engine.keyboards.prepare()
        else:
            engine.go_without_signal("no amplifier is connected")
        return engine

    def _new_check(self) -> None:
        self.check = None
        with suppress(UserError):
            self.check = SignalCheck(self._info, self.profile.settings.channels) if self._info else None


def _input_settings(profile: Profile) -> object:
    return profile.settings.source, profile.settings.channels


def _major_settings(profile: Profile) -> object:
    calibration = profile.calibration
    return profile.settings.model_dump(exclude=_MINOR_SETTINGS), calibration.looks, calibration.blinks, calibration.gaze
