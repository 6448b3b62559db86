"""The blink detector's entry point, which takes samples and gives closures of the eyes."""

from bci_assist.decoders.blink.closure import ClosureReporter
from bci_assist.decoders.blink.frames import Framer
from bci_assist.decoders.blink.model import read_model
from bci_assist.decoders.blink.statistics import BlinkStatistics
from bci_assist.decoders.blink.tracker import LidTracker, PairObserver
from bci_assist.decoders.protocol import Model
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.intents import EyesClosed, EyesOpened, GestureTimes

PIECE = 2048  # samples framed at once, so that a whole recording takes no more memory than a stream


class BlinkDetector:
    """Detects closures of the eyes in (time, channel) µV at any rate, and names each gesture by its length.

    The channels become 64 Hz frames (`frames`), and are mixed into one trace x that rises as the lids close (`trace`).
    An AC-coupled amplifier's `leak`, which is one over its time constant in seconds, is undone:
        lids(t) = x(t) + leak ∫ x dt
    `tracker` pairs its closing and opening `edges`, and `rules` reject glances, electrode pops and muscle. The
    calibrated thresholds are on the features of Saravanakumar and Reddy (2020). `witness` is for calibration.
    """

    def __init__(
        self, info: StreamInfo, times: GestureTimes, model: Model | None = None, *, witness: PairObserver | None = None
    ) -> None:
        self._rate, self._times, self._witness = info.rate, times, witness
        examples, self._limits = read_model(model, info.labels)
        self.stats = BlinkStatistics(info.labels, examples, self._limits.leak)
        self._reporter = ClosureReporter()
        self._run: tuple[Framer, LidTracker] | None = None
        self._expected = 0

    def feed(self, chunk: Chunk) -> list[EyesClosed | EyesOpened]:
        if not len(chunk.samples):
            return []
        if self._run is None or chunk.start != self._expected:
            self._run = self._begin_run(chunk)
        self._expected = chunk.end
        framer, tracker = self._run
        for first in range(0, len(chunk.samples), PIECE):
            for seen, levels, muscle, frozen in framer.feed(chunk.samples[first : first + PIECE]):
                self._reporter.t = seen / self._rate
                tracker.step(levels, muscle, frozen)
        return self._reporter.take()

    def _begin_run(self, chunk: Chunk) -> tuple[Framer, LidTracker]:
        """Starts afresh after missing samples. Only the blink statistics are kept."""
        self._reporter.t = (chunk.start + 1) / self._rate
        self._reporter.withdraw()
        self._reporter.origin = chunk.start / self._rate
        tracker = LidTracker(self.stats, self._limits, self._times, self._reporter, self._witness)
        return Framer(self._rate, chunk.start, chunk.samples[0]), tracker
