"""Runs one of bci-assist's commands without blocking the window."""

import json
from contextlib import suppress

from PySide6.QtCore import QCoreApplication, QObject, QProcess, QTimer, Signal

from ..processes import COMMAND

GRACE_MS = 4000


class CommandProcess(QObject):
    """Runs one command at a time. If this program is killed, the command ends because nobody reads its output."""

    reported = Signal(dict)  # each line that is a JSON object
    ended = Signal(str)  # what went wrong, or nothing

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._listening = False
        self._next: tuple[str, ...] = ()
        self._process = QProcess(self)
        self._process.setStandardInputFile(QProcess.nullDevice())
        self._process.readyReadStandardOutput.connect(self._read)
        self._process.finished.connect(self._finished)
        self._process.errorOccurred.connect(self._failed)
        self._killer = QTimer(self, singleShot=True, interval=GRACE_MS)
        self._killer.timeout.connect(self._process.kill)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.end)

    @property
    def running(self) -> bool:
        return self._process.state() != QProcess.ProcessState.NotRunning

    def start(self, *arguments: str) -> None:
        """Starts a command once the previous one has ended, since an amplifier may serve only one at a time."""
        if self.running:
            self.abandon()
            self._next = arguments
        else:
            self._listening = True
            self._process.start(COMMAND[0], [*COMMAND[1:], *arguments])

    def stop(self) -> None:
        """Ends the command, whose remaining output is still reported. One that was queued never begins."""
        if self._next:
            self._next = ()
            self.ended.emit("")
        if self.running and not self._killer.isActive():
            self._process.terminate()
            self._killer.start()

    def abandon(self) -> None:
        """Ends the command, and reports nothing more from it."""
        self._listening, self._next = False, ()
        self.stop()

    def end(self) -> None:
        """Ends the command and blocks until it has gone, so call this only once the window has closed."""
        self.abandon()
        if self.running and not self._process.waitForFinished(GRACE_MS):
            self._process.kill()
            self._process.waitForFinished()

    def _read(self) -> None:
        while self._process.canReadLine():
            line = bytes(self._process.readLine().data()).decode(errors="replace").strip()
            if self._listening:
                with suppress(ValueError):
                    if isinstance(report := json.loads(line), dict):
                        self.reported.emit(report)

    def _finished(self, code: int, status: QProcess.ExitStatus) -> None:
        self._killer.stop()
        self._read()
        errors = bytes(self._process.readAllStandardError().data()).decode(errors="replace").strip().splitlines()
        if arguments := self._next:
            self._next = ()
            self.start(*arguments)
        elif self._listening and status == QProcess.ExitStatus.NormalExit and not code:
            self.ended.emit("")
        elif self._listening:
            # Libraries write to standard error too.
            ours = [line.removeprefix("bci-assist: ") for line in errors if line.startswith("bci-assist: ")]
            self.ended.emit(ours[-1] if ours else "It ended unexpectedly. Try again.")

    def _failed(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self.ended.emit(f"bci-assist could not be started: {self._process.errorString()}. Install it again.")
