"""The keyboard paper's forced choice: the plain index at each frequency, with no threshold."""

from bci_assist.decoders.ssvep.emsi import BAND_HZ, WINDOW_S
from bci_assist.decoders.ssvep.windowed import SlidingWindow
from bci_assist.signals.filters import StreamFilter, eeg_sections
from bci_assist.signals.synchrony import SynchronyIndex
from bci_assist.values.eeg import Chunk
from bci_assist.values.intents import SynchronyEstimate

UPDATES_PER_S = 10
HIGH_PASS_HZ = 2.0  # every window holds a blink
HARMONICS = 4  # as many as the paper's 40 Hz band holds for all of its frequencies


class SynchronyMeter:
    def __init__(self, rate: float, frequencies: tuple[float, ...]) -> None:
        sections = eeg_sections(rate, HIGH_PASS_HZ, max(BAND_HZ[1], max(frequencies) + 2))
        self._window = SlidingWindow(rate, WINDOW_S, UPDATES_PER_S, StreamFilter(sections))
        self._index = SynchronyIndex(rate, self._window.length, frequencies, HARMONICS)

    def feed(self, chunk: Chunk) -> list[SynchronyEstimate]:
        return [SynchronyEstimate(t, tuple(self._index(window)[0].tolist())) for t, window in self._window.slide(chunk)]
