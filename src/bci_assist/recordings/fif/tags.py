"""Checking the chain of tags in a FIF file, which MNE follows blindly, and closing one that a crash left open."""

import struct
from pathlib import Path
from typing import NamedTuple

_TAG = struct.Struct(">iiii")  # kind, type, size, next
_DIRECTORY_POINTER, _BLOCK_START, _BLOCK_END, _NOTHING = 101, 104, 105, 108
_PART_ROLE, _PART_NAME, _NEXT_PART = 115, 118, b"\0\0\0\2"
_INT, _FOLLOWS, _LAST = 3, 0, -1


class Chain(NamedTuple):
    end: int  # of the last whole tag
    open_blocks: list[bytes]
    pointer_at: int | None
    next_part: str  # the file in which a long recording goes on


def follow_parts(path: Path) -> list[Chain]:
    """As far as they are there."""
    chains: dict[Path, Chain] = {}
    while path.resolve() not in chains:
        chains[path.resolve()] = chain = follow_tags(path)
        if not chain.next_part or not (path := path.parent / chain.next_part).is_file():
            return list(chains.values())
    raise ValueError(f"it goes on in {path.name}, which comes before it; the parts must keep their names")


def follow_tags(path: Path) -> Chain:
    size, position, end, pointer_at = path.stat().st_size, 0, 0, None
    blocks: list[bytes] = []
    role, next_part = b"", ""
    with path.open("rb") as file:
        while position + _TAG.size <= size:
            file.seek(position)
            kind, _, length, following = _TAG.unpack(file.read(_TAG.size))
            after = position + _TAG.size + length
            if length < 0 or after > size:
                break
            if kind == _BLOCK_START:
                blocks.append(file.read(4))
            elif kind == _BLOCK_END and blocks:
                blocks.pop()
            elif kind == _DIRECTORY_POINTER:
                pointer_at = position + _TAG.size
            elif kind == _PART_ROLE:
                role = file.read(4)
            elif kind == _PART_NAME and role == _NEXT_PART:
                next_part = file.read(min(length, 1024)).decode("latin-1")
            end = after
            if following == _LAST:
                break
            if following != _FOLLOWS and following < after:
                raise ValueError("its tags lead in a circle")
            position = following or after
    return Chain(end, blocks, pointer_at, next_part)


def write_closed(path: Path, chain: Chain, target: Path) -> None:
    with path.open("rb") as source, target.open("wb") as file:
        while piece := source.read(min(2**20, chain.end - file.tell())):
            file.write(piece)
        for block in reversed(chain.open_blocks):
            file.write(_TAG.pack(_BLOCK_END, _INT, 4, _FOLLOWS) + block)
        file.write(_TAG.pack(_NOTHING, 0, 0, _LAST))
        if chain.pointer_at:  # the directory was at the end
            file.seek(chain.pointer_at)
            file.write(struct.pack(">i", -1))
