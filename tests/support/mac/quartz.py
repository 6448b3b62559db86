"""The window server. Posted events wait in a queue, and are dropped without the permission."""

from collections import Counter, deque
from dataclasses import dataclass, field

FLAGS = {"shift": 1 << 17, "control": 1 << 18, "option": 1 << 19, "command": 1 << 20, "keypad": 1 << 21, "fn": 1 << 23}
MODIFIER_KEYS = {56: "shift", 60: "shift", 59: "control", 62: "control", 58: "option", 61: "option"}
MODIFIER_KEYS |= {55: "command", 54: "command"}
DOWNS, UPS, MOVES = (1, 3, 25), (2, 4, 26), (5, 6, 7, 27)
KEY_DOWN, KEY_UP, WHEEL = 10, 11, 22


@dataclass
class Event:
    kind: int
    at: tuple = (0, 0)
    code: int = 0  # of the key or the button
    flags: int = 0
    text: str = ""
    lines: tuple = ()  # up, left
    fields: dict = field(default_factory=dict)

    @property
    def held(self):
        return {name for name, flag in FLAGS.items() if self.flags & flag}


class Quartz:
    kCGEventLeftMouseDown, kCGEventRightMouseDown, kCGEventOtherMouseDown = DOWNS
    kCGEventLeftMouseUp, kCGEventRightMouseUp, kCGEventOtherMouseUp = UPS
    kCGEventMouseMoved, kCGEventLeftMouseDragged, kCGEventRightMouseDragged, kCGEventOtherMouseDragged = MOVES
    kCGEventFlagMaskShift, kCGEventFlagMaskControl, kCGEventFlagMaskAlternate = 1 << 17, 1 << 18, 1 << 19
    kCGEventFlagMaskCommand, kCGEventFlagMaskNumericPad, kCGEventFlagMaskSecondaryFn = 1 << 20, 1 << 21, 1 << 23
    kCGEventSourceStateCombinedSessionState, kCGEventSourceStateHIDSystemState = 0, 1
    kCGEventFilterMaskPermitLocalMouseEvents, kCGEventFilterMaskPermitLocalKeyboardEvents = 1, 2
    kCGEventFilterMaskPermitSystemDefinedEvents, kCGEventSuppressionStateRemoteMouseDrag = 4, 1
    kCGMouseEventClickState, kCGMouseEventDeltaX, kCGMouseEventDeltaY = 1, 4, 5
    kCGEventScrollWheel, kCGScrollEventUnitLine, kCGHIDEventTap = WHEEL, 1, 0
    kCGWindowListOptionOnScreenOnly, kCGNullWindowID, kCFRunLoopDefaultMode = 1, 0, "kCFRunLoopDefaultMode"

    def __init__(self, mac):
        self._mac = mac
        self.at, self.keys, self.buttons, self.counts = (700.0, 400.0), set(), set(), Counter()
        self.found_down = set()  # the keys that a poll has found down
        self.queue, self.arrived, self.lagging = deque(), [], False
        self.on_event = lambda event: None
        self.suppression_s = 0.25

    def deliver(self, most=None):
        for _ in range(len(self.queue) if most is None else most):
            self.happen(self.queue.popleft())

    def happen(self, event):
        """A hand's events come straight here."""
        if event.kind in (*DOWNS, *UPS, *MOVES):
            self.at = tuple(float(int(length)) for length in event.at)
        if event.kind in (*DOWNS, *UPS):
            (self.buttons.add if event.kind in DOWNS else self.buttons.discard)(event.code)
        if event.kind in (KEY_DOWN, KEY_UP):
            self.keys = self.keys | {event.code} if event.kind == KEY_DOWN else self.keys - {event.code}
        self.counts[event.kind] += 1
        self.arrived.append(event)
        self.on_event(event)

    def CGEventPost(self, tap, event):
        if self._mac.trusted:
            self.queue.append(event)
            self.deliver(0 if self.lagging else None)

    def CGEventSourceCreate(self, state):
        return object()

    def CGEventSourceSetLocalEventsSuppressionInterval(self, source, seconds):
        self.suppression_s = seconds

    def CGEventSourceSetLocalEventsFilterDuringSuppressionState(self, source, permitted, state):
        pass

    def CGEventCreate(self, source):
        return Event(0, self.at)

    def CGEventGetLocation(self, event):
        return event.at

    def CGEventCreateMouseEvent(self, source, kind, at, button):
        return Event(kind, at, button, self.CGEventSourceFlagsState(0))

    def CGEventCreateScrollWheelEvent(self, source, unit, count, *lines):
        assert len(lines) == count and all(isinstance(each, int) for each in lines)
        return Event(WHEEL, self.at, lines=lines)

    def CGEventCreateKeyboardEvent(self, source, code, down):
        return Event(KEY_DOWN if down else KEY_UP, self.at, code, self.CGEventSourceFlagsState(0))

    def CGEventKeyboardSetUnicodeString(self, event, units, text):
        event.text = text.encode("utf-16-le")[: 2 * units].decode("utf-16-le")

    def CGEventSetFlags(self, event, flags):
        event.flags = flags

    def CGEventSetIntegerValueField(self, event, name, value):
        assert isinstance(value, int)
        event.fields[name] = value

    def CGEventSourceCounterForEventType(self, state, kind):
        return self.counts[kind] % 2**32

    def CGEventSourceButtonState(self, state, button):
        return button in self.buttons

    def CGEventSourceKeyState(self, state, code):
        if is_down := code in self.keys and self._mac.listening and not self._mac.secure:
            self.found_down.add(code)
        return is_down

    def CGEventSourceFlagsState(self, state):
        return sum({FLAGS[MODIFIER_KEYS[code]] for code in self.keys if code in MODIFIER_KEYS})

    def CFRunLoopRunInMode(self, mode, seconds, once):
        assert seconds == 0

    def CGGetOnlineDisplayList(self, most, displays, count):
        return 0, tuple(range(len(self._mac.monitors))), len(self._mac.monitors)

    def CGDisplayMirrorsDisplay(self, display):
        return 0

    def CGDisplayBounds(self, display):
        rect, _ = self._mac.monitors[display]
        return rect[:2], rect[2:]

    def CGDisplayCopyDisplayMode(self, display):
        return self._mac.monitors[display]

    def CGDisplayModeGetWidth(self, mode):
        return mode[0][2]

    def CGDisplayModeGetPixelWidth(self, mode):
        return mode[0][2] * mode[1]

    def CGWindowListCopyWindowInfo(self, options, relative_to):
        return self._mac.layers

    def CGSessionCopyCurrentDictionary(self):
        return self._mac.session

    def CGPreflightListenEventAccess(self):
        return self._mac.listening

    def CGPreflightScreenCaptureAccess(self):
        return self._mac.pictures

    def CGRequestListenEventAccess(self):
        self._mac.dialogs.append("Input Monitoring")

    def CGRequestScreenCaptureAccess(self):
        self._mac.dialogs.append("Screen Recording")
