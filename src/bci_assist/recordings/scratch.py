"""Temporary disk space, for a library that cannot read a file as it is."""

import gzip
import shutil
import tempfile
import weakref
import zlib
from pathlib import Path

from bci_assist.errors import UserError

_MOST_UNPACKED = 16 * 2**30


class ScratchFolder:
    """A folder that only its owner can read. It is removed when this object is garbage-collected."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="bci-assist-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)


def unpack(packed: Path, target: Path) -> bool:
    """Unpacks a gzip file, since every reader needs to seek. Returns whether the file was whole."""
    room = min(_MOST_UNPACKED, shutil.disk_usage(target.parent).free // 2)
    with gzip.open(packed) as source, target.open("wb") as file:
        try:
            while piece := source.read1(2**20):
                file.write(piece)
                if file.tell() > room:
                    raise UserError(f"{packed} is too large to unpack here. Unpack it yourself, and name that file.")
        except (EOFError, zlib.error):
            return False
    return True
