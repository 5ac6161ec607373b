"""Designs, from upload to approval, as JSON."""

from typing import Annotated

from fastapi import APIRouter, Form, Path, Query, Response, UploadFile
from pydantic import BaseModel

from design_core.checking.sealed import AtRisk
from inspector.designs.importers import TableKind, design_json, table_template
from inspector.engineering import design_work
from inspector.engineering.answering import Answer, Answered, at_risk, sign_answer
from inspector.engineering.approvals import approve_revision, withdraw_revision
from inspector.engineering.design_work import Added, Amendment, Bench, Loads, NewTruss, Upload
from inspector.engineering.dispositions import Prose
from inspector.engineering.review import Review, review
from inspector.engineering.shelf import Shelf, ShelfState, ShelvedDesign, browse, shelved
from inspector.reports.log_files import FileKind
from station_ui.engineer.design_forms import contents, read_seal
from station_ui.engineer.joint_api import PageNumber, Password
from station_ui.engineer.signing import require_password
from station_ui.manager.downloads import download, gives
from station_ui.shell import Engineer, ManagerOrEngineer, NotFound

router = APIRouter(prefix="/designs", tags=["Designs"])

Digest = Annotated[str, Path(pattern="^[0-9a-f]{64}$", description="The revision's hash.")]
Search = Annotated[str, Query(max_length=200, description="Part of a job or a mark.")]
Job = Annotated[str, Form(max_length=200, description="Replaces the job that the file names.")]


class Reason(BaseModel):
    reason: Prose = ""


class AnswerToSign(Answer):
    password: Password = ""


@router.get("")
def list_designs(
    visit: ManagerOrEngineer, state: ShelfState = "approved", search: Search = "", page: PageNumber = 1
) -> Shelf:
    return browse(visit.plant, state, search.strip(), page)


@router.post("", status_code=201)
def upload_designs(
    visit: Engineer,
    file: UploadFile,
    job: Job = "",
    sealed: Annotated[bool, Form(description="States, in the caller's name, that an engineer sealed it.")] = False,
    drawing_number: Annotated[str, Form(max_length=200)] = "",
    drawing_pdf: UploadFile | None = None,
    splices_on_edges: Annotated[bool, Form(description="A .tre's floor splices are on the lumber's edges.")] = False,
    analyse: Annotated[bool, Form(description="Work out forces from the file's own loads.")] = False,
) -> Added:
    """Each truss of a UDS archive, a MiTek .tre file or a design's JSON becomes a draft."""
    upload = Upload(job.strip(), read_seal(visit, sealed, drawing_number, drawing_pdf), splices_on_edges, analyse)
    return design_work.import_file(visit.plant, *contents(file), visit.account.name, upload)


@router.post("/new", status_code=201)
def draw_design(visit: Engineer, new: NewTruss) -> Added:
    """Draws and analyses a common truss, and picks its plates."""
    return design_work.draw_truss(visit.plant, new, visit.account.name)


@router.get("/{digest}")
def read_revision(visit: ManagerOrEngineer, digest: Digest) -> ShelvedDesign:
    return shelved(visit.plant, digest)


@router.get("/{digest}/review")
def review_design(visit: ManagerOrEngineer, digest: Digest) -> Review:
    """The design with its check, what it lacks for a verdict, its analysis and its hold-downs."""
    return review(visit.plant, digest, in_full=True)


@router.get("/{digest}/design.json", **gives("json"))
def design_file(visit: ManagerOrEngineer, digest: Digest) -> Response:
    design = visit.plant.revision(shelved(visit.plant, digest).hash).design
    return download(design_json(design).encode(), f"{design.mark}.json")


@router.get("/{digest}/drawing.pdf", **gives("pdf"))
def sealed_drawing(visit: ManagerOrEngineer, digest: Digest) -> Response:
    design = visit.plant.revision(digest).design
    kept = design.sealed.drawing_pdf_sha256 if design.sealed else None
    if kept is None or not (path := visit.plant.folder.drawing_path(kept)).is_file():
        raise NotFound()
    return download(path.read_bytes(), f"{design.mark}.pdf")


@router.get("/{digest}/template.{kind}", **gives("csv", "xlsx"))
def blank_tables(visit: Engineer, digest: Digest, kind: FileKind, table: TableKind | None = None) -> Response:
    """A workbook of all the tables, or the one `table`. A CSV file holds one: the forces unless told."""
    design = visit.plant.revision(shelved(visit.plant, digest).hash).design
    table = table or ("forces" if kind == "csv" else None)
    blank = table_template(design, table, xlsx=kind == "xlsx", imperial=visit.fmt.unit == "in")
    return download(blank, f"{design.mark}-{table or 'tables'}.{kind}")


@router.post("/{digest}/tables", status_code=201)
def upload_table(visit: Engineer, digest: Digest, file: UploadFile) -> Added:
    """A new draft with the forces, teeth, plate values, lumber or bearings of a CSV or XLSX file."""
    return Bench(visit.plant, digest, visit.account.name).add_table(*contents(file))


@router.post("/{digest}/analysis", status_code=201)
def analyse_design(visit: Engineer, digest: Digest, loads: Loads) -> Added:
    """A new draft with forces computed from these specified loads."""
    return Bench(visit.plant, digest, visit.account.name).add_loads(loads)


@router.post("/{digest}/amendments", status_code=201)
def amend_design(visit: Engineer, digest: Digest, amendment: Amendment) -> Added:
    """A new draft with another job, mark, standard or hold-down."""
    return Bench(visit.plant, digest, visit.account.name).amend(amendment)


@router.post("/{digest}/plates", status_code=201)
def plate_again(visit: Engineer, digest: Digest) -> Added:
    """A new draft of a truss that was drawn here, with the smallest stock plates for its present loads."""
    return Bench(visit.plant, digest, visit.account.name).plate_again()


@router.get("/{digest}/at-risk")
def members_at_risk(visit: ManagerOrEngineer, digest: Digest) -> list[AtRisk]:
    """The members of a sealed design that an ordinary press's scatter would hold on the bound."""
    return at_risk(visit.plant, digest)


@router.post("/{digest}/answers", status_code=201)
def answer_the_bound(visit: Engineer, digest: Digest, answer: AnswerToSign) -> Answered:
    """Revises a sealed design in place, and judges again the trusses that wait on it."""
    require_password(visit, answer.password)
    return sign_answer(visit.plant, digest, answer, visit.account.name)


@router.post("/{digest}/approval")
def approve(visit: Engineer, digest: Digest, given: Reason) -> ShelvedDesign:
    """Puts the revision on the stations' list. One that has `concerns` in its review needs a reason."""
    return approve_revision(visit.plant, digest, visit.account.name, given.reason)


@router.post("/{digest}/withdrawal")
def withdraw(visit: Engineer, digest: Digest, given: Reason) -> ShelvedDesign:
    """Takes the revision off the stations' list, or discards a draft."""
    return withdraw_revision(visit.plant, digest, visit.account.name, given.reason)
