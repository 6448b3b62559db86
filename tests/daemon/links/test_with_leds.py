"""Control and calibration with the LED frame, on the virtual clock, and the driver's smaller parts."""

import os
import random
import tty
from contextlib import closing
from dataclasses import replace

import pytest
from serial.tools.list_ports_common import ListPortInfo

from bci_assist.calibration.live.plans import Capabilities, parts_of
from bci_assist.daemon.links.led_frame import LedClock, LedLink
from bci_assist.daemon.status import describe_targets
from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.virtual import FULL_HD, VirtualWorld
from bci_assist.sources.serial import usb_ports
from bci_assist.sources.serial.usb_ports import serial_devices
from bci_assist.stimuli.cue_scenes import cue_scene
from bci_assist.stimuli.leds import LedFlicker, led_flicker, show_line
from bci_assist.values.cues import CueKind
from bci_assist.values.geometry import DIRECTIONS
from support.live import wait_for
from support.scenario import Scenario, profile_with

FAST = {"leds.port": "COM4", "frequencies.right": 29.0}


def on_screen(world):
    scene = world.screen.scene
    return {target.hz for target in scene.targets if target.hz and not scene.is_on_led(target)}


def steers_right(world):
    before = world.pointer.x
    world.looks("right", 4)
    moved = world.pointer.x - before
    world.rests(3)
    return moved > 50


def test_a_frequency_too_fast_for_the_screen_steers_by_led_and_has_a_substitute_on_the_screen():
    with pytest.raises(UserError, match="cannot show"):
        Scenario({"frequencies.right": 29.0})
    world = Scenario(FAST | {"pointer.layout": "around-pointer"})
    world.plug_frame()
    assert steers_right(world) and not on_screen(world)
    assert led_flicker(world.screen.scene, 0.3) == LedFlicker((10, 15, 12, 29), 0.3)
    assert all(target["led"] for target in describe_targets(world.screen.scene))
    world.closes_eyes(2.7)
    assert world.engine.controller.screen_name == "menu"
    assert led_flicker(world.screen.scene, 1) is None and 0 < max(on_screen(world)) <= 15
    world.wait(1)
    world.closes_eyes(2.7)
    world.plug_frame(False)
    world.wait(2)
    assert "LED frame is not connected" in world.screen.scene.notice
    assert steers_right(world) and len(on_screen(world)) == 4 and max(on_screen(world)) <= 15


def test_the_leds_are_dark_without_a_signal(world):
    world.plug_frame()
    world.wait(0.1)
    assert led_flicker(world.screen.scene, 1)
    world.amplifier = lambda samples: 0 * samples
    world.wait(3)
    assert led_flicker(world.screen.scene, 1) is None


def test_the_sweep_is_on_the_top_led_and_reaches_59_hz():
    steps = [
        step for part in parts_of("sweep", Capabilities(tuple(DIRECTIONS), True, 59, leds=True)) for step in part.steps
    ]
    sweeps = [step for step in steps if step.kind is CueKind.SWEEP]
    assert (min(step.hz for step in sweeps), max(step.hz for step in sweeps)) == (5, 59)
    for step in sweeps:
        scene = replace(cue_scene(step, True, {}, (0, 1), FULL_HD, 1.0), leds=True)
        assert led_flicker(scene, 1).frequencies == (step.hz, 0, 0, 0) and all(map(scene.is_on_led, scene.targets))


def test_a_calibration_keeps_the_light_that_it_began_with_and_stops_if_that_is_lost():
    store = ProfileStore()
    store.create("Ann")
    store.change("Ann", FAST)
    world = VirtualWorld(store.load("Ann"), PEOPLE["strong"], store=store)
    world.engine.calibrate("quick")
    world.plug_frame()
    world.wait(4)
    assert len(on_screen(world)) == 4 and max(on_screen(world)) <= 15
    world.engine.perform(world.engine.calibrator.stop())
    world.wait(0.1)
    world.plug_frame()
    world.engine.calibrate("quick")
    world.wait(4)
    assert 29 in led_flicker(world.screen.scene, 1).frequencies
    world.plug_frame(False)
    world.wait(0.1)
    assert not on_screen(world)
    world.wait(7)
    ending = [event for event in world.events if event["event"] == "calibration"][-1]
    assert ending["state"] == "stopped" and "LED frame" in ending["summary"][0]
    assert world.engine.controller.screen_name == "pointer"


def test_the_boards_clock_is_measured_through_late_answers_and_a_reset():
    pace, chance = LedClock(), random.Random(0)
    for beat in range(900):
        t = beat / 10
        pace.note(t + chance.uniform(0, 0.012) + 0.2 * (chance.random() < 0.05), 1.004 * (t % 45))
    assert pace.ratio == pytest.approx(1.004, abs=0.0001)
    assert show_line(LedFlicker((50.2, 0, 0, 0), 1), 1.004).startswith(b"S1 50000 00000")


def test_a_frame_with_the_usb_chip_of_the_cytons_dongle_is_not_taken_for_one(monkeypatch, tmp_path):
    ports = [ListPortInfo(str(tmp_path / name), skip_link_detection=True) for name in ("frame", "dongle")]
    for port in ports:
        port.vid, port.pid, port.product, port.serial_number = 0x0403, 0x6015, "FT231X USB UART", port.name
    monkeypatch.setattr(usb_ports.list_ports, "comports", lambda: ports)
    with closing(LedLink()) as leds:
        leds.use(profile_with({"leds.port": ports[0].device}).settings)
        assert usb_ports.DonglePort()() == ports[1].device
        assert len(serial_devices()) == 1
        leds.use(profile_with({"leds.port": ports[1].device, "source.spec": f"cyton:{ports[1].device}"}).settings)
        assert "amplifier's port" in leds.problem and len(serial_devices()) == 2


def test_another_version_of_the_firmware_is_refused_with_the_remedy():
    far, near = os.openpty()
    tty.setraw(near)
    with closing(LedLink()) as leds, os.fdopen(far, "r+b", 0) as board, os.fdopen(near, "rb"):
        leds.use(profile_with({"leds.port": os.ttyname(near)}).settings)
        wait_for(lambda: board.write(b"LEDFRAME 2 00000000\n") and leds.problem)
        assert "version 2" in leds.problem and leds.state == "lost"
