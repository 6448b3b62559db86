"""Reads any board that BrainFlow supports, through the child process in `driver`."""

import json
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import asdict
from subprocess import DEVNULL, PIPE
from typing import IO

import msgpack
import numpy as np

from bci_assist.errors import UserError
from bci_assist.sources.brainflow.counters import BrainFlowNumbering
from bci_assist.sources.brainflow.spec import BrainFlowSpec, parse_spec
from bci_assist.sources.protocol import SourceRequest, SourceUnavailable
from bci_assist.sources.serial.port import SerialPort
from bci_assist.sources.timing.sample_queue import SampleQueue
from bci_assist.values.eeg import Chunk, StreamInfo

DRIVER = [sys.executable, "-P", "-m", "bci_assist.sources.brainflow.driver"]
RETRY_AFTER_S = 0.5


def brainflow_source(request: SourceRequest) -> "BrainFlowSource":
    """Makes the source for `brainflow:BOARD[:PORT]`."""
    return BrainFlowSource(parse_spec(request.detail, network=request.network))


class BrainFlowSource:
    """A source that runs BrainFlow in a child process, and restarts that process whenever it ends."""

    def __init__(self, spec: BrainFlowSpec) -> None:
        self.lost, self._played = True, False
        self._spec, self._queue = spec, SampleQueue()
        self._failure: UserError | None = None
        self._driver_input: IO[bytes] | None = None
        self._tried, self._closed, self._input_lock = threading.Event(), threading.Event(), threading.Lock()

    @property
    def problem(self) -> str:
        return str(self._failure or "")

    def open(self) -> StreamInfo:
        threading.Thread(target=self._reconnect_loop, name="brainflow", daemon=True).start()
        self._tried.wait()
        if failure := self._failure:
            self.close()
            raise failure
        return self._queue.info

    def read(self) -> Chunk | None:
        played = self._played
        try:
            chunk = self._queue.take()
        except SourceUnavailable:
            self.close()
            raise
        if chunk is None and played:
            raise EOFError
        return chunk

    def close(self) -> None:
        """Tells the driver to release the board, and does not wait for it."""
        with self._input_lock, suppress(OSError):
            self._closed.set()
            if self._driver_input:
                self._driver_input.close()

    def _reconnect_loop(self) -> None:
        while not self._closed.is_set():
            try:
                end = self._run_driver()
            except (OSError, ValueError):
                end = "CRASHED"
            if end == "PLAYED":
                self._played = True
                break
            self._failure, self.lost = explain(end, self._spec), True
            self._tried.set()
            self._closed.wait(RETRY_AFTER_S)
        self._tried.set()

    def _run_driver(self) -> str:
        """Runs one driver process and queues its samples. Returns the reason why it ended."""
        with subprocess.Popen(DRIVER, bufsize=0, stdin=PIPE, stdout=PIPE, stderr=DEVNULL) as driver:
            assert driver.stdin
            with self._input_lock:
                if self._closed.is_set():
                    return "CRASHED"
                self._driver_input = driver.stdin
                self._driver_input.write(json.dumps(asdict(self._spec)).encode() + b"\n")
            for message in msgpack.Unpacker(driver.stdout):
                if "labels" in message:
                    info = StreamInfo(float(message["rate"]), tuple(message["labels"]))
                    numbers = BrainFlowNumbering(self._spec.layout, info.rate)
                    self._queue.begin(info)
                    self._failure, self.lost = None, False
                    self._tried.set()
                elif "rows" in message:
                    rows = np.frombuffer(message["rows"]).reshape(2 + len(info.labels), -1)
                    self._queue.put(rows[2:].T, numbers.count(rows[0], rows[1]), message["arrival"])
                else:
                    return str(message["end"])
        return "CRASHED"


def explain(end: str, spec: BrainFlowSpec) -> UserError:
    """Returns the error to show for `end`, which is one of BrainFlow's exit codes or one of the driver's."""
    board, file, port = f"{spec.name} board", spec.params.get("file"), spec.params.get("serial_port")
    match end:
        case "NO_ROWS":
            return UserError(f"{file} is not BrainFlow's recording of a {spec.layout} board. Check it and board=.")
        case "NO_EEG":
            return UserError(f"BrainFlow has no EEG from the {spec.layout} board. Choose another.")
        case "NO_LIBRARY" | "UNSUPPORTED_BOARD_ERROR":
            return UserError(f"BrainFlow cannot run the {board} on this computer. Use the maker's LSL program instead.")
        case "INVALID_ARGUMENTS_ERROR":
            return UserError(f"The {board} needs its port or its address. Give it as brainflow:{spec.name}:PORT.")
        case "SILENT":
            return SourceUnavailable(
                f"The {board} stopped sending. Check its switch and its battery, and bring it nearer."
            )
        case "CRASHED":
            return SourceUnavailable(
                f"BrainFlow's driver for the {board} stopped. If this goes on, switch the board off and on."
            )
        case "UNABLE_TO_OPEN_PORT_ERROR" if port:
            try:
                SerialPort(str(port), 115200).close()
            except UserError as error:  # it names the cause, which BrainFlow does not
                return error
    return SourceUnavailable(
        f"BrainFlow cannot reach the {board} ({end}). Switch it on, close other programs that use it, and check its "
        "dongle or that Bluetooth is on."
    )
