import json
import os
import shutil
import subprocess
import sys

import pytest
from PIL import Image

from design_core.model import Policy
from inspector.cli.dispatch import COMMANDS
from tests.inspector.trusses import heel, heel_revision, log_heels, write_lines
from tests.sample_lines import DESIGN_FILE, SAMPLES, sample_lines


@pytest.fixture
def heel_design(tmp_path):
    path = tmp_path / "heel.json"
    path.write_text(heel_revision().design.model_dump_json())
    return path


@pytest.fixture
def photos(tmp_path):
    folder = tmp_path / "Été [1]"
    folder.mkdir()
    for face in ("front", "back"):
        shutil.copyfile(SAMPLES / "fink-good" / f"J1_{face}.jpg", folder / f"J1_{face}.jpg")
    return folder


@pytest.mark.parametrize("name", [name for commands in COMMANDS.values() for name in commands])
def test_every_command_has_its_help(run, name):
    outcome = run(name, "--help")
    assert outcome.code == 0 and "Usage" in outcome.out


@pytest.mark.parametrize(
    "arguments", [(), ("inspekt",), ("check",), ("log", "--limit", "0"), ("verify", "--head", "7")]
)
def test_a_usage_error_exits_2(run, arguments):
    assert run(*arguments).code == 2


@pytest.mark.parametrize(
    ("lines", "code", "verdict"),
    [
        (sample_lines(), 0, "pass"),
        (sample_lines("fink-faulty"), 1, "fail"),
        (sample_lines()[1:], 3, "hold"),
        ((), 3, "hold"),
    ],
    ids=["sound", "faulty", "a face short", "nothing"],
)
def test_check_exits_by_verdict_and_logs_nothing(run, tmp_path, home, lines, code, verdict):
    outcome = run("check", DESIGN_FILE, write_lines(tmp_path / "m", lines), "--json")
    assert (outcome.code, [result["verdict"] for result in outcome.json]) == (code, [verdict])
    assert not home.exists()


def test_a_reject_is_printed_with_reasons_remedies_and_what_was_not_checked(run, tmp_path):
    lines = write_lines(tmp_path / "m", sample_lines("fink-faulty"))
    printed = run("check", DESIGN_FILE, lines).out
    for expected in (
        "G.4.1.4",
        "G.5.1",
        "What to do",
        "Not checked",
        "illustrative",
        "FAIL under TPIC 2019, at J1, J3",
    ):
        assert expected in printed
    assert "Working" not in printed and "Working" in run("check", DESIGN_FILE, lines, "--working").out


def test_check_follows_the_plants_policy(run, plant, tmp_path):
    plant.folder.save_policy(Policy(translation="fail"))
    (result,) = run("check", DESIGN_FILE, write_lines(tmp_path / "m", sample_lines("fink-faulty")), "--json").json
    assert "J2" in [joint["id"] for joint in result["joints"] if joint["verdict"] == "fail"]


@pytest.mark.parametrize(("command", "unwanted"), [("check", {"sqlalchemy", "cv2"}), ("measure", {"sqlalchemy"})])
def test_timed_commands_import_no_database(command, unwanted, tmp_path, heel_design, photos):
    source = photos / "J1_front.jpg" if command == "measure" else write_lines(tmp_path / "m", [])
    script = "import sys; from inspector.cli import run; print(run(sys.argv[1:]), *sys.modules, file=sys.stderr)"
    arguments = [sys.executable, "-c", script, command, heel_design, source, "--json"]
    done = subprocess.run(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)  # Wine holds stdout open
    code, *modules = done.stderr.decode().splitlines()[-1].split()
    assert code in ("0", "3") and not (unwanted | {"fastapi", "reportlab", "Pynite"}) & set(modules)


def test_what_measure_prints_is_what_check_reads(run, heel_design, photos, tmp_path, home):
    measured = run("measure", heel_design, photos / "J1_back.jpg", photos / "J1_front.jpg", "--json")
    assert (measured.code, [line["face"] for line in measured.json]) == (0, ["front", "back"])
    (tmp_path / "m").write_text(measured.out)
    (result,) = run("check", heel_design, tmp_path / "m", "--json").json
    counts = {member["id"]: member["effective_teeth"]["front"] for member in result["joints"][0]["members"]}
    assert (result["verdict"], counts) == ("pass", measured.json[0]["effective_teeth"])
    assert not home.exists()


def test_measure_draws_overlays_and_asks_for_a_retake(run, heel_design, photos, tmp_path):
    Image.new("RGB", (1600, 1200)).save(photos / "J1_back.jpg")
    outcome = run("measure", heel_design, photos, "--overlays", tmp_path / "drawn")
    assert outcome.code == 3 and "RETAKE" in outcome.out and "J1 back: " in outcome.out
    with Image.open(tmp_path / "drawn" / "J1_front_overlay.jpg") as drawn, Image.open(photos / "J1_front.jpg") as taken:
        assert sorted(drawn.size) == sorted(taken.size)
    assert run("measure", heel_design, photos, "--overlays", photos).code == 2


def test_inspect_logs_the_photos_and_the_hand_readings(run, plant, heel_design, photos, tmp_path):
    (photos / "notes.txt").write_text("passed over")
    feeler = {"joint": "J1", "face": "back", "gaps": [{"members": ["TC1", "BC1"], "width": 4}]}
    readings = write_lines(tmp_path / "r", [feeler, {"dimensions": {"length": 7321}}])
    first = run("inspect", heel_design, photos, "--serial", "A-1", "--json")
    second = run("inspect", heel_design, photos, "--serial", "A-1", "--readings", readings, "--operator", "Inspector 2")
    assert (first.code, first.json[0]["verdict"], first.json[0]["id"]) == (0, "pass", 1)
    assert second.code == 1 and "Logged as record 2, after record 1" in second.out
    assert [(line["serial"], line["verdict"]) for line in run("log", "--json").json] == [
        ("A-1", "fail"),
        ("A-1", "pass"),
    ]
    back = plant.inspection(2).face("J1", "back")
    assert plant.evidence.get(back.photos[0].sha256) == (photos / "J1_back.jpg").read_bytes()
    assert (back.camera.gaps[0].width < 2, back.corrections[0].by) == (True, "Inspector 2")
    assert "2 photos, 2 hand lines by Inspector 2" in run("show", "A-1").out
    assert run("show", "A-1", "--record", 1, "--json").json[0]["joints"] == first.json[0]["joints"]
    assert [run(*command).code for command in (["verify"], ["replay", "A-1"], ["show", "A-2"])] == [0, 0, 2]


def cut_off(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])


SPOILT = {
    "J1_back.jpg": lambda photos, design: cut_off(photos / "J1_back.jpg"),
    "J1_front.jpg": lambda photos, design: (photos / "J1_front.jpg").write_text("not an image"),
    "no joint 'J9'": lambda photos, design: (photos / "J1_back.jpg").rename(photos / "J9_back.jpg"),
    "no such file": lambda photos, design: design.unlink(),
    "heel.json": lambda photos, design: cut_off(design),
    "members[BC1].depth": lambda photos, design: design.write_text(design.read_text().replace('"depth":', '"depth":-')),
    "holds no photos": lambda photos, design: [path.unlink() for path in photos.iterdir()],
    "Été [1]: no such": lambda photos, design: shutil.rmtree(photos),
}


@pytest.mark.parametrize("says", SPOILT)
def test_bad_input_gets_one_line_and_nothing_is_logged(run, plant, heel_design, photos, says):
    SPOILT[says](photos, heel_design)
    outcome = run("inspect", heel_design, photos, "--serial", "A", "--json")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert says.replace("[BC1]", f"[{heel_revision().design.members[0].id}]") in outcome.err
    assert (plant.head().id, list(plant.evidence)) == (0, [])


def test_a_count_refused_after_the_measuring_leaves_no_photo_behind(run, plant, heel_design, photos, tmp_path):
    (photos / "J1_back.jpg").unlink()
    readings = write_lines(tmp_path / "r", [{"joint": "J1", "face": "front", "counted_teeth": {"BC1": 760}}])
    outcome = run("inspect", heel_design, photos, "--serial", "A", "--readings", readings)
    assert (outcome.code, plant.head().id, list(plant.evidence)) == (2, 0, []) and "760" in outcome.err


def test_a_blank_serial_is_refused_before_anything_is_made(run, heel_design, photos, home):
    outcome = run("inspect", heel_design, photos, "--serial", " ")
    assert (outcome.code, outcome.err, home.exists()) == (2, "error: the serial must not be blank\n", False)


def test_peoples_text_stays_text(run, plant):
    serial = "[red]:smile:[/x]"
    plant.log_inspection(heel(plant, serial, note="\x1b[2Jcleared"))
    listed, shown = run("log").out, run("show", serial).out
    assert serial in listed and serial in shown and "cleared" in shown and "\x1b" not in shown


def test_the_table_is_limited_and_the_json_is_whole(run, plant, monkeypatch):
    monkeypatch.setattr("inspector.cli.log._PAGE", 2)
    log_heels(plant, 5)
    assert [line["id"] for line in run("log", "--json").json] == [5, 4, 3, 2, 1]
    assert [line["id"] for line in run("log", "--json", "--serial", "S2").json] == [2]
    table = run("log", "--limit", 3).out
    assert "S3" in table and "S2" not in table and "newest 3" in table


def test_a_fault_of_the_program_exits_4(run, monkeypatch, tmp_path):
    monkeypatch.setattr("inspector.cli.check.check_truss", lambda *_: 1 / 0)
    outcome = run("check", DESIGN_FILE, write_lines(tmp_path / "m", []), "--json")
    assert (outcome.code, outcome.out) == (4, "") and "fault of the program" in outcome.err


def test_a_console_in_a_legacy_code_page_still_gets_the_verdict(plant):
    plant.log_inspection(heel(plant, "桁-1"))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-m", "inspector", "log"], capture_output=True, env=environment)
    assert done.returncode == 0 and b"PASS" in done.stdout


def test_a_low_disk_is_a_warning_while_there_is_still_room(run, home):
    home.mkdir()
    (home / "station.toml").write_text("disk_warning_gb = 1e9")
    outcome = run("status", "--json")
    (health,) = outcome.json
    assert (outcome.code, health["ok"], health["disk_low"]) == (0, True, True) and "filling up" in health["warnings"][0]
    (home / "policy.toml").write_text("joints = 3")
    assert run("status").code == 4


@pytest.mark.long
def test_the_demo_measures_both_samples_and_leaves_the_users_log_alone(run, home, monkeypatch):
    monkeypatch.setenv("TRUSS_INSPECTOR_DATABASE_URL", f"sqlite:///{home}/real.sqlite3")
    outcome = run("demo", "--no-serve", "--json")
    sound, faulty = outcome.json
    joints = {joint["id"]: joint for joint in faulty["joints"]}
    assert (outcome.code, sound["verdict"], faulty["verdict"], home.exists()) == (0, "pass", "fail", False)
    assert {name: joint["verdict"] for name, joint in joints.items() if joint["verdict"] != "pass"} == {
        "J1": "fail",
        "J3": "fail",
    }
    found = {(name, f["check"], f["severity"]) for name, joint in joints.items() for f in joint["findings"]}
    assert {("J1", "teeth", "fail"), ("J3", "gap", "fail"), ("J2", "translation", "note")} <= found, json.dumps(faulty)
