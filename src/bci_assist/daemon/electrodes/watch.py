"""Checks the electrodes from outside the daemon."""

import threading
from collections.abc import Callable
from contextlib import closing
from typing import Any

from bci_assist.daemon.electrodes.check import SignalCheck, describe_channels
from bci_assist.daemon.ipc.client import NotRunning, replies
from bci_assist.daemon.links.amplifier import STALLED_AFTER_S, AmplifierLink, SourceEnded
from bci_assist.errors import UserError
from bci_assist.profiles.settings import ChannelSettings
from bci_assist.sources.protocol import Source
from bci_assist.values.clock import now
from bci_assist.values.options import Connection

Report = dict[str, Any]  # source, problem, rate_hz, channels

READ_EVERY_S = 0.05
ANSWER_WITHIN_S = 0.45
PROBLEMS = {
    Connection.STALLED: "The amplifier is connected but sends nothing. "
    "Check its battery, and that its program is streaming.",
    Connection.LOST: "The connection to the amplifier is lost. "
    "Check that it is switched on, and that its program is running.",
}
_ENDED = "The signal has ended. Choose a live amplifier, or a longer recording."


class SignalWatch:
    """Asks the daemon for the signal's quality if it uses this amplifier, and otherwise reads the amplifier itself."""

    def __init__(self, spec: str, make_source: Callable[[], Source], channels: ChannelSettings) -> None:
        self._spec, self._make_source, self._channels = spec, make_source, channels
        self._reader: _AmplifierReader | None = None
        self._answer: Report | None = None
        self._answered_at = 0.0

    def report(self) -> Report:
        if answer := self._ask_eye_control():
            self.close()
            return answer
        self._reader = self._reader or _AmplifierReader(self._make_source, self._channels)
        return self._reader.report()

    def close(self) -> None:
        if self._reader:
            self._reader.close()
        self._reader = None

    def _ask_eye_control(self) -> Report | None:
        try:
            with closing(replies("signal", ANSWER_WITHIN_S)) as answers:
                reply = next(answers, {})
        except NotRunning:
            reply = {}
        except UserError:  # busy for a moment, or still looking for its own amplifier
            return self._answer if now() - self._answered_at < 2 * STALLED_AFTER_S else None
        self._answer, self._answered_at = None, now()
        if _normalised(reply.get("spec", "")) == _normalised(self._spec):
            places = describe_channels(reply["labels"], self._channels)
            channels = [channel | place for channel, place in zip(reply["channels"], places, strict=False)]
            self._answer = {key: reply[key] for key in ("source", "problem", "rate_hz")} | {"channels": channels}
        return self._answer


class _AmplifierReader:
    def __init__(self, make_source: Callable[[], Source], channels: ChannelSettings) -> None:
        self._amplifier, self._channels = AmplifierLink(make_source), channels
        self._check: SignalCheck | None = None
        self._ended = False
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def report(self) -> Report:
        with self._lock:
            report = signal_report(self._amplifier, self._check)
        return report | {"source": Connection.LOST, "problem": _ENDED} if self._ended else report

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        self._amplifier.close()

    def _run(self) -> None:
        while not self._closed.wait(READ_EVERY_S) and not self._ended:
            with self._lock:
                if self._amplifier.info and not self._check:
                    self._check = SignalCheck(self._amplifier.info, self._channels)
                try:
                    if self._check and (chunk := self._amplifier.read()):
                        self._check.feed(chunk)
                except SourceEnded:
                    self._ended = True


def signal_report(amplifier: AmplifierLink, check: SignalCheck | None) -> Report:
    """Returns the amplifier's state and each channel's quality, as JSON values."""
    if check and amplifier.state != Connection.CONNECTED:
        check.clear()
    found = check.report() if check else {"rate_hz": 0.0, "channels": []}
    return {"source": amplifier.state, "problem": amplifier.problem or PROBLEMS.get(amplifier.state, ""), **found}


def _normalised(spec: str) -> tuple[str, str]:
    kind, _, detail = spec.partition(":")
    return kind.strip().lower(), detail
