"""Runs the real daemon loop on a stored profile and an amplifier of noise, with no screen, socket or clock."""

from types import SimpleNamespace

import numpy as np
import pytest

from bci_assist.daemon.commands import handle_command
from bci_assist.daemon.engine_manager import EngineManager
from bci_assist.daemon.links.amplifier import AmplifierLink
from bci_assist.daemon.links.led_frame import LedLink
from bci_assist.daemon.loop import Loop
from bci_assist.daemon.profile_watcher import ProfileWatcher
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.virtual import FULL_HD, VirtualDesktop
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.values.actions import Alarm
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.scene import Scene

CHUNK_S = 0.1


class Noise:
    """An amplifier on which each read gives a tenth of a second of noise at 250 Hz."""

    lost = False

    def __init__(self, info, gains=None):
        self.info, self.sent, self.random, self.gains = info, 0, np.random.default_rng(0), gains

    def open(self):
        if not self.info:
            raise SourceUnavailable("It is switched off.")
        return self.info

    def read(self):
        if self.lost:
            return None
        self.sent += 25
        gains = [self.gains.get(label, 1) for label in self.info.labels]
        return Chunk(self.sent - 25, self.random.normal(0, 10, (25, len(gains))) * gains)

    def close(self):
        pass


class Overlay:
    """A fake overlay link that keeps the last scene, and reports whatever display the test gives it."""

    is_up, is_unresponsive = True, False

    def __init__(self, display):
        self.display, self.scene, self.timing = display, Scene(), {}

    def show(self, scene):
        self.scene = scene

    def wait_for_display(self):
        return self.display

    def take_shown(self):
        return []

    def take_persistent_failure(self):
        return False

    def extend_deadline(self):
        pass


class DaemonRig:
    def __init__(self, changes=None, display=FULL_HD, labels=("Oz", "Fp1")):
        self.store, self.desktop = ProfileStore(), VirtualDesktop(FULL_HD.screen.centre)
        self.amplifiers = {"lsl": StreamInfo(250, labels), "lsl:other": None}
        self.gains = {}  # by channel: 0 is flat, and 1000 is an electrode that hangs loose
        self.store.change("default", {"safety.flicker_consent": True, **(changes or {})})
        self.watcher = ProfileWatcher(self.store, "default", lambda profile: profile)
        profile = self.store.load("default")
        amplifier_link = AmplifierLink(lambda: self.source(profile.settings.source))
        amplifier_link.wait(10)
        self.manager = EngineManager(profile, amplifier_link, self.source, display, self.desktop, self.store)
        self.overlay = Overlay(display)
        server = SimpleNamespace(broadcast=lambda event: None, commands=lambda timeout: [])
        self.loop = Loop(self.manager, self.overlay, LedLink(), server, handle_command, lambda profile: None, None)
        self.tick()

    def source(self, chosen):
        self.amplifier = Noise(self.amplifiers[chosen.spec], self.gains)
        return self.amplifier

    @property
    def controller(self):
        return self.manager.engine.controller

    def tick(self):
        if changed := self.watcher.changed():
            self.manager.use(changed)
        self.manager.tick()
        return self.manager.decoding

    def wait(self, seconds):
        for _ in range(round(seconds / CHUNK_S)):
            self.manager.tick()
            self.manager.watch_for_loss(CHUNK_S)
            self.loop.show()

    def change(self, changes):
        self.store.change("default", changes)
        self.tick()

    def tell(self, command, **details):
        replies = []
        handle_command(self.loop, SimpleNamespace(send=replies.append), {"command": command, **details})
        return replies[-1] if replies else None

    @property
    def is_sounding(self):
        alarms = [action.on for action in self.desktop.others if isinstance(action, Alarm)]
        return bool(alarms) and alarms[-1]

    @property
    def flicker(self):
        return {target.name: target.hz for target in self.manager.engine.scene(0).targets if target.hz}


@pytest.fixture
def make_rig():
    rigs = []

    def make(*args, **options):
        rigs.append(DaemonRig(*args, **options))
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.manager.amplifier.close()


@pytest.fixture
def rig(make_rig):
    return make_rig()
