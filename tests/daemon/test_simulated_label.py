"""The overlay says so whenever the signal is simulated."""

from dataclasses import replace

import pytest

from bci_assist.overlay.close_ups import CloseUpPainter
from bci_assist.overlay.painting import ScenePainter
from bci_assist.profiles.calibration import BlinkCalibration, Calibration, Origin
from bci_assist.simulation.virtual import FULL_HD
from bci_assist.values.scene import Scene
from support.widgets import start_qt


@pytest.mark.parametrize("simulated", [False, True])
def test_every_screen_has_the_label_and_so_has_the_status(rig, simulated):
    rig.amplifiers["lsl:other"] = replace(rig.amplifiers["lsl"], simulated=simulated)
    rig.change({"source.spec": "lsl:other"})
    rig.manager.amplifier.wait(10)
    for screen in ("pointer", "menu", "keyboard", "sleep", "help"):
        rig.wait(0.2)
        rig.controller.go(screen)
        assert rig.tell("status")["simulated"] == simulated
        assert ("Simulated" in rig.overlay.scene.hint) == simulated


def test_a_long_notice_does_not_cover_the_label():
    start_qt()
    painter = ScenePainter(
        Scene(notice="No signal. " * 12, warning=True, hint="Simulated signal"), FULL_HD, CloseUpPainter()
    )
    assert not painter._hint.intersects(painter._notice)


def test_the_status_says_when_a_simulated_calibration_is_left_unused(rig):
    blinks = BlinkCalibration(
        made="2026-01-01T00:00:00+00:00",
        rate_hz=250,
        channels=("Fp1",),
        model={},
        quality={},
        origin=Origin(kind="simulation"),
    )
    rig.store.add_calibration("default", Calibration(blinks=blinks))
    rig.tick()
    assert any("simulated" in notice for notice in rig.tell("status")["notices"])
