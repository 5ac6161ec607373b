"""Every change says what changed and who changed it, and the audit pack says how each clause was checked."""

import csv
import io
import zipfile

import pytest
from openpyxl import load_workbook

from design_core import check_truss
from design_core.model import Policy, TrussReading
from inspector import accounts
from inspector.plant import Plant
from inspector.records.models import HandReading
from inspector.storage import utc_now
from tests.office_log import checked, log_truss, pdf_text
from tests.sample_lines import sample_revision
from tests.station_ui.harness import client_for


def pack_of(manager):
    return zipfile.ZipFile(io.BytesIO(manager.get("/api/v1/reports/audit.zip").content))


def table(pack, name):
    return list(csv.DictReader(io.StringIO(pack.read(name).decode("utf-8-sig"))))


def trail(manager):
    rows = table(pack_of(manager), "signed-records.csv")
    return [(row["Signed by"], row["Decision"], row["Subject"], row["Reason"]) for row in rows]


def test_stations_people_and_tokens_leave_a_trail_with_no_secret_in_it(plant, manager):
    manager.put("/api/v1/settings/calendar", json={"stations": [{"name": "P"}]})
    manager.put("/api/v1/settings/calendar", json={"stations": [{"name": "P", "quota": 9}]})
    user = manager.post("/api/v1/users", json={"name": "Inspector 2", "role": "inspector", "secret": "86420975"}).json()
    manager.patch(f"/api/v1/users/{user['id']}", json={"role": "engineer", "secret": "a long password"})
    issued = manager.post("/api/v1/tokens", json={"name": "Line", "role": "inspector"}).json()
    manager.delete(f"/api/v1/tokens/{issued['account']['id']}")
    manager.patch("/api/v1/session", json={"units": "in"})
    found = trail(manager)
    assert {by for by, *_ in found} == {"Manager 1"}
    assert [(what, detail.partition("\n")[0]) for _, what, _, detail in found[1:]] == [
        ("Settings changed", "Station “P” — the plant's quota, every shift → quota 9, every shift"),
        ("Person added", "Role — Inspector"),
        ("Person changed", "Role — Inspector → Engineer"),
        ("Token issued", "Role — Inspector"),
        ("Token revoked", "May sign in — yes → no"),
    ]
    bodies = str([record.body for record in plant.records()])
    assert not any(secret in bodies for secret in ("86420975", "a long password", issued["token"], "argon"))
    assert "Token revoked" in manager.get("/manager/log/trail").text


def test_an_edit_of_the_policy_file_is_one_record_when_it_is_next_read(plant, manager):
    file = plant.home / "policy.toml"
    file.write_text(file.read_text() + "# a remark changes nothing\n")
    assert (plant.policy(), plant.records()) == (Policy(), [])
    file.write_text(file.read_text().replace('rotation = "note"', 'rotation = "fail"'))
    assert plant.policy() == plant.policy() == Policy(rotation="fail")
    change = "Turned too far — Note it, and pass → Fail the joint"
    assert trail(manager) == [("Unsigned edit of policy.toml", "Settings changed", "Policy", change)]


def test_so_is_an_edit_of_the_stations_name(plant, manager):
    for name in ("Press 1", "Press 1", "Line A", "Line A"):
        (plant.home / "station.toml").write_text(f'station = "{name}"\n')
        with Plant.open(plant.home) as started_again:
            started_again.policy()
    [renamed] = plant.records()
    assert trail(manager)[0] == ("Unsigned edit of station.toml", "Settings changed", "Station", "Press 1 → Line A")
    assert renamed.station == "Line A"


def test_the_webhooks_changes_name_its_host_and_neither_its_path_nor_its_secret(plant, manager):
    secret = manager.put("/api/v1/settings/webhook", json={"url": "http://127.0.0.1:9/key-123"}).json()["secret"]
    for _ in range(2):
        manager.delete("/api/v1/settings/webhook")
    changes = ("– → 127.0.0.1", "127.0.0.1 → –")
    assert trail(manager) == [("Manager 1", "Settings changed", "Webhook address", change) for change in changes]
    assert not any(hidden in str(plant.records()) for hidden in (secret, "key-123"))


def test_a_token_named_like_an_engineer_signs_as_a_machine(app, plant, manager):
    record = log_truss(plant, "A", "peak_mended", at=utc_now())
    token = manager.post("/api/v1/tokens", json={"name": "Engineer l", "role": "engineer"}).json()["token"]
    machine = client_for(app, None, headers={"Authorization": f"Bearer {token}"})
    accept = {"joint": "J1", "decision": "accept", "reason": "Fine"}
    machine.post(f"/api/v1/records/{record.id}/dispositions", json=accept).raise_for_status()
    shown = "Machine “Engineer l” (token issued by Manager 1)"
    assert trail(manager)[-1][:2] == (shown, "Accept as is")
    assert "(token issued by" in pdf_text(manager.get(f"/api/v1/records/{record.id}/report.pdf").content)


@pytest.mark.parametrize("ending", [{"active": False}, {"role": "engineer"}])
def test_a_persons_tokens_are_offered_for_revoking_when_the_role_ends(plant, manager, ending):
    new = accounts.NewAccount(name="Manager 2", role="manager", secret="a long password")
    other = accounts.add_account(plant.database, new)
    accounts.issue_token(plant.database, "Line", "engineer", accounts.Author(other.name, "Office"))
    offer = "Manager 2 is no longer a manager, and the token that they issued for Line still works."
    assert offer not in manager.get("/users").text
    manager.patch(f"/api/v1/users/{other.id}", json=ending).raise_for_status()
    assert offer in manager.get("/users").text


def test_the_audit_pack_names_the_plant_the_policy_each_clause_and_each_member(plant, manager):
    manager.put("/api/v1/settings/calendar", json={"plant": "North Shore"})
    manager.put("/api/v1/settings/policy", json={"rotation": "fail"})
    faces, tape = list(checked("pass")[0]), TrussReading(dimensions=sample_revision().design.dimensions)
    place = next(n for n, face in enumerate(faces) if (face.joint, face.face) == ("J1", "front"))
    camera = faces[place].camera
    turned = camera.model_copy(update={"plates": [camera.plates[0].model_copy(update={"rotation_deg": 6.5})]})
    faces[place] = faces[place].model_copy(update={"camera": turned})
    result = check_truss(sample_revision().design, [face.camera for face in faces], [tape])
    readings = [HandReading(line=tape, by="Inspector 1", at=utc_now())]
    log_truss(plant, "TURNED", at=utc_now(), faces=faces, result=result, readings=readings)
    log_truss(plant, "PLAIN", at=utc_now())
    assert [(row["serial"], row["deviations"]) for row in manager.get("/api/v1/log?deviation=true").json()["rows"]] == [
        ("TURNED", "J1")
    ]

    pack = pack_of(manager)
    text = " ".join(pdf_text(pack.read("audit-report.pdf"), "-layout").split())
    for expected in (
        "Audit report · North Shore",
        "Last changed: Manager 1",
        "Turned too far Fail the joint",
        "G.4.2.2 Plate position 2 0 0",
        "G.5.2 Dimensions 0 1 1",
        "G.3.1.1 Lumber grade 0 0 2",
    ):
        assert expected in text
    rows = table(pack, "members.csv")
    assert len(rows) == 2 * 2 * sum(len(joint.members) for joint in sample_revision().design.joints)
    assert load_workbook(io.BytesIO(pack.read("members.xlsx"))).active.max_row == len(rows) + 1
    member = next(each for each in result.joints[0].members if each.id == rows[0]["Member"])
    figures = [float(rows[0][name]) for name in ("dx (mm)", "Rotation (°)", "Effective teeth", "Grip JSI")]
    assert figures == pytest.approx([camera.plates[0].dx, 6.5, member.effective_teeth["front"], member.jsi], abs=0.01)
