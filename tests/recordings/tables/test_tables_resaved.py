"""Tables after a spreadsheet, an editor or an accident has had them."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_assist.errors import UserError
from bci_assist.recordings.tables.reader import open_table
from support.tables import KINDS

SHORT = {name: kind.text(kind.lines(100)) for name, kind in KINDS.items()}


def with_cells(change, separator=","):
    def resave(text):
        rows = (re.split(r"\t|, ?", line) for line in text.splitlines())
        return "".join(separator.join(change(row)) + "\n" for row in rows)

    return resave


def decimal_commas(row):
    return [re.sub(r"(?<=\d)\.(?=\d)", ",", cell) for cell in row]


RESAVINGS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: with_cells(list, "\t")(text).encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"Séance du matin, en µV\n{text}".encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n") + ",,,\n  \n",
    "title": lambda text: f"Session 3\nExported,2024-05-01\n\n{text}",
    "capitals": str.upper,
    "small letters": str.lower,
    "decimal commas": with_cells(decimal_commas, ";"),
    "decimal commas and spaces": with_cells(decimal_commas, ", "),
    "quotes": with_cells(lambda row: [f'"{cell}"' for cell in decimal_commas(row)]),
    "whole lines in quotes": lambda text: re.sub(r"(.+)", r'"\1"', text),
    "trailing separators": with_cells(lambda row: [*row, "", ""]),
    "minus signs": lambda text: re.sub(r"(?<!\d)-", "−", text),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "recording"


def read(path, content, rate):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    opened = open_table(path, rate)
    samples = np.concatenate([chunk.samples for chunk in opened.chunks()])
    assert samples.shape == (opened.samples, len(opened.info.labels))
    labels = [label.lower() for label in opened.info.labels]
    return opened.format, opened.info.rate, labels, samples.tolist(), opened.annotations, opened.pauses, opened.warnings


@pytest.mark.parametrize("how", RESAVINGS)
def test_a_resaved_table_gives_what_the_clean_one_does(path, how):
    for name in ("gui 4", "gui 6 ganglion", "brainflow daisy", "muse-lsl", "mind monitor", "unicorn bare", "plain"):
        rate = 300 if name == "plain" else None
        assert read(path, RESAVINGS[how](SHORT[name]), rate) == read(path, SHORT[name], rate), name


def test_a_muses_channels_are_known_by_their_long_names(path):
    renamed = re.sub(r"([AT][FP]\d+)", r"EEG \1-Ref", SHORT["muse-lsl"])
    assert read(path, renamed, None) == read(path, SHORT["muse-lsl"], None)


def test_a_spreadsheets_row_of_totals_is_no_sample(path):
    *found, warnings = read(path, SHORT["muse-lsl"] + "Total,77.45,-64.74,-1097.12,539.33,512.7,7\n", None)
    assert (*found, ()) == read(path, SHORT["muse-lsl"], None)
    assert "line 102" in warnings[0]


def test_named_columns_may_stand_in_any_order(path):
    reversed_ = re.sub(r"(?m)^[^%].*", lambda line: ",".join(line[0].split(",")[::-1]), SHORT["gui 6 ganglion"])
    assert read(path, reversed_, None) == read(path, SHORT["gui 6 ganglion"], None)


def test_brainflows_table_is_known_after_pandas_has_numbered_its_rows_and_columns(path):
    lines = SHORT["brainflow daisy"].replace("\t", ",").splitlines()
    numbered = "," + ",".join(map(str, range(32))) + "\n" + "".join(f"{i},{line}\n" for i, line in enumerate(lines))
    assert read(path, numbered, None) == read(path, SHORT["brainflow daisy"], None)


PIECES = st.sampled_from(
    [
        *'\n\r\t ,;."%#:-0123\0\xff',
        *("1e308", "-1e308", "1e-320", "nan", "inf", "1700000000", "12:00:00.5", "2024-13-45 ", "9" * 30),
        *("time", "O1", "marker", "index", "%OpenBCI", "EXG Channel 9", "RAW_TP9", "Sample Rate = "),
    ]
).map(lambda piece: piece.encode("latin-1"))
RATES = st.sampled_from([None, 1, 250, 20_000])


@settings(max_examples=150)
@given(st.binary(max_size=200) | st.lists(PIECES, max_size=80).map(b"".join), RATES)
def test_any_bytes_give_a_result_or_a_plain_message(path, content, rate):
    with suppress(UserError):
        read(path, content, rate)


@settings(max_examples=150)
@given(
    st.sampled_from(list(SHORT)),
    st.lists(st.tuples(st.integers(0, 600) | st.integers(0, 6000), st.integers(0, 40), PIECES), max_size=6),
    st.none() | st.integers(0, 3000),
    RATES,
)
def test_a_damaged_table_gives_a_result_or_a_plain_message(path, name, edits, length, rate):
    content = SHORT[name].encode()
    for at, removed, inserted in edits:
        content = content[:at] + inserted + content[at + removed :]
    with suppress(UserError):
        read(path, content[:length], rate)
