"""Room on disk for a library that cannot take a file as it is."""

import gzip
import shutil
import tempfile
import weakref
import zlib
from pathlib import Path

from bci_assist.errors import UserError

_MOST_UNPACKED = 16 * 2**30


class ScratchFolder:
    """A folder that only its owner can read, removed when nothing refers to this any more."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="bci-assist-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)


def unpack(packed: Path, target: Path) -> bool:
    """Whether the gzip file was whole. One cannot be read from the middle, as every reader needs."""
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
