"""The frequencies of mains hum, before and after sampling."""

MAINS_HZ = (50.0, 60.0)


def aliased(hz: float, rate: float) -> float:
    """Returns the frequency at which `hz` shows in a signal that is sampled at `rate`."""
    return abs(hz - rate * round(hz / rate))
