"""Reads live EEG from Lab Streaming Layer. Call `configure_lsl` first."""

import logging
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from bci_assist.errors import UserError
from bci_assist.signals.roles import assign_roles
from bci_assist.sources.lsl import selection
from bci_assist.sources.lsl.inlet import StreamReader
from bci_assist.sources.lsl.join import EogJoiner
from bci_assist.sources.lsl.selection import LslStream, StreamIdentity
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, StreamInfo

log = logging.getLogger(__name__)

SEARCH_S = 2.0
LOOK_AGAIN_S = 1.5

# A source whose channels change is replaced by a new one, which must go on with the same person's stream.
_previous_streams: dict[str, StreamIdentity] = {}


class LslSource:
    """A source of one stream, NAME, or of EEG and EOG in two, NAME+EOGNAME. Without a name it finds the stream."""

    def __init__(self, name: str | None) -> None:
        self._wanted = name or ""
        self._readers: list[StreamReader] = []
        self._joiner: EogJoiner | None = None
        self._notice = ""
        self._found_more = False
        self._closed = threading.Event()

    @property
    def lost(self) -> bool:
        return not self._readers or self._readers[0].lost

    @property
    def problem(self) -> str:
        return " ".join(filter(None, [*(reader.problem for reader in self._readers), self._notice]))

    def open(self) -> StreamInfo:
        deadline = now() + SEARCH_S
        while True:
            try:
                return self._connect(selection.find_streams())
            except SourceUnavailable:
                if now() > deadline:
                    raise

    def read(self) -> Chunk | None:
        if not self._readers:
            return None
        main = self._readers[0]
        if self._found_more or any(reader.changed for reader in self._readers):
            if self._name or main.identity.stream.kind != "eog":
                _previous_streams[self._wanted] = main.identity
            raise SourceUnavailable(
                f"The channels or the rate of the LSL stream {main.name} have changed. It is being opened again."
            )
        if not self._joiner:
            return main.read()
        eog = self._readers[1]
        chunks, usual, late = (main.read(), eog.read()), main.delay(), eog.delay()
        return self._joiner.feed(*chunks, now(), 0.0 if usual is None or late is None else late - usual)

    def close(self) -> None:
        self._closed.set()
        for reader in self._readers:
            reader.close()

    def _connect(self, seen: Sequence[LslStream]) -> StreamInfo:
        self._name, self._eog_name = selection.split_names(self._wanted, seen)
        stream = self._main_among(seen)
        main, self._notice = StreamReader(stream, seen), ""
        self._readers = [main]
        if not self._name and sum(each.kind == stream.kind for each in seen) > 1:
            self._notice = f"Of several LSL streams, {main.name} is in use. To choose another, give --source lsl:NAME."
        try:
            if eog := self._eog_among(stream, seen):
                self._readers.append(StreamReader(eog, seen))
                self._joiner = EogJoiner(main.info, self._readers[1].info)
        except UserError as error:
            self._notice = f"Going on without the EOG stream. {error}"
        _previous_streams.pop(self._wanted, None)
        log.info(
            "Reading LSL: %s",
            ", ".join(f"{reader.name} from {reader.identity.stream.host}" for reader in self._readers),
        )
        if not self._joiner and (self._wants_eog or self._wants_eeg):
            threading.Thread(target=self._look_for_more, daemon=True).start()
        return replace(self._joiner.info if self._joiner else main.info, name=main.name)

    def _main_among(self, seen: Sequence[LslStream]) -> LslStream:
        if not (before := _previous_streams.get(self._wanted)):
            return selection.by_name(self._name, seen) if self._name else selection.default_stream(seen)
        if stream := before.find(seen):
            return stream
        raise SourceUnavailable(f"The LSL stream {before.stream.name} is lost. Start its program again.")

    def _eog_among(self, main: LslStream, seen: Sequence[LslStream]) -> LslStream | None:
        if self._eog_name:
            return selection.by_name(self._eog_name, [each for each in seen if each is not main], "eog")
        return selection.matching_eog(main, seen) if self._wants_eog else None

    @property
    def _wants_eog(self) -> bool:
        """Whether to look for an EOG stream: one was named, or none was and the EEG has no channel for blinks."""
        if self._eog_name is not None:
            return bool(self._eog_name)
        with suppress(UserError):
            return not assign_roles(self._readers[0].info.labels).blink
        return False

    @property
    def _wants_eeg(self) -> bool:
        return not self._name and self._readers[0].identity.stream.kind == "eog"

    def _look_for_more(self) -> None:
        """Keeps searching for the second stream, since the two programs may be started in either order."""
        while not self._found_more and not self._closed.wait(LOOK_AGAIN_S):
            seen = selection.find_streams()
            with suppress(UserError):
                if not (own := self._readers[0].identity.find(seen)):
                    continue
                if self._wants_eeg:
                    eeg = selection.default_stream(seen)
                    self._found_more = eeg.kind == "eeg" and selection.matching_eog(eeg, seen) is own
                elif eog := self._eog_among(own, seen):
                    StreamReader(eog, seen).close()  # steering is not interrupted for a stream that does not answer
                    self._found_more = True
