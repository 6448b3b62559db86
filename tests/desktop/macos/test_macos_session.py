"""The Mac's permissions, lock and voice on a model of macOS; and on a real one, that the frameworks are as we think."""

import os
import re
import sys
from contextlib import closing

import pytest

from bci_assist.daemon.ipc import address
from bci_assist.daemon.ipc.server import control_server
from bci_assist.desktop.macos.frameworks import load
from bci_assist.errors import UserError
from bci_assist.values.desktop import SessionState
from support.data import ROOT
from support.live import wait_for
from support.mac import Mac

SAY = """#!/bin/sh
if [ "$2" = "?" ]; then
  echo 'Eddy (German (Germany)) de_DE    # Hallo'; echo 'Anna                de_DE    # Hallo'
  echo 'Albert              en_US    # Hello'; echo 'Gone                fr_FR    # Bonjour'
elif [ "$2" = Gone ]; then exit 1
else echo "$* <$(cat)>" >> "$0.heard"
fi
"""


@pytest.fixture
def mac(monkeypatch):
    for name in ("SESSION_S", "TRUST_S"):
        monkeypatch.setattr(f"bci_assist.desktop.macos.session_monitor.{name}", 0.01)
    return Mac()


@pytest.mark.realtime
def test_the_permission_is_asked_for_once_and_followed_though_the_process_remembers_its_first_answer(mac):
    mac.trusted = False
    with closing(mac.backend.session_monitor()) as session_monitor:
        assert (
            session_monitor.session_state().input_blocked
            and "Privacy & Security > Accessibility" in session_monitor.session_state().notice
        )
        mac.trusted = True
        wait_for(
            lambda: not session_monitor.session_state().input_blocked and not session_monitor.session_state().notice
        )
        mac.trusted = False
        wait_for(lambda: session_monitor.session_state().input_blocked)
    assert mac.dialogs == ["Accessibility"]


@pytest.mark.realtime
@pytest.mark.parametrize("change", [{"CGSSessionScreenIsLocked": True}, {"kCGSSessionOnConsoleKey": False}])
def test_a_locked_or_switched_session_shuts_the_person_out_until_it_is_back(mac, change):
    with closing(mac.backend.session_monitor()) as session_monitor:
        assert session_monitor.session_state() == SessionState() and not mac.dialogs and mac.activities
        usual, mac.session = mac.session, mac.session | change
        wait_for(lambda: session_monitor.session_state()[:2] == (True, True))
        mac.session = usual
        wait_for(lambda: session_monitor.session_state() == SessionState())
    assert not mac.activities


def test_the_lesser_permissions_are_asked_for_and_remarked_on_but_stop_nothing(mac):
    mac.listening = mac.pictures = False
    with closing(mac.backend.session_monitor()) as session_monitor:
        assert (
            session_monitor.session_state()[:3] == (False, False, "")
            and len(session_monitor.session_state().limitations) == 2
        )
    assert mac.dialogs == ["Input Monitoring", "Screen Recording"]


def test_findings_give_remedies_and_open_no_dialog(mac):
    mac.trusted = mac.listening = mac.pictures = False
    mac.secure = True
    faults = {finding.name: finding.fatal for finding in mac.backend.findings(None) if finding.remedy}
    assert [*faults.values()] == [True, False, False, False] and not mac.dialogs


def test_without_a_desktop_it_says_so(mac):
    mac.session = None
    with pytest.raises(UserError, match="Log in"):
        mac.backend.require_session()


@pytest.mark.realtime
@pytest.mark.skipif(sys.platform == "win32", reason="Its fake for `say` is a shell script")
def test_speech_goes_down_a_pipe_as_plain_text_in_a_voice_of_its_language(mac, tmp_path, monkeypatch):
    (tmp_path / "say").write_text(SAY)
    (tmp_path / "say").chmod(0o700)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    (heard := tmp_path / "say.heard").touch()
    with closing(mac.backend.voice()) as voice:
        for text, language in (("-o x [[volm 0]]", "en"), ("Grüße", "de"), ("Merci", "fr")):
            voice.say(text, language)
        wait_for(lambda: heard.read_text().count("\n") == 3)
    assert heard.read_text("utf-8").splitlines() == ["-f - <-o x ((volm 0))>", "-v Anna -f - <Grüße>", "-f - <Merci>"]


@pytest.mark.skipif(sys.platform == "win32", reason="Its control channel has no path")
def test_a_deep_home_is_reached_without_proc(tmp_path, monkeypatch):
    monkeypatch.setenv("BCI_ASSIST_HOME", str(tmp_path / ("Application Support " * 6)))
    monkeypatch.setattr(address, "_DESCRIPTORS", tmp_path / "none")
    with control_server() as server, address.connect(5) as connection:
        connection.sendall(b'{"command": "status"}\n')
        assert wait_for(lambda: server.commands(0.1))


@pytest.mark.skipif(sys.platform != "darwin", reason="It needs a Mac")
def test_the_real_frameworks_have_every_name_that_is_used_and_the_models_numbers():
    real, model = load(), Mac().apple
    files = [*(ROOT / "src/bci_assist/desktop/macos").rglob("*.py"), ROOT / "src/bci_assist/overlay/platforms/cocoa.py"]
    source = "".join(file.read_text("utf-8") for file in files)
    for owner, name in re.findall(r"(cg|ax|kit|Quartz|AppKit)\.((?:k[A-Z]|CG|CF|AX|NS)\w+)", source):
        part = {"Quartz": "cg", "AppKit": "kit"}.get(owner, owner)
        value, modelled = getattr(getattr(real, part), name), getattr(getattr(model, part), name, None)
        assert value == modelled or not isinstance(modelled, int | str), name
    assert real.carbon.characters([49], 0, latin=True) == {49: " "}
    assert real.carbon.trusted_afresh() == real.ax.AXIsProcessTrusted()
