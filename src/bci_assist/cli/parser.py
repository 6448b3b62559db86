"""Declares every command and option."""

import argparse
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

from bci_assist.decoders.ssvep.registry import DECODERS
from bci_assist.errors import UserError
from bci_assist.values.options import NextClick, PatchLayout, PointerMode

_Commands: TypeAlias = "argparse._SubParsersAction[Any]"
# These take no arguments, and are sent to the daemon under the same name.
_PLAIN_COMMANDS = {
    "stop": "end flicker and input, and quit",
    "sleep": "end flicker and input until woken",
    "stop-flicker": "sleep as the hotkey does: the eyes cannot wake it at once",
    "wake": "carry on after sleep",
    "headset-off": "sleep, and raise no alert while the headset is off",
    "keyboard": "open the keyboard",
    "pointer": "go back to the pointer",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message}. See `{self.prog} --help`.")


class _PrintVersion(argparse.Action):
    """Prints the installed version. It is looked up only here, since that would slow every other command."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print(f"{parser.prog} {version('bci-assist')}")
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="bci-assist", description="Run a desktop with your eyes.", allow_abbrev=False)
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="print the version, and quit")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    demo = _command(commands, "demo", "running.demo:demo", "watch a simulated person use the real pointer or keyboard")
    demo.add_argument("--task", choices=["pointer", "keyboard", "desktop", "gaze"], default="pointer")
    demo.add_argument("--picture", type=Path, metavar="FILE", help="save an animated GIF of it here")
    _consent_option(demo)

    _run_options(_command(commands, "run", "running.run:run", "control the pointer from EEG, in the foreground"))
    start = _command(commands, "start", "running.start:start", "the same in the background, restarted if it fails")
    start.add_argument("--at-login", action="store_true", help="ask nothing; the tray shows any problem")
    _run_options(start)

    for name, summary in _PLAIN_COMMANDS.items():
        _command(commands, name, "running.remote:plain_command", summary).set_defaults(command=name)
    next_click = _command(commands, "next-click", "running.remote:next_click", "choose what the next held blink does")
    next_click.add_argument("kind", type=str.lower, choices=[kind.value for kind in NextClick])
    practice = _command(commands, "practice", "running.remote:practice", "set a task, and report how it went")
    practice.add_argument("task", choices=["cue", "free", "words", "ball"])
    practice.add_argument("--layout", metavar="NAME", help="default: the profile's")
    _json_option(practice)
    _json_option(_command(commands, "status", "running.remote:status", "say what is going on"))
    _command(commands, "watch", "running.remote:watch", "print events as JSON lines, as they happen")
    _carer_commands(commands)

    inspect = _command(commands, "inspect", "recordings.inspect:inspect", "say what a recording holds")
    inspect.add_argument("file", type=Path, metavar="FILE")
    _file_options(inspect)
    _json_option(inspect)

    decode = _command(commands, "decode", "recordings.decode:decode", "print the events in a recording")
    decode.add_argument("file", type=Path, metavar="FILE")
    decode.add_argument("--frequencies", metavar="HZ,HZ,...")
    _file_options(decode, markers=False)
    _decoding_options(decode)

    calibrate = _command(
        commands, "calibrate", "recordings.calibrate:calibrate", "fit a profile to the person, live or from recordings"
    )
    calibrate.add_argument("--profile", metavar="NAME", required=True, help="created if there is none")
    how = calibrate.add_mutually_exclusive_group()
    how.add_argument("--from", dest="files", type=Path, nargs="+", action="extend", metavar="FILE")
    how.add_argument("--plan", type=str.lower, choices=["standard", "quick", "blinks", "sweep", "gaze", "check"])
    how.add_argument("--accept", action="store_true", help="use the last live result, though it was worse")
    calibrate.add_argument(
        "--replace", action="store_true", help="with --from: take other electrodes, or a worse result"
    )
    calibrate.add_argument("--resume", action="store_true", help="go on with a live calibration that was stopped")
    calibrate.add_argument("--source", metavar="SPEC", help="default: the profile's")
    _consent_option(calibrate)
    _json_option(calibrate)
    _channel_options(calibrate)
    _file_options(calibrate)

    evaluate = _command(
        commands, "evaluate", "recordings.evaluate:evaluate", "score the decoders on annotated recordings"
    )
    evaluate.add_argument("files", type=Path, nargs="+", metavar="FILE")
    _file_options(evaluate)
    _decoding_options(evaluate)
    _json_option(evaluate)

    _profile_commands(commands.add_parser("profile", help="list, create, show and change profiles"))
    _layout_commands(commands.add_parser("layout", help="list, copy and check keyboard layouts"))
    return parser


def _run_options(run: argparse.ArgumentParser) -> None:
    run.add_argument(
        "--source",
        metavar="SPEC",
        help="lsl[:NAME], cyton[:PORT], serial:PORT, brainflow:BOARD[:PORT], file:PATH or simulated",
    )
    run.add_argument("--frequencies", metavar="up=HZ,...", help="directions left out get no stimulus")
    run.add_argument("--mode", type=str.lower, choices=[mode.value for mode in PointerMode])
    run.add_argument("--layout", type=str.lower, choices=[layout.value for layout in PatchLayout])
    _decoding_options(run)
    _consent_option(run)


def _carer_commands(commands: _Commands) -> None:
    tray = _command(commands, "tray", "setup.desktop:tray", "show the state and a menu in the system tray")
    tray.add_argument("--start", action="store_true", help="start eye control too, if it is not running")
    window = _command(commands, "open", "setup.desktop:open_window", "open one of the carer's windows")
    windows = ["home", "setup", "settings", "profiles", "signal", "calibrate", "doctor"]
    window.add_argument("window", type=str.lower, nargs="?", default="home", choices=windows)
    _json_option(_command(commands, "devices", "setup.amplifier:devices", "list the amplifiers that can be found"))
    signal = _command(commands, "signal", "setup.amplifier:signal", "check each electrode")
    signal.add_argument("--source", metavar="SPEC", help="default: the profile's")
    signal.add_argument("--follow", action="store_true", help="go on until interrupted")
    _json_option(signal)
    doctor = _command(
        commands, "doctor", "setup.doctor:doctor", "check this computer, and say how to mend what is wrong"
    )
    doctor.add_argument("--source", metavar="SPEC", help="default: the one in use, or the profile's")
    _json_option(doctor)
    for command in (window, signal, doctor):
        command.add_argument("--profile", metavar="NAME", help="default: the last one used")
    autostart = _command(commands, "autostart", "setup.desktop:autostart", "start at login, or say whether it does")
    autostart.add_argument("state", type=str.lower, nargs="?", choices=["on", "off"])
    report = _command(commands, "report", "setup.profile:report", "write a report for a clinician")
    report.add_argument("--profile", metavar="NAME", required=True)
    report.add_argument("--out", type=Path, metavar="FILE.pdf", required=True)


def _layout_commands(layout: argparse.ArgumentParser) -> None:
    commands = layout.add_subparsers(metavar="COMMAND", required=True)
    _command(commands, "list", "setup.profile:list_layouts", "name every layout and its file")
    copy = _command(commands, "copy", "setup.profile:copy_layout", "make a copy to edit, and print its path")
    copy.add_argument("name", metavar="NAME")
    copy.add_argument("--as", dest="new_name", metavar="NAME", help="default: the same, in place of the shipped one")
    check = _command(commands, "check", "setup.profile:check_layout", "read a layout, and print its keys")
    check.add_argument("name", metavar="NAME|FILE.toml")


def _profile_commands(profile: argparse.ArgumentParser) -> None:
    commands = profile.add_subparsers(metavar="COMMAND", required=True)
    _command(commands, "list", "setup.profile:list_profiles", "name every profile")
    create = _command(commands, "create", "setup.profile:create", "make a profile")
    show = _command(commands, "show", "setup.profile:show", "print a profile's settings")
    change = _command(commands, "set", "setup.profile:change", "change one setting")
    forget = _command(commands, "forget", "setup.profile:forget", "erase the words that it has learnt")
    use = _command(commands, "use", "running.remote:use_profile", "switch to a profile, now and for the next run")
    history = _command(commands, "history", "setup.profile:history", "list the earlier versions")
    restore = _command(commands, "restore", "setup.profile:restore", "go back to an earlier version")
    export = _command(commands, "export", "setup.profile:export", "write a whole profile to one file")
    import_file = _command(commands, "import", "setup.profile:import_file", "make a profile from such a file")
    for command in (create, show, change, forget, use, history, restore, export):
        command.add_argument("name", metavar="NAME")
    for command in (export, import_file):
        command.add_argument("file", type=Path, metavar="FILE")
    import_file.add_argument("--as", dest="new_name", metavar="NAME", help="default: the name that it had")
    restore.add_argument("--to", type=int, metavar="NUMBER", help="default: the one before")
    create.add_argument("--preset", default="default", metavar="PRESET", help="the shipped settings to start from")
    _json_option(show)
    change.add_argument("key", metavar="KEY", help="such as pointer.layout")
    change.add_argument("value", metavar="VALUE")


def _command(commands: _Commands, name: str, handler: str, summary: str) -> argparse.ArgumentParser:
    """Adds a command. `handler` is "module:function", within this package."""
    # An abbreviation that works today would break when a later option shares its start.
    command: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    command.set_defaults(handler=handler)
    return command


def _decoding_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--profile", metavar="NAME", help="default: the last one used")
    command.add_argument("--decoder", metavar="NAME", help=f"{', '.join(DECODERS)} or gaze-rings")
    _channel_options(command)


def _channel_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--ssvep-channels", metavar="A,B,...", help="default: by their labels")
    command.add_argument("--blink-channels", metavar="A,B,...", help="default: by their labels")


def _file_options(command: argparse.ArgumentParser, *, markers: bool = True) -> None:
    command.add_argument(
        "--rate", type=float, metavar="HZ", help="the sample rate, if the file has none or a wrong one"
    )
    command.add_argument("--positions", metavar="O1,O2,...", help="where each channel's electrode was; - for unused")
    if markers:
        command.add_argument(
            "--marker", action="append", metavar="CODE=TEXT[:SECONDS]", help='what a code means, such as "1=look 13:5"'
        )


def _consent_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--accept-flicker", action="store_true", help="give the consent that is otherwise asked for")


def _json_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print JSON")
