"""Whatever a file holds, it gives a result that agrees with itself, or a plain error."""

import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_assist.errors import UserError
from bci_assist.recordings.decodable import decodable_chunks
from bci_assist.recordings.reading import open_recording
from support.formats import FORMS, edf_bytes, write_as, xdf_bytes, xdf_stream

SAMPLES = np.arange(120.0).reshape(60, 2)
JUNK = [b"0", b"-1", b"99999999", b"nan", b"1e-30", b"  ", b"\n", b",", b"\0\0\0\0", b"\xff\xff\xff\xff", b"\x7f\xff"]
# Hypothesis favours small numbers, so places are scattered over the file by a prime.
PLACES = st.integers(0, 2**16).map(lambda number: number * 7919)
EDITS = st.lists(st.tuples(PLACES, st.sampled_from(JUNK) | st.binary(min_size=1, max_size=4)), max_size=3)
MARKS = [b"", b"0       ", b"\xffBIOSEMI", b"XDF:", b"\0\0\0d\0\0\0\x1f\0\0\0\x14", b"\x1f\x8b\x08"]
MARKS += [b"Brain Vision Data Exchange Header File\n[Common Infos]\n", b"Brain Vision Data Exchange Marker File\n"]


@pytest.fixture(params=[*FORMS, "vmrk", "edf+d", "streams", "gzip"])
def valid(request, tmp_path):
    form, path, times = request.param, tmp_path / "a.data", np.arange(60) / 20
    if form == "edf+d":
        path.write_bytes(edf_bytes([("O1", "uV", 20, SAMPLES[:, 0])], starts=[0, 1, 5], notes=[b"+1\x152\x14rest\x14"]))
    elif form in ("streams", "gzip"):
        data = xdf_bytes(xdf_stream("EEG", 20, SAMPLES, times), xdf_stream("EOG", 20, SAMPLES, times), at_once=8)
        path.write_bytes(gzip.compress(data, mtime=0) if form == "gzip" else data)
    else:
        path = write_as("brainvision" if form == "vmrk" else form, tmp_path, ("O1", "O2"), 20, SAMPLES, [(10, 1)])
        path = path.with_suffix(".vmrk") if form == "vmrk" else path
    assert open_recording(path).samples == 60
    return path, path.read_bytes()


def gives_a_result_or_a_plain_error(path):
    try:
        opened = open_recording(path)
        chunks = list(opened.chunks())
    except UserError as error:
        assert path.stem in str(error)
        assert str(error).isprintable()
        return
    assert sum(len(chunk.samples) for chunk in chunks) == opened.samples
    end = 0
    for chunk in decodable_chunks(opened):
        assert chunk.start >= end
        assert chunk.samples.shape[1] == len(opened.info.labels)
        end = chunk.end


@settings(max_examples=80)
@given(edits=EDITS, cut=st.none() | PLACES)
def test_a_damaged_file(valid, edits, cut):
    path, whole = valid
    data = bytearray(whole)
    for place, junk in edits:
        data[place % len(whole) : place % len(whole) + len(junk)] = junk
    path.write_bytes(data if cut is None else data[: cut % len(whole)])
    gives_a_result_or_a_plain_error(path)


@settings(max_examples=200)
@given(mark=st.sampled_from(MARKS), rest=st.binary(max_size=600))
def test_any_bytes_behind_any_formats_mark(tmp_path, mark, rest):
    (tmp_path / "a.data").write_bytes(mark + rest)
    gives_a_result_or_a_plain_error(tmp_path / "a.data")
