"""Connects a chooser to a scene."""

import math
from collections.abc import Sequence
from dataclasses import replace

from bci_assist.control.choosing.protocol import Choice, Chooser
from bci_assist.values.scene import Scene, TargetMark

CHOICE_SHOWN_S = 0.3
LONGEST_LAG_S = 1.5  # of the signal behind the display; a mark that is older is from an earlier visit to the screen


class TargetSelection:
    """Runs a chooser over a scene's targets, and draws its highlights and its last choice on them."""

    def __init__(self, chooser: Chooser) -> None:
        self.chooser = chooser
        self._plain = self._scene = self._last_choice = Scene()
        self._last_choice_until = self._unshown_since = -math.inf
        self._highlight: int | None = None

    def offer(self, scene: Scene, choices: Sequence[Choice], begin: float, invited: bool = False) -> None:
        self.chooser.offer(choices, max(begin, self._last_choice_until), invited)
        self.redraw(scene)

    def redraw(self, scene: Scene) -> None:
        self._plain, self._highlight = scene, None

    def show_choice(self, index: int, t: float) -> None:
        """Keeps these targets up for a moment with the chosen one marked, whatever is offered next."""
        targets = list(self._plain.targets)
        targets[index] = replace(targets[index], mark=TargetMark.CHOSEN)
        self._last_choice, self._last_choice_until = replace(self._plain, targets=tuple(targets)), t + CHOICE_SHOWN_S
        self._unshown_since = t

    def scene(self, t: float) -> Scene:
        # The choice was timed by the signal, which lags the display, so the mark's time counts from its first frame.
        if t - self._unshown_since < LONGEST_LAG_S:
            self._last_choice_until, self._unshown_since = t + CHOICE_SHOWN_S, -math.inf
        if t < self._last_choice_until:
            return self._last_choice
        highlight = self.chooser.highlight(t)
        if (number := highlight.number if highlight else 0) != self._highlight:
            targets = list(self._plain.targets)
            for member in highlight.members if highlight else ():
                targets[member] = replace(targets[member], lit=True)
            self._highlight, self._scene = number, replace(self._plain, targets=tuple(targets), highlight=number)
        return self._scene
