"""A pipeline, and the writer of its events."""

from bci_assist.control.screens.base import Screen
from bci_assist.decoders.events import Event, EventWriter
from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.intents import Intent


class DecodingSession:
    def __init__(self, info: StreamInfo, plan: DecodingPlan) -> None:
        self.made_for = (info, plan)
        self.pipeline, self._writer = Pipeline(info, plan), EventWriter(plan.stimuli)

    def feed(self, chunk: Chunk, screen: Screen) -> tuple[list[Intent], list[Event]]:
        self.pipeline.measure_synchrony(screen.synchrony_at)
        self.pipeline.estimate_gaze(screen.reads_gaze)
        intents = list(self.pipeline.feed(chunk))
        return intents, list(self._writer.events(intents))


def decoding_session_for(info: StreamInfo, plan: DecodingPlan, before: DecodingSession | None) -> DecodingSession:
    """The one from before has learnt, so it stays if it fits."""
    return before if before and before.made_for == (info, plan) else DecodingSession(info, plan)
