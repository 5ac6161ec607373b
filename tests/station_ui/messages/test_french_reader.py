"""What someone who reads French, or inches, meets in the browser and on paper."""

from datetime import date, timedelta
from typing import get_args

import pytest

from design_core import check_truss
from design_core.analysis import analyse
from design_core.messages import msg
from design_core.model import Design, Measurement, Policy, TrussReading
from design_core.wording import word
from inspector.reports.pdf.audit_report import audit_report
from inspector.reports.pdf.truss_report import truss_report
from inspector.reports.yields import Period
from inspector.upkeep.setting_changes import change_policy
from inspector.webhook.tables import OutboxRow, with_wording
from station_ui.shell.words import RETAKES
from tests.design_core.analysis.trusses import truss
from tests.design_core.test_messages import plain
from tests.office_log import NOON, log_truss, pdf_text, reader
from tests.station_ui.bench import Bench, words
from vision.retake import RetakeCode

MIRRORED = msg(
    "This is the mirror image of {joint} {face}: its {other_face} face, or its twin at the other end. "
    "Photograph {joint} from the {face}.",
    joint="J1",
    face=word("front"),
    other_face=word("back"),
)


def prefer(client, language="fr", units="mm"):
    client.patch("/api/v1/session", json={"language": language, "units": units})
    return client


def retake(reason, code):
    line = Measurement(joint="J1", face="front", status="retake", reason=reason, reason_code=code)
    return Measurement.model_validate_json(line.model_dump_json(exclude_unset=True))


def test_a_retake_keeps_the_cameras_particulars():
    french = reader("fr").words

    assert french.retake(retake(MIRRORED, "wrong_face")).endswith("Photographiez J1 par l'avant.")
    assert french.retake(retake("Some later wording.", "dark")).startswith("La photo est trop sombre.")


def test_a_retake_that_was_stored_as_english_alone_is_found_whole_or_by_its_code():
    french, blurred = reader("fr").words, "The photo is blurred. Hold still, tap the plate to focus, and retake."
    assert "touchez le connecteur" in french.retake(retake(blurred, "blurred"))
    assert french.retake(retake(f"{MIRRORED} ", "wrong_face")) == french.t(RETAKES["wrong_face"])
    assert set(get_args(RetakeCode)) - set(RETAKES) == {"unclear"}


def test_a_dimension_that_was_not_checked_is_named():
    assert reader("fr").words.check("left_heel") == "Talon gauche"


def test_why_a_verdict_was_not_delivered_is_kept_with_its_values():
    stored = with_wording(msg("the receiver answered {status}", status=503))
    assert reader("fr").words.message(OutboxRow(last_error=stored).failure) == "le destinataire a répondu 503"
    assert OutboxRow(last_error="the receiver answered 503").failure == "the receiver answered 503"


def test_the_api_manual(nobody):
    page = nobody.get("/docs?language=fr").text
    assert "Lister les inspections" in page
    assert not any(english in page for english in ("List inspections", "in the query"))


def test_a_finding_that_quotes_the_camera_is_wholly_french(design):
    findings = check_truss(design, [retake(MIRRORED, "wrong_face")]).joints[0].findings
    said = reader("fr").words.finding(next(finding for finding in findings if finding.code == "retake"))
    assert "son jumeau" in said
    assert "mirror" not in said


@pytest.mark.parametrize("typed", ["2 × 4 mm", "J3: is missing", "Pass", "1.25 D + 1.5 L"])
def test_a_typed_note_is_never_restated(typed):
    assert reader("fr", "in").words.note(typed) == typed


def test_only_the_analysis_own_load_cases_are_translated():
    design = Design.model_validate_json(
        analyse(truss("fink", 8000, top_dead_kpa=0.3, snow_kpa=1.5)).design.model_dump_json()
    )
    names = ["1.25 D + 1.5 S(drifted left)", "1.25D+1.5S", "left cantilever", None]
    named = [reader("fr").words.load_case(name, design) for name in names]
    assert named == ["1,25 D + 1,5 S(accumulée à gauche)", "1.25D+1.5S", "left cantilever", ""]


def test_a_file_that_is_no_photo_is_refused_in_french(inspector, station_plant):
    response = Bench(prefer(inspector), station_plant, "J1").shoot(data=b"not a photo")
    assert "(ce n'est pas une image JPEG" in words(response)


def test_a_design_file_is_refused_in_french(engineer):
    response = prefer(engineer).post("/engineer/designs", files={"file": ("plate 1.uds", b"PK\x03\x04cut")})
    assert "plate 1.uds : l'archive est tronquée ou endommagée" in words(response)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("size=hunter2", "Champ « taille » : doit être un nombre entier"),
        ("size=9999", "Champ « taille » : doit être au plus 500"),
        ("since=hunter2", "Champ « date de début » : doit être une date de la forme AAAA-MM-JJ"),
        ("since=2025-02-31", "Champ « date de début » : doit être une date"),
        ("verdict=hunter2", "Champ « verdict » : doit être 'pass', 'fail' ou 'hold'"),
        ("job=" + "hunter2" * 50, "Champ « projet » : ne peut pas dépasser 200 caractères"),
    ],
)
def test_a_field_error_names_its_cause_and_not_the_value(manager, query, said):
    response = prefer(manager).get(f"/manager/log?{query}", headers={"HX-Request": "true"})
    assert (response.status_code, "hunter2" in response.text) == (422, False)
    assert said in plain(response.text)


def test_a_validators_own_refusal_is_in_french(manager):
    response = prefer(manager).post("/manager/settings", data={"time_zone": "Mars/Base", "quota": "3"})
    assert "Fuseau horaire : n'est pas un fuseau horaire" in words(response)


def test_a_missing_field_is_named(engineer):
    assert "Champ « fichier » : valeur obligatoire" in words(prefer(engineer).post("/engineer/designs"))


def test_a_refusal_is_in_inches_on_a_page_and_in_millimetres_in_the_api(inspector, station_plant):
    bench = Bench(prefer(inspector, "en", "in"), station_plant, "J1")
    page = bench.post("finish", dimension__length="-2")
    assert '(found -2")' in words(page)
    line = {
        "joint": "J1",
        "status": "measured",
        "face": "front",
        "gaps": [{"members": ["TC1", "BC1"], "width": 1, "mean": 2}],
    }
    answer = inspector.post(f"/api/v1{bench.path}/corrections", json=line)
    assert "a mean of 2 is more than the widest, 1" in answer.json()["detail"]


def test_the_truss_report_gives_workings_and_notes_in_the_readers_language_and_units(plant):
    note = TrussReading(notes=[msg("The repair of {joint} replaced {listed}.", joint="J3", listed="TC1"), "2 × 4 mm"])
    record = log_truss(plant, "A1", "fail", readings=[{"by": "Inspector 1", "line": note, "at": NOON}])
    printed = pdf_text(truss_report(plant, record.id, reader("fr", "in")))
    expected = ("contre 0,85 × 58 requises", '" le long du connecteur dessiné', "a remplacé TC1.", "2 × 4 mm")
    assert [part for part in expected if part not in printed] == []
    assert not any(part in printed for part in ("against", "teeth", "required"))


def test_the_audit_report_names_a_policy_change_in_french(plant):
    change_policy(plant, Policy(rotation="fail", required_readings=["moisture"], limits={"gap": 1.5}), "Manager 1")
    period = Period(since=date.today() - timedelta(2), until=date.today() + timedelta(2))
    printed = pdf_text(audit_report(plant, period, reader("fr"), "Manager 1"))
    assert all(part in printed for part in ("Humidité", "Jeu entre membrures (mm) — 1,5", "Inspections abandonnées"))
    assert "accept_larger_plates" not in printed
