"""From a profile's `source.spec` to a source that is not open yet."""

from bci_assist.errors import UserError
from bci_assist.profiles import settings
from bci_assist.profiles.home import make_private, runtime_folder
from bci_assist.sources.protocol import Source

SPECS = "lsl, lsl:NAME, cyton, cyton:PORT, serial:PORT, brainflow:BOARD[:PORT], file:PATH, simulated"


def make_source(chosen: settings.Source) -> Source:
    kind, _, detail = chosen.spec.partition(":")
    match kind.strip().lower():
        case "file" if detail:
            from bci_assist.sources.replay import file_source

            return file_source(detail)
        case "lsl":
            from bci_assist.sources.lsl.config import configure_lsl

            configure_lsl(make_private(runtime_folder()), network=chosen.lsl_network)
            from bci_assist.sources.lsl.source import LslSource

            return LslSource(detail or None)
        case "cyton":
            from bci_assist.sources.serial.cyton import cyton_source

            return cyton_source(detail.strip())
        case "serial":
            from bci_assist.sources.serial.number_board import number_source

            return number_source(detail)
        case "brainflow":
            from bci_assist.sources.brainflow.source import BrainFlowSource
            from bci_assist.sources.brainflow.spec import parse_spec

            return BrainFlowSource(parse_spec(detail, network=chosen.lsl_network))
        case "simulated" if not detail:
            from bci_assist.simulation.behaviour.cued import look_around
            from bci_assist.simulation.live.source import SimulatedSource

            return SimulatedSource(look_around)
    raise UserError(f"There is no source {chosen.spec!r}. Choose from: {SPECS}.")
