"""Finding a port, and what to do about one that will not open."""

import errno
import os
from contextlib import closing

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

from bci_assist.errors import UserError
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.sources.serial import usb_ports
from bci_assist.sources.serial.port import SerialPort, explain
from bci_assist.sources.serial.usb_ports import DonglePort, NamedPort, serial_devices
from support.boards import CytonRig, source_for


def usb(device, vid=0x0403, pid=0x6015, product="FT231X USB UART", serial_number="A1"):
    port = ListPortInfo(str(device), skip_link_detection=True)
    port.vid, port.pid, port.product, port.serial_number = vid, pid, product, serial_number
    return port


@pytest.fixture
def plugged(monkeypatch, tmp_path):
    ports = []
    monkeypatch.setattr(usb_ports.list_ports, "comports", lambda: ports)
    monkeypatch.setattr(usb_ports, "PERSISTENT_NAMES", tmp_path / "by-id")
    return ports


def test_the_dongle_is_found_among_other_ports_but_not_guessed_between_two(plugged):
    find = DonglePort()
    plugged += [usb("COM1", None, None), usb("COM2", product="Wheelchair interface")]
    with pytest.raises(SourceUnavailable, match="No Cyton dongle"):
        find()
    plugged.append(usb("COM3"))
    assert find() == "COM3"
    plugged.append(usb("COM4", serial_number="B2"))
    assert find() == "COM3"
    with pytest.raises(SourceUnavailable, match="cyton:COM3 or cyton:COM4"):
        DonglePort()()


def test_a_named_port_follows_its_device_and_does_not_take_another_for_it(plugged):
    find = NamedPort("COM3")
    plugged[:] = [usb("COM3")]
    assert find() == "COM3"
    plugged[:] = [usb("COM3", 0x2341, 0x43), usb("COM7")]
    assert find() == "COM7"
    plugged.pop()
    with pytest.raises(SourceUnavailable, match="no port COM3"):
        find()


@pytest.mark.skipif(os.name == "nt", reason="the names and permissions are those of Linux")
@pytest.mark.only_on("linux", because="only Linux has such names")
def test_devices_are_listed_by_names_that_last_with_the_remedy_for_one_that_may_not_be_used(plugged, tmp_path):
    for name in ("ttyUSB0", "ttyACM1"):
        (tmp_path / name).touch()
    (tmp_path / "by-id").mkdir()
    (tmp_path / "by-id/dongle").symlink_to(tmp_path / "ttyUSB0")
    plugged += [usb(tmp_path / "ttyACM0", 0x2341, 0x43, "Uno"), usb(tmp_path / "ttyUSB0")]
    plugged += [usb(tmp_path / "ttyACM1", 0x2458, 1)]
    assert [(each.spec, "usermod" in each.problem) for each in serial_devices()] == [
        (f"brainflow:ganglion:{tmp_path}/ttyACM1", False),
        (f"cyton:{tmp_path}/by-id/dongle", False),
        (f"serial:{tmp_path}/ttyACM0", True),
    ]


def test_a_missing_port_and_a_busy_one_are_waited_for_and_a_plain_file_is_refused(tmp_path):
    rig = CytonRig(tmp_path)
    try:
        with pytest.raises(SourceUnavailable, match=r"There is no port .* Plug"):
            source_for(rig.spec).open()
        rig.plug_in()
        with (
            closing(SerialPort(str(rig.port), 115200)),
            pytest.raises(SourceUnavailable, match=r"Another program is using .* Close it"),
        ):
            source_for(rig.spec).open()
    finally:
        rig.dispose()
    (notes := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(UserError, match="not a serial port") as refusal:
        source_for(f"cyton:{notes}").open()
    assert (type(refusal.value), notes.read_text()) == (UserError, "mine")


@pytest.mark.parametrize(
    ("platform", "error", "remedy"),
    [
        ("linux", (errno.EACCES, "could not open port"), "usermod -aG dialout"),
        ("darwin", (errno.EPERM, "could not open port"), "administrator"),
        ("darwin", (errno.EBUSY, "could not open port"), "Another program"),
        ("win32", ("could not open port 'COM3': PermissionError(13, 'Access is denied.', None, 5)",), "Another"),
        ("win32", ("could not open port 'COM3': FileNotFoundError(2, 'Not found.', None, 2)",), "no port"),
    ],
)
def test_each_systems_error_gets_its_remedy(platform, error, remedy):
    assert remedy in str(explain("COM3", serial.SerialException(*error), platform))
