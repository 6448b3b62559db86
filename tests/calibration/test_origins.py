"""Every calibration says where it came from, and a simulated one never passes for the person's own."""

import json
import shutil
from dataclasses import replace
from functools import cache

import pytest

from bci_assist.calibration.adoption import choose
from bci_assist.calibration.fitting import calibrate_profile
from bci_assist.calibration.origins import live_origin
from bci_assist.daemon.engine import Engine
from bci_assist.profiles.calibration import Calibration, GazeCalibration, Origin
from bci_assist.profiles.decoding import decoding_plan, unused_calibration_notice
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.recordings.edf.writer import write_edf
from bci_assist.simulation.behaviour.steering import look
from bci_assist.simulation.person.head import INFO, PEOPLE, Traits
from bci_assist.simulation.recorded import cued_recording
from bci_assist.simulation.virtual import FULL_HD, VirtualWorld
from bci_assist.values.eeg import StreamInfo
from bci_assist.values.stimulus import periodic_stimuli
from support.data import ROOT
from support.live import json_lines

LEDS = (13.0, 17.0, 21.0)
SIMULATED = replace(INFO, simulated=True)
AMPLIFIER, SIMULATION = Origin(kind="amplifier", names=("cyton",)), Origin(kind="simulation")


@cache
def session(traits=PEOPLE["strong"]):
    """It bears no mark, so it stands in for a real recording."""
    return cued_recording(traits, LEDS, repeats=3, gestures=9)


@cache
def fitted():
    return calibrate_profile(Profile(), [("sitting.edf", session())])


def calibration_from(origin, looks=(), blinks=()):
    """A good calibration with that origin, and any figures changed."""
    changed = {"looks": dict(looks), "blinks": dict(blinks)}
    return Calibration(
        **{
            name: part.model_copy(update={"origin": origin, "quality": part.quality | changed[name]})
            for name, part in fitted().parts.items()
        }
    )


def saved(path, recording, simulated=False):
    write_edf(path, replace(recording, info=replace(recording.info, simulated=simulated)))
    return path


def world_of(store, info, traits=PEOPLE["strong"]):
    world = VirtualWorld(store.load("Ann"), traits, store=store)
    world.engine = Engine(store.load("Ann"), info, FULL_HD, world.desktop, store)
    return world


@pytest.fixture
def store():
    store = ProfileStore()
    store.create("Ann")
    store.change("Ann", {"safety.flicker_consent": True, "source.spec": "cyton:COM3"})
    return store


@pytest.mark.slow
def test_each_part_names_its_own_files_and_keeps_them_through_export(cli, store, tmp_path):
    for name, kinds in (("looks", ("look", "rest")), ("blinks", ("blink", "hold"))):
        notes = tuple(note for note in session().annotations if note.kind in kinds)
        saved(tmp_path / f"{name}.edf", replace(session(), annotations=notes))
    output = cli("calibrate", "--profile", "Ann", "--from", tmp_path / "looks.edf", tmp_path / "blinks.edf")[1]
    assert "From the file looks.edf" in output
    cli("profile", "export", "Ann", tmp_path / "ann.json")
    cli("profile", "import", tmp_path / "ann.json", "--as", "Copy")
    shown = json.loads(cli("profile", "show", "Copy", "--json")[1])["calibration"]
    assert [shown[name]["origin"] for name in ("looks", "blinks")] == [
        {"kind": "files", "names": ["looks.edf"]},
        {"kind": "files", "names": ["blinks.edf"]},
    ]
    assert "looks from the file looks.edf; blinks from the file blinks.edf" in cli("profile", "history", "Copy")[1]


@pytest.mark.parametrize(
    ("spec", "name", "simulated", "words"),
    [
        ("cyton:COM3", "", False, "the amplifier cyton:COM3"),
        ("lsl", "Unicorn", False, "the amplifier Unicorn (lsl)"),
        ("file:/home/ann/a.edf,rate=250", "a.edf", False, "the file a.edf"),
        ("file:a.edf", "a.edf", True, "the simulated person, in the file a.edf"),
        ("file:\udcff\x1b.edf", "\udcff\x1b.edf", False, "the file   .edf"),
        ("simulated", "", True, "the simulated person"),
    ],
)
def test_the_origin_of_a_live_signal(spec, name, simulated, words):
    assert str(live_origin(spec, StreamInfo(256, ("Oz",), simulated, name))) == words


@pytest.mark.slow
def test_a_trial_leaves_nothing_that_passes_for_the_persons_own_and_a_weak_real_result_replaces_it(cli, store):
    settings = store.load("Ann").settings
    result = world_of(store, SIMULATED).calibrate("standard")
    ann = store.load("Ann")
    assert (result["saved"], result["simulated"]) == (True, True)
    assert result["summary"][0] == "No advice can be given from a simulation."
    assert {name: part.origin for name, part in ann.calibration.parts.items()} == dict.fromkeys(
        ("looks", "blinks", "sweep"), SIMULATION
    )
    assert set(ann.calibration.sweep.chosen) != set(settings.frequencies.values())
    assert ann.settings == settings

    trial = world_of(store, SIMULATED)
    trial.wait(6)
    trial.run(lambda person: look(person, "right", 4))
    assert trial.desktop.position.x > FULL_HD.screen.centre.x + 50
    assert "simulated" in trial.calibrate("check")["summary"][0]
    assert not (store.folder("Ann") / "checks.json").exists()

    assert cli("calibrate", "--profile", "Copy", "--from", *store.folder("Ann").glob("sittings/*/*.edf"))[0] == 0
    assert not store.load("Copy").calibration.real_parts.parts

    result = world_of(store, INFO, replace(PEOPLE["weak"], response_uv=0)).calibrate("quick")
    assert (result["saved"], result["held_back"], result["advice"]) == (True, False, "blink-only")
    real = store.load("Ann").calibration
    assert {str(part.origin) for part in real.parts.values()} == {"the amplifier cyton:COM3"}


@pytest.mark.slow
@pytest.mark.parametrize("origin", [AMPLIFIER, Origin()])
def test_a_simulation_replaces_no_other_calibration_however_poor(cli, store, tmp_path, origin):
    poor = Calibration(blinks=calibration_from(origin, blinks={"usable": False}).blinks)
    store.add_calibration("Ann", poor)
    result = world_of(store, SIMULATED).calibrate("blinks")
    assert (result["state"], result["saved"], result["held_back"]) == ("done", False, False)
    assert "not saved" in result["summary"][0]
    file = saved(tmp_path / "trial.edf", session(), simulated=True)
    for options in (["--accept"], ["--from", file, "--replace"]):
        code, _, errors = cli("calibrate", "--profile", "Ann", *options)
        assert (code, "never replaces" in errors) == (1, True)
    assert store.calibrations("Ann") == [poor]


@pytest.mark.slow
def test_going_back_or_damage_brings_no_simulation_in_place_of_a_real_calibration(store):
    store.add_calibration("Ann", calibration_from(SIMULATION))
    trial = store.history("Ann")[-1].number
    store.add_calibration("Ann", real := calibration_from(AMPLIFIER), {"frequencies.up": 13.0, "pointer.speed": 2})
    for number in (None, trial):
        assert "is simulated" in store.restore("Ann", number).notices[0]
        ann = store.load("Ann")
        assert (ann.calibration, ann.settings.frequencies["up"], ann.settings.pointer.speed) == (real, 13, 1)
    (store.folder("Ann") / "calibration-2.json").write_text("{")
    assert store.load_or_last_good("Ann").calibration == Calibration()


@pytest.mark.slow
def test_a_simulated_calibration_runs_on_simulated_signals_alone(cli, store, tmp_path, caplog):
    trial = saved(tmp_path / "trial.edf", session(), simulated=True)
    real = saved(tmp_path / "real.edf", session())
    uncalibrated = [cli(command, real, "--profile", "Ann") for command in ("decode", "evaluate")]
    assert "is simulated" in cli("calibrate", "--profile", "Ann", "--from", trial)[1]
    assert [cli(command, real, "--profile", "Ann") for command in ("decode", "evaluate")] == uncalibrated
    assert caplog.text.count("not used on this real signal") == 2

    assert {event.get("hz") for event in json_lines(cli("decode", trial, "--profile", "Ann")[1])} == {*LEDS, None}
    assert json.loads(cli("evaluate", trial, "--profile", "Ann", "--json")[1])["simulated"]
    ann = store.load("Ann")
    for info in (INFO, SIMULATED):
        plan = decoding_plan(ann, info, periodic_stimuli(LEDS))
        assert bool(plan.look_model) == bool(plan.blink_model) == info.simulated
        assert bool(unused_calibration_notice(ann, info)) != info.simulated
    for command in (["evaluate"], ["calibrate", "--from"]):
        assert "Leave one kind out" in cli(*command, trial, real, "--profile", "Ann")[2]


@pytest.mark.slow
def test_a_calibration_of_the_first_release_is_of_unknown_origin_and_gives_way(cli, home, tmp_path):
    shutil.copytree(ROOT / "tests/profiles/format-1", home)
    old = ProfileStore().load("Simulated").calibration
    assert old.origin_words == "looks and blinks from an unknown origin"
    weak = saved(tmp_path / "weak.edf", session(Traits(0.0)))  # on other electrodes, too
    code, output, _ = cli("calibrate", "--profile", "Simulated", "--from", weak)
    assert (code, "of unknown origin, so it is replaced" in output) == (0, True)
    assert ProfileStore().load("Simulated").calibration.origin_words == "looks and blinks from the file weak.edf"
    cli("profile", "restore", "Simulated")
    assert ProfileStore().load("Simulated").calibration == old


def test_blinks_that_work_are_kept_against_unclear_ones_whatever_their_origin():
    old = calibration_from(Origin())
    assert not choose(old, calibration_from(AMPLIFIER, blinks={"hold_recall_pct": 75})).held_back
    choice = choose(old, calibration_from(AMPLIFIER, blinks={"usable": False, "hold_recall_pct": 20}))
    assert (choice.held_back, choice.taken.blinks, choice.taken.looks.origin) == (True, old.blinks, AMPLIFIER)


@pytest.mark.parametrize(
    ("looks", "blinks", "expected"),
    [
        ({"drift_pct": 14}, {}, ["worse for the looks", "Drift at rest: 14 % now, against 1 %", "77.0 against 90.0"]),
        ({"hit_pct": 20, "usable": False}, {}, ["Looks detected: 20 % now, against 93 %", "Steering needs 35 %"]),
        ({}, {"short_as_hold_pct": 5}, ["worse for the blinks", "Blinks taken for held: 5 % now, against 0 %"]),
        ({"hit_pct": 84}, {}, []),
    ],
)
def test_a_worse_result_gives_the_figures_that_made_it_so(looks, blinks, expected):
    usual = {"hit_pct": 93, "wrong_pct": 2, "drift_pct": 1}, {"hold_recall_pct": 100, "short_as_hold_pct": 0}
    choice = choose(
        calibration_from(AMPLIFIER, *usual), calibration_from(AMPLIFIER, usual[0] | looks, usual[1] | blinks)
    )
    assert choice.held_back == bool(choice.sentences) == bool(expected)
    for words in expected:
        assert words in " ".join(choice.sentences)


def test_a_worse_gaze_gives_its_errors():
    def with_error(px):
        quality = {"usable": px < 250, "error_px": px, "centre_error_px": 300}
        model = {"lights": ["screen", 800, 800, [8.5, 9.5, 10.5, 11.5]]}
        gaze = GazeCalibration(origin=AMPLIFIER, made="", channels=("Oz",), rate_hz=256, quality=quality, model=model)
        return Calibration(gaze=gaze)

    assert "Mean error: 290 px now, against 120 px." in choose(with_error(120), with_error(290)).sentences


@pytest.mark.slow
def test_the_command_gives_the_figures_of_a_worse_result(cli, store, tmp_path):
    store.add_calibration("Ann", calibration_from(AMPLIFIER, {"hit_pct": 93}))
    output = cli("calibrate", "--profile", "Ann", "--from", saved(tmp_path / "weak.edf", session(Traits(0.0))))[1]
    assert "That is from the amplifier cyton" in output
    assert "% now, against 93 %" in output
    assert store.load("Ann").calibration.looks.origin == AMPLIFIER
