"""Implements `demo`, in which a simulated person uses the real pointer or keyboard."""

import os
import threading
from argparse import Namespace
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from bci_assist.calibration.gaze.wording import gaze_verdict
from bci_assist.cli.running.consent import obtain_consent
from bci_assist.daemon.ipc.server import control_server
from bci_assist.daemon.launch import live_loop, native_desktop
from bci_assist.daemon.links.overlay import OverlayLink
from bci_assist.desktop.session import has_display, require_display
from bci_assist.errors import UserError
from bci_assist.profiles.decoding import require_gaze
from bci_assist.profiles.settings import SafetySettings, Settings
from bci_assist.profiles.store import Profile
from bci_assist.simulation.live.animation import Animation
from bci_assist.simulation.live.practice import SENTENCE, PracticeWindowLink, SandboxedDesktop
from bci_assist.simulation.live.source import SimulatedSource
from bci_assist.simulation.live.xvfb import xvfb
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.virtual import calibrated_for_gaze
from bci_assist.values.clock import now

LONGEST_S = 240.0
GAZE_SQUARE_PX = 640
PICTURE = Path("bci-assist-demo.gif")


def demo(args: Namespace) -> None:
    """Runs with the shipped settings and stores nothing, so that it cannot disturb anybody's profile."""
    profile = Profile("demo", Settings(safety=SafetySettings(flicker_consent=True)))
    picture: Path | None = args.picture
    animation = Animation()
    with ExitStack() as stack:
        server = stack.enter_context(control_server())
        if has_display():
            require_display()
            if not args.accept_flicker:
                obtain_consent(profile.settings.safety.hotkey)
        else:
            print("There is no display, so the demo runs on a virtual one.", flush=True)
            os.environ["DISPLAY"] = stack.enter_context(xvfb(1280, 720))
            picture = picture or PICTURE
        if args.task == "gaze":
            profile = _with_gaze(profile)
        practice = PracticeWindowLink(args.task)
        stack.callback(practice.close)
        desktop = SandboxedDesktop(stack.enter_context(native_desktop(profile)), practice)
        scripts = {"keyboard": practice.type_the_sentence, "desktop": practice.choose_every_button}
        scripts["gaze"] = practice.gaze_at_every_button
        source = SimulatedSource(scripts.get(args.task, practice.click_every_button))

        def end(*_: object) -> None:
            loop.stopping = True

        # The animation ends before the loop closes, so that its last frame still shows the overlay.
        with live_loop(profile, lambda _: source, desktop, server) as loop, ExitStack() as running:
            loop.on_sleep = end
            doing = "points by gaze" if args.task == "gaze" else f"is at the {args.task}"
            print(f"A simulated person {doing}…", flush=True)
            limit = threading.Timer(LONGEST_S, end)
            limit.start()
            running.callback(limit.cancel)
            if picture:
                animation.start()
                running.callback(animation.cut)
            began = now()
            loop.run()
            seconds = now() - began
    is_typing = args.task == "keyboard"
    done = _report_typing(practice, seconds) if is_typing else _report(practice, desktop.withheld, seconds)
    if picture:
        animation.save(picture)
        print(f"Animated picture: {picture.absolute()}")
    interrupted = loop.stopping and seconds < LONGEST_S
    if not interrupted and not done:
        raise UserError(
            "The simulated person did not finish. Leave the mouse alone, close busy programs and try again."
        )


def _with_gaze(profile: Profile) -> Profile:
    """Calibrates the simulated person's gaze. Its six minutes pass on the virtual clock."""
    with closing(OverlayLink()) as overlay:
        display = overlay.wait_for_display()
    print("Calibrating the simulated person's gaze at 64 places, faster than real time…", flush=True)
    changes = {"safety.flicker_consent": True, "gaze.square_px": max(300, GAZE_SQUARE_PX / display.scale)}
    calibrated = calibrated_for_gaze(changes | {"pointer.method": "gaze"}, PEOPLE["strong"], display)
    require_gaze(calibrated)
    assert calibrated.calibration.gaze
    print(gaze_verdict(calibrated.calibration.gaze, calibrated.settings.gaze.px_per_cm), flush=True)
    return replace(calibrated, name=profile.name)


def _report(practice: PracticeWindowLink, withheld: int, seconds: float) -> bool:
    hits = len(set(practice.clicks) - {None})
    print(
        f"Simulated result: {hits} of {len(practice.buttons)} targets clicked in {seconds:.0f} s, "
        f"{len(practice.clicks) - hits + withheld} stray clicks."
    )
    return hits == len(practice.buttons)


def _report_typing(practice: PracticeWindowLink, seconds: float) -> bool:
    print(f"Simulated result: typed {practice.text.strip()!r} in {seconds:.0f} s.")
    return practice.text.strip() == SENTENCE
