import pytest


@pytest.mark.parametrize("command", ["demo", "open", "start", "run", "doctor", "test"])
def test_whatever_can_call_for_help_gets_the_sound_players(command):
    from start import debian_packages

    assert {"alsa-utils", "pulseaudio-utils"} <= set(debian_packages(command))


@pytest.mark.parametrize("command", ["--version", "headset-off", "status"])
def test_a_command_with_no_window_needs_no_desktop_packages(command):
    from start import debian_packages

    assert not {"libegl1", "alsa-utils"} & set(debian_packages(command))
