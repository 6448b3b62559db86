"""Defines the settings of control. `daemon/rules.py` derives them from a profile."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bci_assist.control.choosing.protocol import OddballRules
from bci_assist.control.pointing.motion_policy import MotionPolicy
from bci_assist.control.pointing.steering import SteeringRules
from bci_assist.values.gaze import PAPER_LIGHTS, GazeLights
from bci_assist.values.intents import GestureTimes
from bci_assist.values.options import PatchLayout, PointingMethod
from bci_assist.values.stimulus import Stimulus


@dataclass(frozen=True)
class GazeRules:
    """The settings and the calibration for pointing by gaze."""

    frequencies: tuple[float, ...] = PAPER_LIGHTS.frequencies
    square_px: float = PAPER_LIGHTS.width
    again_s: float = 10.0
    calibrated: GazeLights | None = None  # None: pointing by gaze is unavailable
    radius: float = 0.0  # of the uncertainty, as a share of the frame's width


@dataclass(frozen=True)
class ControlRules:
    """Everything that a profile tells control."""

    stimuli: Mapping[str, Stimulus]  # by direction; none in blink-only access
    substitutes: Mapping[str, Stimulus] = field(default_factory=dict)  # on the screen, for LEDs too fast for it
    access: str = "oddball"  # the access method, by its name in the registry
    steering: SteeringRules = field(default_factory=SteeringRules)
    policy: MotionPolicy = field(default_factory=MotionPolicy)
    gestures: GestureTimes = field(default_factory=GestureTimes)
    oddball: OddballRules = field(default_factory=OddballRules)
    gaze: GazeRules = field(default_factory=GazeRules)
    layout: PatchLayout = PatchLayout.EDGES
    method: PointingMethod = PointingMethod.STEER
    contrast: float = 1.0
    carer_pause_s: float = 1.5
    blinks: bool = True  # there is a blink channel
    tones: bool = True
    snap_px: float = 60.0
    views: bool = True
    scan_s: float = 1.5
    idle_s: float = 600.0
    help_message: str = "I need help"
    simulated: bool = False  # the signal is the simulated person's
