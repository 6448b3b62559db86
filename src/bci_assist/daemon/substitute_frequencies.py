"""Frequencies for the screen, where the LEDs' own are too fast for it: in menus, on keys, and if the frame is lost."""

from collections.abc import Mapping

from bci_assist.calibration.ssvep.sweep import frequencies_clash
from bci_assist.stimuli.leds import suits_an_led
from bci_assist.stimuli.waveform import HIGHEST_SHARE_OF_REFRESH

# All below the band that provokes seizures most. Those that the alpha rhythm hides come late.
_SPARE_HZ = (13.0, 14.3, 12.1, 7.4, 6.6, 11.3, 8.3, 9.2, 10.4, 5.6)


def substitute_frequencies(frequencies: Mapping[str, float], refresh_hz: float) -> dict[str, float]:
    """Only for the directions that need one."""
    highest, chosen = HIGHEST_SHARE_OF_REFRESH * refresh_hz, dict[str, float]()
    for direction, hz in frequencies.items():
        if hz > highest and suits_an_led(hz):
            taken = [*(other for other in frequencies.values() if other <= highest), *chosen.values()]
            free = [spare for spare in _SPARE_HZ if spare <= highest and all(abs(spare - t) > 0.4 for t in taken)]
            if free:
                chosen[direction] = min(
                    free, key=lambda spare: sum(frequencies_clash((spare, other)) for other in taken)
                )
    return chosen
