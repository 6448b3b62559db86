"""Lines of numbers, as a sketch prints them for Arduino's serial plotter."""

import re

LONGEST_LINE = 1024
_NAME = rb"(?:>?[A-Za-z_][\w.-]*(?: [A-Za-z_][\w.-]*)* ?[:=] *)?"
_NUMBER = rb"([-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?|nan|-?inf|ovf)"
_FIELD = re.compile(_NAME + _NUMBER + rb"(?:[ \t,;]+|$)")

Row = tuple[float, ...]


class LineReader:
    def __init__(self) -> None:
        self.unread = b""
        self._torn = True  # we may have joined in the middle of a line

    def feed(self, data: bytes) -> list[Row]:
        """The lines that these bytes complete, if they hold nothing but numbers and their names."""
        *lines, self.unread = re.split(rb"[\r\n]", self.unread + data)
        if lines and self._torn:
            lines, self._torn = lines[1:], False
        if len(self.unread) > LONGEST_LINE:
            self.unread, self._torn = b"", True
        return [row for line in lines if len(line) <= LONGEST_LINE and (row := _numbers(line.strip()))]


def _numbers(line: bytes) -> Row:
    row, at = [], 0
    while at < len(line):
        if not (field := _FIELD.match(line, at)):
            return ()
        row.append(float("nan" if field[1].endswith((b"inf", b"ovf")) else field[1]))
        at = field.end()
    return tuple(row)
