"""The default SSVEP decoder: a sequential test that decides as soon as the evidence is enough."""

from bci_assist.decoders.ssvep.sequential.decoder import SequentialSsvepDecoder

__all__ = ["SequentialSsvepDecoder"]
