"""Turns intents into the JSON events that `decode` and `watch` print, and decodes whole recordings."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.values.eeg import Chunk, Recording, StreamInfo
from bci_assist.values.intents import EyesOpened, GazeEstimate, Intent, Reliability, SignalChange, SsvepEstimate
from bci_assist.values.stimulus import Stimulus

Event = dict[str, Any]
_SAMPLES_AT_ONCE = 4096


class EventWriter:
    """Makes JSON events from intents. A look is written only when it changes."""

    def __init__(self, stimuli: tuple[Stimulus, ...]) -> None:
        self._stimuli = stimuli
        self._look: int | None = None

    def events(self, intents: Iterable[Intent]) -> Iterator[Event]:
        for intent in intents:
            if isinstance(intent, SsvepEstimate) and intent.look != self._look:
                self._look = look = intent.look
                event = {
                    "t": round(intent.t, 3),
                    "event": "look",
                    "hz": None if look is None else self._stimuli[look].hz,
                }
                yield event if intent.ended_at is None else event | {"ended": round(intent.ended_at, 3)}
            elif isinstance(intent, Reliability):
                trusted = intent.doubt is None
                yield {"t": round(intent.t, 3), "event": "reliability", "trusted": trusted, "reason": intent.doubt}
            elif isinstance(intent, GazeEstimate):
                yield {"t": round(intent.t, 3), "event": "gaze", "x": round(intent.x, 4), "y": round(intent.y, 4)}
            elif isinstance(intent, EyesOpened) and intent.gesture:
                yield {
                    "t": round(intent.t, 3),
                    "event": intent.gesture.value,
                    "onset": round(intent.onset, 3),
                    "duration": round(intent.duration, 3),
                }


def decode_recording(recording: Recording, plan: DecodingPlan) -> Iterator[Event]:
    return decode_chunks(recording.info, [Chunk(0, recording.samples)], plan)


def decode_chunks(
    info: StreamInfo,
    chunks: Iterable[Chunk],
    plan: DecodingPlan,
    on_change: Callable[[SignalChange], None] = lambda change: None,
) -> Iterator[Event]:
    """Yields the events of a stream that may have gaps. `on_change` is told when channels fail or recover."""
    pipeline, writer = Pipeline(info, plan), EventWriter(plan.stimuli)
    end, stimuli = 0, len(plan.stimuli)
    for chunk in chunks:
        if chunk.start > end:  # a look ends where the signal does, not when it comes back
            yield from writer.events([SsvepEstimate((end + 1) / info.rate, (False,) * stimuli, (0.0,) * stimuli)])
        for row in range(0, len(chunk.samples), _SAMPLES_AT_ONCE):
            intents = pipeline.feed(Chunk(chunk.start + row, chunk.samples[row : row + _SAMPLES_AT_ONCE]))
            for intent in intents:
                if isinstance(intent, SignalChange):
                    on_change(intent)
            yield from writer.events(intents)
        end = chunk.end
