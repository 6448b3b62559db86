"""What follows `serial:` in a source's spec."""

import math
from dataclasses import dataclass

from bci_assist.errors import UserError

LOWEST_RATE, HIGHEST_RATE = 30.0, 2000.0
_LIMITS = {"baud": (300, 12_000_000), "rate": (LOWEST_RATE, HIGHEST_RATE), "uv": (1e-6, 1e6)}
_FORM = "Write serial:PORT[,baud=115200][,rate=HZ][,uv=MICROVOLTS][,labels=A/B]."


@dataclass(frozen=True)
class NumberSpec:
    port: str
    baud: int = 115200
    rate: float | None = None  # lines a second
    uv: float = 1.0  # to a count
    labels: tuple[str, ...] = ()


def parse_spec(detail: str) -> NumberSpec:
    port, *options = (part.strip() for part in detail.split(","))
    if not port or "=" in port:
        raise UserError(f"The serial source needs a port: `bci-assist devices` lists them. {_FORM}")
    numbers: dict[str, float] = {}
    labels: tuple[str, ...] = ()
    for option in filter(None, options):
        key, _, value = option.partition("=")
        if (key := key.strip().lower()) in _LIMITS:
            numbers[key] = _within(key, value, *_LIMITS[key])
        elif key != "labels":
            raise UserError(f"The serial source has no option {option!r}. {_FORM}")
        elif not all(labels := tuple(label.strip() for label in value.split("/"))):
            raise UserError("A label of the serial source is empty. Name each column, such as labels=time/VEOG.")
    baud = round(numbers.get("baud", NumberSpec.baud))
    return NumberSpec(port, baud, numbers.get("rate"), numbers.get("uv", NumberSpec.uv), labels)


def _within(key: str, text: str, least: float, most: float) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        raise UserError(f"The serial source's {key} is {text!r}. Give a number from {least:g} to {most:.0f}.")
    return value
