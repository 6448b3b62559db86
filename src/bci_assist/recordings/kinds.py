"""Telling a file's format from its first bytes."""

import re

from bci_assist.recordings.brainvision.header import part_of_set

HEAD_BYTES = 4096
_MARKS = {
    b"\xffBIOSEMI": "BDF",
    b"XDF:": "XDF",
    b"\0\0\0\x64\0\0\0\x1f\0\0\0\x14": "FIF",
    b"\x1f\x8b\x08": "gzip",
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
}
# A table may begin with a 0 and spaces too, but it has a line break before long.
_EDF = re.compile(rb"0[ \0]{7}(?:[^\n]{176}[ \d\0]{8}|[^\n]*\Z)")
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")


def kind_of(head: bytes) -> str:
    """A format's name, BrainVision's `header` or `marker`, or else `text` or `binary`."""
    for mark, kind in _MARKS.items():
        if head.startswith(mark):
            return kind
    if _EDF.match(head):
        return "EDF"
    if part := part_of_set(head):
        return part
    # A crash can leave zeros at the end of any file.
    return "text" if _is_utf16(head) or not _CONTROL.search(head.rstrip(b"\0")) else "binary"


def _is_utf16(head: bytes) -> bool:
    even, odd = head[0:64:2], head[1:64:2]
    return head[:2] in (b"\xff\xfe", b"\xfe\xff") or (all(even) and not any(odd)) or (all(odd) and not any(even))
