"""Provides the base class and the helpers with which each setting is declared."""

from typing import Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
# The title that the windows show for each choice. A choice that is not here is shown as it is written.
CHOICE_TITLES = {
    "default": "Standard",
    "yes": "Yes",
    "no": "No",
    "not-sure": "Not sure",
    "not-asked": "Not asked",
    "edges": "At the screen's edges",
    "around-pointer": "Round the pointer",
    "steer": "Steer by looking",
    "hop": "Hop between controls",
    "pick": "Pick a place",
    "gaze": "Jump to the gaze, then steer",
    "desktop": "As on the desktop",
    "discrete": "Discrete: small, even steps",
    "analogue": "Analogue: by strength, always",
    "combined": "Combined: by strength, in a look",
}


def setting(
    title: str,
    default: Any,
    help_text: str,
    unit: str = "",
    low: float | None = None,
    high: float | None = None,
    *,
    lines: bool = False,
) -> Any:
    """Declares a setting with its title, help text, unit and range. `lines` allows a text of several lines."""
    extra: dict[str, Any] = {"unit": unit, "lines": lines}
    return Field(default, title=title, description=help_text, ge=low, le=high, json_schema_extra=extra)


def section(default: Any, title: str, introduction: str = "") -> Any:
    """Declares a table of settings, with the title and introduction of its page."""
    return Field(default, title=title, description=introduction)


class Section(BaseModel):
    """The base of every table in the settings file: immutable, with no unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
