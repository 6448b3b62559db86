"""Withholding stretches of a stream from a decoder."""

from collections.abc import Iterator

from bci_assist.values.eeg import Chunk

_FOREVER = 2**62


class Gate:
    """Stretches are given by sample index, so what passes does not depend on where chunks are cut."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._stretches: list[tuple[int, int]] = []
        self._shut_since: dict[str, int] = {}

    def shut(self, reason: str, index: int) -> None:
        self._shut_since.setdefault(reason, index)

    def reopen(self, reason: str, index: int, linger: int = 0) -> None:
        """A gate that reopens before it was due to shut never shuts, and so does not linger."""
        since = self._shut_since.pop(reason, _FOREVER)
        if since < index:
            self._stretches.append((since, index + linger))

    def split(self, chunk: Chunk) -> Iterator[tuple[Chunk, bool]]:
        """The chunk's parts in order, each with whether it passes."""
        self._stretches = [stretch for stretch in self._stretches if stretch[1] > chunk.start]
        stretches = self._stretches + [(since, _FOREVER) for since in self._shut_since.values()]
        cuts = sorted({edge for stretch in stretches for edge in stretch if chunk.start < edge < chunk.end})
        for start, end in zip([chunk.start, *cuts], [*cuts, chunk.end], strict=True):
            yield part_of(chunk, start, end, self._rate), not any(since <= start < until for since, until in stretches)


def part_of(chunk: Chunk, start: int, end: int, rate: float) -> Chunk:
    """The samples from index `start` up to `end`, with their own stimulus clock."""
    clock = None if chunk.clock is None else chunk.clock + (start - chunk.start) / rate
    return Chunk(start, chunk.samples[start - chunk.start : end - chunk.start], clock)
