"""Configures Lab Streaming Layer to stay on this computer. By default it would search the whole network."""

import configparser
import io
import os
from pathlib import Path

from bci_assist.sources.protocol import Source, SourceRequest

_LOOPBACK = "127.0.0.1"
_QUIET = {"log": {"level": "-3"}}
_THIS_MACHINE = {
    "ports": {"IPv6": "disable"},
    "multicast": {"ResolveScope": "machine", "ListenAddress": _LOOPBACK, "MachineAddresses": f"{{{_LOOPBACK}}}"},
    "lab": {"KnownPeers": f"{{{_LOOPBACK}}}"},
}


def lsl_source(request: SourceRequest) -> Source:
    """Makes the source for `lsl[:NAME]`. LSL is configured before pylsl loads."""
    configure_lsl(request.private_folder(), network=request.network)
    from bci_assist.sources.lsl.source import LslSource

    return LslSource(request.detail)


def configure_lsl(folder: Path, *, network: bool = False) -> None:
    """Writes liblsl's settings, unless LSLAPICFG names the user's own file. Call it before pylsl is first used."""
    path, named = folder / "lsl_api.cfg", Path(os.environ.get("LSLAPICFG", ""))
    if named.is_file() and named != path:  # ours may be inherited from a process that had other settings
        return
    config = configparser.ConfigParser()
    config.optionxform = str  # type: ignore[assignment,method-assign]
    config.read_dict(_QUIET if network else _QUIET | _THIS_MACHINE)
    config.write(text := io.StringIO())
    try:
        path.write_text(text.getvalue(), "ascii")
        os.environ["LSLAPICFG"] = str(path)  # for child processes too
        if str(path).isascii():
            return
    except OSError:
        pass
    # The disk is full, or on Windows liblsl may be unable to open that name.
    import pylsl

    pylsl.set_config_content(text.getvalue())
