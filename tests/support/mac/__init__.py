"""A model of macOS behind PyObjC's calling conventions. It follows the documentation, and has not met a real Mac."""

import threading
from contextlib import nullcontext
from types import SimpleNamespace

from bci_assist.desktop.macos.backend import MacOS
from bci_assist.desktop.macos.frameworks import Frameworks
from support.mac.accessibility import HIServices
from support.mac.quartz import Quartz

# By key code, from 0 to 50. A space is a key that prints nothing, or a dead one.
US = "asdfhgzxcv§bqweryt123465=97-80]ou[ip lj'k;\\,/nm.  `", 'ASDFHGZXCV±BQWERYT!@#$^%+(&_*)}OU{IP LJ"K:|<?NM>  ~'
FRENCH = "qsdfhgwxcv@bazeryt&é\"'§(-çè)!à$ou ip ljùkm ;=n,:  <", "QSDFHGWXCV#BAZERYT123465_97°80*OU IP LJ%KM£.+N?/  >"
RUSSIAN = "фываpпячсм>ийцукне123465=97-80ъщгхшз доэлжёб/тью  ]", "ФЫВАРПЯЧСМ<ИЙЦУКНЕ"


class Carbon:
    def __init__(self, mac):
        self._mac = mac

    def secure_input(self):
        return self._mac.secure

    def trusted_afresh(self):
        return self._mac.trusted

    def characters(self, codes, modifiers, latin):
        assert threading.current_thread() is threading.main_thread(), "macOS would end the process"
        layout = US if latin and self._mac.layout is RUSSIAN else self._mac.layout
        row = (self._mac.command_layout or layout if modifiers & 1 else layout)[modifiers >> 1]
        return {code: row[code : code + 1].strip() for code in codes}


class Mac:
    def __init__(self):
        self.trusted = self.listening = self.pictures = True
        self.secure = False
        self.session = {"kCGSSessionOnConsoleKey": True}
        self.layout, self.command_layout = US, None
        self.monitors = [((0, 0, 1440, 900), 2)]  # in points, and the pixels to one
        self.dialogs, self.activities = [], []
        self.applications, self.layers = {}, []  # the topmost first
        self.front = self.focused = None
        self.cg, self.ax = Quartz(self), HIServices(self)
        self.apple = Frameworks(self.cg, self.ax, self._kit(), Carbon(self), nullcontext)
        self.backend = MacOS(lambda: self.apple)

    def show(self, application, rect, level=0, **more):
        """Puts a window of the window server's on top."""
        bounds = dict(zip(("X", "Y", "Width", "Height"), map(float, rect), strict=True))
        layer = {"kCGWindowNumber": 100 + len(self.layers), "kCGWindowLayer": level, "kCGWindowBounds": bounds}
        layer |= {"kCGWindowOwnerPID": application.pid if application else 88, "kCGWindowAlpha": 1.0, **more}
        self.layers = [layer, *self.layers]
        return layer

    def _kit(self):
        workspace = SimpleNamespace(
            runningApplications=lambda: [*self.applications.values()], menuBarOwningApplication=lambda: self.front
        )
        process = SimpleNamespace(
            beginActivityWithOptions_reason_=lambda options, _: self.activities.append(options) or options,
            endActivity_=self.activities.remove,
        )
        return SimpleNamespace(
            NSWorkspace=SimpleNamespace(sharedWorkspace=lambda: workspace),
            NSRunningApplication=SimpleNamespace(runningApplicationWithProcessIdentifier_=self.applications.get),
            NSProcessInfo=SimpleNamespace(processInfo=lambda: process),
            NSLocale=SimpleNamespace(preferredLanguages=lambda: ["en-GB"]),
            NSApplicationActivationPolicyRegular=0,
            NSActivityUserInitiated=0xFFFFFF,
            NSActivityIdleDisplaySleepDisabled=1 << 40,
        )
