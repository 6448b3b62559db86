"""Describes the engine's state in the JSON that `status` and `watch` print."""

from typing import Any

from bci_assist.daemon.engine import Engine
from bci_assist.profiles.decoding import calibration_for, unused_calibration_notice
from bci_assist.profiles.gaze import gaze_refusal, wants_gaze
from bci_assist.values.scene import Scene

_OTHER_LIGHTS = "Pointing by gaze is off: it was calibrated with other lights or electrodes. Calibrate gaze again."


def describe(engine: Engine) -> dict[str, Any]:
    """Returns the engine's part of the status."""
    controller, roles, context = engine.controller, engine.roles, engine.context
    return {
        "state": "asleep" if controller.asleep else "no-signal" if controller.health.no_signal else "awake",
        "screen": controller.screen_name,
        "context": context.hover.context.value,
        "mode": context.rules.policy.motion(context.hover.widget, context.hover.application).mode.value,
        "application": context.hover.application,
        "method": context.method.value if context.access.steers else "scan",
        "next_click": context.clicks.next.value,
        "dragging": context.clicks.dragging_from is not None,
        "profile": engine.profile.name,
        "decoder": engine.profile.settings.decoder.name,
        "rate_hz": engine.info.rate,
        "simulated": engine.info.simulated,
        "alert": controller.state.alert or None,
        "channels": {"ssvep": engine.info.pick(roles.ssvep).labels, "blink": engine.info.pick(roles.blink).labels},
        "clicking": bool(roles.blink) and not (context.state.signal.blink_fault or context.session_state.input_blocked),
        "notices": [*_signal_notices(engine), *engine.keyboards.notices],
    }


def describe_targets(scene: Scene) -> list[dict[str, Any]]:
    """Lists the scene's targets. An LED is off the screen, so its `rect` is that of the badge that points to it."""
    return [
        {"name": t.name, "hz": t.hz, "rect": list(t.rect), "lit": t.lit}
        | ({"rect": list(t.badge), "led": True} if scene.is_on_led(t) else {})
        for t in scene.targets
    ]


def _signal_notices(engine: Engine) -> list[str]:
    controller, roles = engine.controller, engine.roles
    session_state = engine.desktop.session_state()
    notices = [*filter(None, [session_state.notice]), *session_state.limitations]
    if alert := controller.state.alert:
        notices.append(f"Calling a carer, because the person cannot. {alert} Moving the mouse ends this.")
    if controller.health.look_notice:
        notices.append(controller.health.look_notice)
    if controller.health.no_signal:
        notices.append(f"No signal: {controller.health.no_signal}. Check the electrodes and the amplifier.")
    if not roles.ssvep and not engine.profile.settings.blinks_alone:
        notices.append("It works by blinks alone: there is no SSVEP channel. Add Oz, O1 or O2, or set channels.ssvep.")
    if not roles.blink:
        notices.append("Clicking is off: there is no blink channel. Add VEOG, Fp1 or Fp2, or set channels.blink.")
    elif fault := controller.state.signal.blink_fault:
        notices.append(f"Clicking is off: the blink channel is {fault}. Check its electrode.")
    if wants_gaze(engine.profile.settings) and not engine.context.can_gaze:
        notices.append(gaze_refusal(calibration_for(engine.profile, engine.info).gaze) or _OTHER_LIGHTS)
    return [*notices, *filter(None, [unused_calibration_notice(engine.profile, engine.info)])]
