"""Whether the person has been set up."""

from collections.abc import Iterator

from bci_assist.calibration.origins import origin_warning
from bci_assist.daemon.profile_watcher import has_consent
from bci_assist.desktop.backend import Finding
from bci_assist.doctor.rounds import explained
from bci_assist.profiles.store import Profile


def check_profile(profile: Profile) -> Iterator[Finding]:
    if profile.notice:
        yield explained("Profile", profile.notice)
    elif not has_consent(profile):
        detail = f"“{profile.name}” has not agreed to see flicker yet. Eye control asks before it starts."
        yield Finding("Profile", detail, "Choose “Set up” in the menu, or run `bci-assist open setup`.")
    elif profile.calibration.simulated:
        yield explained("Profile", origin_warning(profile.calibration))
    elif profile.calibration.looks or profile.calibration.blinks:
        yield Finding("Profile", f"“{profile.name}” is set up and calibrated.")
    else:
        yield Finding("Profile", f"“{profile.name}” is set up. It works without a calibration, and better with one.")
