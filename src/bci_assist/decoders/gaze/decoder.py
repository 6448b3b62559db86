"""Estimates gaze from a stream, by whichever estimator the calibration kept."""

from typing import Any, Protocol

import numpy as np

from bci_assist.decoders.gaze.ridge import RidgeEstimator
from bci_assist.decoders.gaze.rings import RingsEstimator
from bci_assist.decoders.protocol import Model
from bci_assist.errors import UserError
from bci_assist.signals.filters import SlidingWindow
from bci_assist.values.eeg import Chunk, Floats, StreamInfo
from bci_assist.values.gaze import WINDOW_S, GazeLights
from bci_assist.values.intents import GazeEstimate

UPDATES_PER_S = 4


class GazeEstimator(Protocol):
    """A way to turn a window of EEG into a place: (x, y) from 0 to 1, from the top left of the screen."""

    name: str

    def __init__(self, info: StreamInfo, lights: GazeLights) -> None: ...

    def features(self, window: Floats) -> Any:
        """Returns the features of a (time, channel) window in µV."""

    def fit(self, features: Any, places: Floats) -> Model:
        """Fits a model to several windows' features, stacked, and their places as (trial, 2)."""

    def estimate(self, model: Model, features: Any) -> Floats:
        """Returns the place for one window's features."""


ESTIMATORS: dict[str, type[GazeEstimator]] = {"rings": RingsEstimator, "ridge": RidgeEstimator}


class GazeDecoder:
    """Runs a fitted estimator. `model` holds its name (`estimator`), its `fit`, the `lights` and the `workspace`."""

    def __init__(self, info: StreamInfo, model: Model) -> None:
        self._model, self._window = model, SlidingWindow(info.rate, WINDOW_S, UPDATES_PER_S)
        try:
            self.lights = GazeLights(*model["lights"])
            self._estimator = ESTIMATORS[model["estimator"]](info, self.lights)
            self.place(np.zeros((self._window.length, len(info.labels))))
        except (LookupError, TypeError, ValueError):
            raise UserError("The gaze calibration is damaged. Calibrate again with --plan gaze.") from None

    def feed(self, chunk: Chunk) -> list[GazeEstimate]:
        return [GazeEstimate(t, *self.place(window)) for t, window in self._window.slide(chunk)]

    def place(self, window: Floats) -> tuple[float, float]:
        place = self._estimator.estimate(self._model["fit"], self._estimator.features(window))
        x, y = np.clip(np.nan_to_num(place, nan=0.5), *self._model["workspace"]).tolist()
        return x, y
