"""The waveform and the layouts keep to their frequencies and to the flash limit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_assist.profiles.editing.document import parse_settings
from bci_assist.profiles.store import presets_folder
from bci_assist.stimuli.appearance import grey_level
from bci_assist.stimuli.layouts import PointerLayout
from bci_assist.stimuli.limits import within_limits
from bci_assist.values.geometry import Point
from bci_assist.values.options import PatchLayout
from bci_assist.values.stimulus import Stimulus, stimuli_by_name
from support.flicker import display, most_flashing_pixels

FREQUENCIES = {"up": 10.0, "down": 15.0, "left": 12.0, "right": 8.57}
STIMULI = stimuli_by_name(FREQUENCIES)


@pytest.mark.parametrize("layout", PatchLayout)
@pytest.mark.parametrize(
    ("width", "height", "scale"), [(640, 480, 1), (1024, 768, 1), (1366, 768, 1), (1920, 1080, 1), (3840, 2160, 2)]
)
def test_every_layout_is_within_the_flash_limit(layout, width, height, scale):
    screen = display(width, height, scale)
    targets = PointerLayout(layout, STIMULI, screen, 1.0).targets(screen.screen.centre)
    shrink = min(scale, width / 1024)
    field = int(341 * shrink), int(256 * shrink)
    flashing = most_flashing_pixels([r for t in targets for r in (t.rect, t.badge)], screen.screen, field)
    assert 0.3 * 21_824 * shrink**2 < flashing <= 21_824 * shrink**2


def test_the_papers_ring_is_over_the_limit_unless_it_is_faint():
    screen = display(1920, 1080)
    ring = [
        target.rect for target in PointerLayout(PatchLayout.AROUND_POINTER, STIMULI, screen, 0.09).targets(Point(9, 9))
    ]
    assert ring[0][2:] == (200, 50)
    assert not within_limits(ring, screen)


@given(x=st.integers(-100, 2100), y=st.integers(-100, 1200))
def test_the_whole_ring_stays_in_sight_and_no_patches_overlap(x, y):
    screen = display(1920, 1080)
    rects = [t.rect for t in PointerLayout(PatchLayout.AROUND_POINTER, STIMULI, screen, 1.0).targets(Point(x, y))]
    for rect in rects:
        assert screen.screen.overlap(rect) == sum(map(rect.overlap, rects)) == rect.width * rect.height


@pytest.mark.parametrize("refresh", [59.94, 60, 120, 144])
@pytest.mark.parametrize("hz", FREQUENCIES.values())
def test_the_light_is_a_pure_tone_at_any_refresh_rate_even_after_a_month(refresh, hz):
    t = np.arange(round(30 * refresh)) / refresh
    srgb = np.array([grey_level(Stimulus.periodic(hz).luminance(2_600_000 + moment)) for moment in t]) / 255
    light = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    assert 2 * abs(np.mean((light - light.mean()) * np.exp(2j * np.pi * hz * t))) == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize("preset", sorted(presets_folder().glob("*.toml")), ids=lambda path: path.stem)
def test_no_preset_gives_consent(preset):
    assert not parse_settings(preset.read_text(encoding="utf-8"), preset.name).safety.flicker_consent
