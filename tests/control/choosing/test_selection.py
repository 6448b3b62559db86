"""The mark on the target that was chosen."""

import pytest

from bci_assist.control.choosing.scanning import ScanningChooser
from bci_assist.control.choosing.selection import TargetSelection
from bci_assist.values.geometry import Rect
from bci_assist.values.scene import Scene, Target, TargetMark


@pytest.mark.parametrize(("lag_s", "marked"), [(0.0, [1, 1, 0]), (0.5, [1, 1, 0]), (5.0, [0, 0, 0])])
def test_it_is_shown_for_its_whole_time_though_the_signal_lags_but_not_at_a_later_visit(lag_s, marked):
    selection = TargetSelection(ScanningChooser(1.0))
    selection.redraw(Scene((Target("a", None, Rect(0, 0, 9, 9), Rect(0, 0, 9, 9)),)))
    selection.show_choice(0, t=10.0)
    frames = [selection.scene(10.0 + lag_s + later) for later in (0.0, 0.29, 0.31)]
    assert [frame.targets[0].mark is TargetMark.CHOSEN for frame in frames] == marked
