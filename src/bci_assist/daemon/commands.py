"""Carries out the requests that arrive on the control socket."""

from typing import Any

from bci_assist.daemon.electrodes.watch import signal_report
from bci_assist.daemon.ipc.server import ClientConnection, Request
from bci_assist.daemon.loop import Loop
from bci_assist.errors import UserError
from bci_assist.values.options import NextClick, ScreenName


def handle_command(loop: Loop, client: ClientConnection, request: Request) -> None:
    """Carries out one request, and replies with the status unless the command has a reply of its own."""
    engine = loop.manager.engine
    controller = engine.controller
    match command := request.get("command", ""):
        case "stop":
            loop.stopping = True
            return client.send({"stopping": True})
        case "watch":
            client.watching = True
            return client.send(loop.targets_event())
        case "signal":
            return client.send(_signal(loop))
        case "practice":
            _require_in_control(loop)
            engine.practise(request.get("task", ""), request.get("layout"))
            client.watching = True
            return loop.show()
        case "calibrate":
            calibrate(loop, request.get("plan", ""), resume=request.get("resume") == "True")
            loop.calibrating_for, client.watching = client, True
            return loop.show()
        case "sleep" | "headset-off":
            loop.manager.sleep(headset_off=command == "headset-off")
        case "wake":
            engine.perform(controller.wake())
        case "stop-flicker":
            loop.stop_flicker()
        case "keyboard" | "pointer":
            _require_in_control(loop)
            if command == "pointer" and engine.context.health.can_end_fallback:
                engine.perform(controller.point_by_looks())
            elif command != controller.screen_name:
                engine.perform(controller.go(ScreenName(command)))
        case "next-click" if request.get("kind") in list(NextClick):
            engine.perform(engine.context.clicks.end_drag(None))
            engine.context.clicks.choose(NextClick(request["kind"]))
        case "use-profile":
            if not loop.watcher:
                raise UserError("The demo has no profile to switch. End it first with `bci-assist stop`.")
            _require_no_call(loop)
            loop.use(loop.watcher.switch(request.get("profile", "")))
        case "forget":
            if request.get("profile") == engine.profile.name:
                engine.keyboards.forget()
        case "status":
            pass
        case _:
            raise UserError(f"The running eye control has no command {command!r}. Restart it to upgrade.")
    loop.show()
    client.send(loop.status())


def calibrate(loop: Loop, plan: str, resume: bool) -> None:
    """Starts a calibration with the latest settings, or raises `UserError` if none can start now."""
    manager = loop.manager
    _require_no_call(loop)
    if loop.calibrating_for:
        raise UserError("A calibration is going on already. Stop it first, or wait for its end.")
    if calibrator := manager.engine.calibrator:
        manager.engine.perform(calibrator.stop())
        loop.show()
    # The settings may have changed a moment ago, or have been waiting for that calibration's end.
    if loop.watcher and (changed := loop.watcher.changed()):
        loop.use(changed)
    manager.tick()
    if not loop.watcher or not manager.decoding or manager.problem:
        problem = manager.problem or manager.amplifier.problem
        raise UserError(problem or "No amplifier is connected. Switch it on first.")
    manager.engine.calibrate(plan, resume)


def _require_no_call(loop: Loop) -> None:
    controller = loop.manager.engine.controller
    if alert := controller.state.alert:
        raise UserError(f"Eye control is calling a carer. {alert} See to that first, and move the mouse.")
    if controller.is_calling:
        raise UserError("The person is calling for help. See to that first; moving the mouse ends the call.")


def _require_in_control(loop: Loop) -> None:
    """Refuses to bring up another screen over a call for help, over sleep, or over a pause that the person made."""
    _require_no_call(loop)
    if loop.manager.engine.context.state.sleep.paused_by_eyes:
        raise UserError("The person has paused the calibration by closing their eyes. Ask them, then stop it and wake.")
    if loop.manager.engine.controller.asleep:
        raise UserError("Eye control is asleep. Wake it first with `bci-assist wake`.")


def _signal(loop: Loop) -> dict[str, Any]:
    manager, amplifier = loop.manager, loop.manager.amplifier
    known = {"spec": manager.profile.settings.source.spec, "labels": amplifier.info.labels if amplifier.info else []}
    return known | signal_report(amplifier, manager.check)
