"""The child process in which BrainFlow runs, because the makers' native drivers can hang, crash and print.

It reads its spec as one line of JSON, and writes msgpack: a description, then samples, and last the reason why it ends.
It releases the board when its input closes, so it never outlives its parent.
"""

import faulthandler
import json
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgpack

from bci_assist.values.clock import now
from bci_assist.winapi.streams import sync_std_handle

POLL_S = 0.01
FIRST_SAMPLE_S, SILENCE_S = 5.0, 2.0
CONNECTING_S, HUNG_S, RELEASING_S = 45.0, 5.0, 2.0
BUFFER_S = 5

Message = dict[str, Any]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then closes our input
    spec, stopping = json.loads(sys.stdin.buffer.readline()), threading.Event()
    # On Windows a library that examines standard input as it loads would wait for our read of it to end.
    driver_input, output = os.dup(0), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        sync_std_handle(stream)
    threading.Thread(target=_end_with_input, args=(driver_input, stopping), daemon=True).start()
    for message in _drive(spec["number"], spec["params"], stopping):
        output.write(msgpack.packb(message))
        output.flush()


def _end_with_input(driver_input: int, stopping: threading.Event) -> None:
    os.read(driver_input, 1)
    stopping.set()
    time.sleep(RELEASING_S)
    os._exit(0)


def _set_watchdog(seconds: float) -> None:
    faulthandler.dump_traceback_later(seconds, exit=True)


def _drive(number: int, given: dict[str, Any], stopping: threading.Event) -> Iterator[Message]:
    from brainflow.board_shim import BoardShim, BrainFlowInputParams
    from brainflow.exit_codes import BrainFlowError, BrainFlowExitCodes

    _set_watchdog(CONNECTING_S)
    try:
        BoardShim.disable_board_logger()
        layout = BoardShim.get_board_descr(given.get("master_board", number))
        length = _playable_rows(Path(given["file"]), layout.get("num_rows")) if "file" in given else None
        if not layout.get("eeg_channels") or length == 0:
            yield {"end": "NO_ROWS" if layout.get("eeg_channels") else "NO_EEG"}
            return
        params = BrainFlowInputParams()
        vars(params).update(given)
        board = BoardShim(number, params)
        board.prepare_session()
        try:
            board.start_stream(BUFFER_S * layout["sampling_rate"])
            yield {"rate": layout["sampling_rate"], "labels": _labels(layout)}
            yield from _samples(board, layout, length, stopping)
        finally:
            with suppress(BrainFlowError):
                board.release_session()
    except BrainFlowError as error:
        yield {"end": BrainFlowExitCodes(error.exit_code).name}
    except OSError:
        yield {"end": "NO_LIBRARY"}


def _samples(board: Any, layout: Message, length: int | None, stopping: threading.Event) -> Iterator[Message]:
    rows = [layout.get("package_num_channel", 0), layout["timestamp_channel"], *layout["eeg_channels"]]
    sent, timeout_s, watchdog_set = 0, FIRST_SAMPLE_S, 0.0
    while not stopping.wait(POLL_S):
        if now() - watchdog_set > 1:
            _set_watchdog(HUNG_S)
            watchdog_set = now()
        timeout_s -= POLL_S
        if (data := board.get_board_data()).size:
            sent, timeout_s = sent + data.shape[1], SILENCE_S
            yield {"arrival": now(), "rows": data[rows].tobytes()}
        if timeout_s < 0 if length is None else sent >= length:
            yield {"end": "SILENT" if length is None else "PLAYED"}
            return


def _labels(layout: Message) -> list[str]:
    names, count = layout.get("eeg_names", "").split(","), len(layout["eeg_channels"])
    return names if len(names) == count and all(names) else [f"Ch{i + 1}" for i in range(count)]


def _playable_rows(path: Path, columns: int | None) -> int:
    """Counts the lines that BrainFlow will play. It skips the others, and does not say when the file has ended."""
    with suppress(OSError), path.open("rb") as lines:
        return sum(len(line.strip().split(b"\t" if b"\t" in line else b",")) == columns for line in lines)
    return 0


if __name__ == "__main__":
    main()
