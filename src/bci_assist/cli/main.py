"""Runs a command. Its module is imported only then, so that `stop` acts at once."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from bci_assist.errors import UserError


def use_one_thread() -> None:
    """Keeps the maths libraries to one thread. Our matrices are tiny, so more would only load the processor."""
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")


def main(words: Sequence[str] | None = None) -> int:
    use_one_thread()
    if sys.platform == "win32":
        _repair_streams()
    try:
        _run(list(sys.argv[1:] if words is None else words))
        sys.stdout.flush()
    except UserError as error:
        print(f"bci-assist: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has closed the pipe. Without this, Python would report it again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _repair_streams() -> None:
    """Gives pythonw the standard streams that it lacks, and makes pipes and files UTF-8 rather than the code page."""
    for name in ("stdin", "stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, io.StringIO() if name == "stdin" else open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif name != "stdin" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _run(words: list[str]) -> None:
    if words in (["stop"], ["sleep"]):  # someone may be having a seizure: even the parser takes too long to load
        import_module("bci_assist.cli.running.remote").send(words[0])
        return
    import logging

    from bci_assist.cli.parser import make_parser

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name with an accent, in a terminal that has none
    (terminal := logging.StreamHandler()).setLevel(logging.WARNING)  # the log file takes more
    logging.basicConfig(format="bci-assist: %(message)s", handlers=[terminal])
    args = make_parser().parse_args(words)
    module, function = args.handler.split(":")
    getattr(import_module(f"bci_assist.cli.{module}"), function)(args)
