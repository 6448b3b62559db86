"""Reads the chunks of an XDF file. pyxdf would load them all and trusts any size, so it is given checked batches."""

import io
import logging
import struct
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO
from xml.etree import ElementTree

import numpy as np
import pyxdf

from bci_assist.recordings.channels import Channel
from bci_assist.recordings.recording import MOST_CHANNELS, check_size
from bci_assist.values.eeg import Floats

logging.getLogger("pyxdf").setLevel(logging.CRITICAL)

_MAGIC = b"XDF:"
_HEADER, _SAMPLES, _CLOCK, _FOOTER = 2, 3, 4, 6
_BYTES = {"int8": 1, "int16": 2, "int32": 4, "int64": 8, "float32": 4, "double64": 8, "string": 2}
_BATCH_BYTES = 2**20


@dataclass
class XdfStream:
    """One stream's description, and where its samples are in the file."""

    name: str
    kind: str
    rate: float
    form: str
    channels: list[Channel]
    header: bytes
    samples: int = 0
    is_closed: bool = False
    spans: "array[int]" = field(default_factory=lambda: array("q"))  # where each chunk of samples begins and ends


class XdfFile:
    """An index of the file's streams, up to its first damaged chunk."""

    def __init__(self, path: Path) -> None:
        self._path, self._end = path, len(_MAGIC)
        self.streams: dict[int, XdfStream] = {}
        size = path.stat().st_size
        with path.open("rb") as file:
            while self._end < size and self._take_chunk(file, size):
                pass
        self.is_whole = self._end == size and all(stream.is_closed for stream in self.streams.values())

    def scan(self, numbers: list[int], on_chunk: Callable[..., tuple[Any, Floats, Any]]) -> dict[int, Any]:
        """Returns what `on_chunk` keeps of these streams, with the timestamps converted to the recorder's clock."""
        with self._path.open("rb", buffering=0) as file:
            whole = io.BufferedReader(_TruncatedFile(file, self._end))
            streams, _ = pyxdf.load_xdf(whole, numbers, on_chunk=on_chunk, dejitter_timestamps=False)
        return {stream["info"]["stream_id"]: stream for stream in streams}

    def pieces(self, stream: XdfStream) -> Iterator[Floats]:
        batch = bytearray()
        with self._path.open("rb") as file:
            for begin, end in zip(stream.spans[::2], stream.spans[1::2], strict=True):
                file.seek(begin)
                batch += file.read(end - begin)
                if len(batch) >= _BATCH_BYTES or end == stream.spans[-1]:
                    part = io.BytesIO(_MAGIC + stream.header + batch)
                    loaded, _ = pyxdf.load_xdf(part, synchronize_clocks=False, dejitter_timestamps=False)
                    yield loaded[0]["time_series"].astype(np.float64)
                    batch.clear()

    def _take_chunk(self, file: BinaryIO, size: int) -> bool:
        file.seek(begin := self._end)
        length = _number(file)
        end = file.tell() + length
        if length < 2 or end > size:
            return False
        tag, number = struct.unpack("<HI", file.read(6).ljust(6, b"\0"))
        if tag in (_HEADER, _SAMPLES, _CLOCK, _FOOTER):
            if length < 6 or (tag == _HEADER) == (number in self.streams) or (tag == _CLOCK and length != 22):
                return False
            if tag == _HEADER:
                description = file.read(length - 6)
                file.seek(begin)
                self.streams[number] = self._describe(description, file.read(end - begin))
            stream = self.streams[number]
            stream.is_closed |= tag == _FOOTER
            if tag == _SAMPLES:
                count = _number(file)
                stamp_bytes = end - file.tell() - count * (1 + len(stream.channels) * _BYTES[stream.form])
                if count < 0 or stamp_bytes < 0 or (stream.form != "string" and stamp_bytes > 8 * count):
                    return False
                stream.samples += count
                stream.spans.extend((begin, end))
        self._end = end
        return True

    def _describe(self, description: bytes, header: bytes) -> XdfStream:
        info = ElementTree.fromstring(description.decode("utf-8", "replace"))
        count = int(_text(info, "channel_count"))
        if not 0 <= count <= 256 * MOST_CHANNELS:  # other streams may be wide, as a video is
            check_size(self._path, count, 0, 0)
        described = info.findall("desc/channels/channel") or info.findall("desc/channel")
        described += [ElementTree.Element("channel")] * (count - len(described))
        channels = [
            Channel(_text(one, "label") or _text(one, "name") or f"Ch{i}", _text(one, "unit"), _text(one, "type"))
            for i, one in enumerate(described[:count], 1)
        ]
        rate, form = float(_text(info, "nominal_srate")), _text(info, "channel_format")
        return XdfStream(_text(info, "name"), _text(info, "type").lower(), rate, form, channels, header)


class _TruncatedFile(io.RawIOBase):
    """A view of a file that ends at byte `end`."""

    def __init__(self, file: io.FileIO, end: int) -> None:
        self._file, self._end = file, end

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        return self._file.readinto(memoryview(buffer)[: max(0, self._end - self._file.tell())]) or 0


def _number(file: BinaryIO) -> int:
    """Reads an integer whose first byte gives its width. Returns -1 if there is none."""
    width = int.from_bytes(file.read(1))
    return int.from_bytes(file.read(width), "little") if width in (1, 4, 8) else -1


def _text(element: ElementTree.Element, name: str) -> str:
    return (element.findtext(name) or "").strip()
