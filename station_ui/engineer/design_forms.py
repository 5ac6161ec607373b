"""The design pages' forms, from what was typed in the reader's units to the models."""

from collections.abc import Mapping
from typing import Any

from fastapi import UploadFile

from design_core import STANDARDS
from design_core.layouts import Layout
from design_core.messages import msg
from design_core.model import Design, InputError, parse_model
from inspector.designs.importers import MAX_FILE_BYTES
from inspector.designs.sealing import LEAST_FACTOR, Seal
from inspector.engineering.answering import MOST_TOLERANCE, Answer
from inspector.engineering.design_work import Amendment, NewTruss
from station_ui.engineer.fields import LENGTH, NUMBER, PITCH, SPAN, Figure, Row, range_of, read_choice, read_name
from station_ui.engineer.load_forms import Choice, LoadsForm
from station_ui.shell import N_, Visit

LONGEST_REASON = 4000
QUALITY_FACTOR = Figure("quality_factor", N_("Quality factor"), NUMBER, LEAST_FACTOR, 1, optional=True)
TOLERANCE = Figure("placement_tolerance", N_("Placement tolerance"), LENGTH, 1, MOST_TOLERANCE, optional=True)
TEETH = Figure("teeth", N_("Teeth needed on one face"), NUMBER, 1, 10_000, optional=True)
LUMBER = {
    "89": "38 × 89 mm (2×4)",
    "64": "38 × 64 mm (2×3)",
    "140": "38 × 140 mm (2×6)",
    "184": "38 × 184 mm (2×8)",
    "235": "38 × 235 mm (2×10)",
}
HOLD_DOWN = [
    Choice(
        "type",
        N_("Type"),
        {
            "": N_("None"),
            "1": N_("1: one angle"),
            "2": N_("2: two angles"),
            "3": N_("3: cleat and overstrap"),
            "4": N_("4: as 3, double truss"),
            "5": N_("5: two cleats and overstrap"),
        },
    ),
    Choice("timber_group", N_("Timber group"), {name: name for name in ("JD4", "J1")}),
    Choice("bolt", N_("Bolt"), {name: name for name in ("M12", "M16", "M12 HS", "M16 HS")}),
]


class NewTrussForm:
    span = Figure("span", N_("Span"), SPAN, *range_of(Layout, "span"))
    pitch = Figure("pitch", N_("Pitch"), PITCH, *range_of(Layout, "pitch"))
    depth = Figure("depth", N_("Depth"), LENGTH, *range_of(Layout, "depth"))
    overhang = Figure("overhang", N_("Overhang"), LENGTH, 50, range_of(Layout, "overhang")[1], or_zero=True)
    shape = Choice(
        "shape",
        N_("Shape"),
        {
            "fink": "Fink",
            "king_post": N_("King post"),
            "queen": N_("Queen post"),
            "howe": "Howe",
            "mono": N_("Monopitch"),
            "parallel": N_("Parallel chord"),
        },
    )
    lumber = (
        Choice("top_chord", N_("Top chord"), LUMBER),
        Choice("bottom_chord", N_("Bottom chord"), LUMBER),
        Choice("web", N_("Webs"), LUMBER),
    )
    names = (("job", N_("Job")), ("mark", N_("Mark")), ("species", N_("Species")), ("grade", N_("Lumber grade")))

    def __init__(self, visit: Visit) -> None:
        self.visit, self.loads = visit, LoadsForm(None, visit)
        stocked = {name: name for name, kind in visit.plant.folder.plate_library().items() if kind.sizes}
        self.plate_type = Choice("plate_type", N_("Plate type"), stocked)

    def shown(self) -> dict[str, str]:
        usual = {"mark": "T01", "shape": "fink", "overhang": "0", "species": "S-P-F", "grade": "No.2"}
        return usual | {choice.name: "89" for choice in self.lumber} | self.loads.shown()

    def read(self, typed: Mapping[str, str]) -> NewTruss:
        visit, typed = self.visit, self.shown() | dict(typed)
        layout: dict[str, Any] = {name: read_name(typed.get(name, ""), visit.t(label)) for name, label in self.names}
        layout |= {choice.name: _chosen(choice, typed, visit) for choice in (self.shape, *self.lumber)}
        for figure in (self.span, self.depth if layout["shape"] == "parallel" else self.pitch, self.overhang):
            layout[figure.name] = figure.read(typed, visit)
        loads, plate_type = self.loads.read(typed), _chosen(self.plate_type, typed, visit)
        layout["spacing"] = loads.spacing
        return parse_model(NewTruss, {"layout": layout, "loading": loads.loading, "plate_type": plate_type})


def contents(file: UploadFile) -> tuple[bytes, str]:
    """One byte past the limit is enough for the importers to refuse it."""
    name = (file.filename or "").replace("\\", "/").rpartition("/")[2][-200:]
    return file.file.read(MAX_FILE_BYTES + 1), name or "upload"


def read_seal(visit: Visit, is_sealed: bool, drawing_number: str, pdf: UploadFile | None) -> Seal | None:
    number = read_name(drawing_number.strip(), visit.t("Drawing number"), optional=True)
    data = contents(pdf)[0] if pdf and pdf.filename else None
    if not is_sealed and (number or data is not None):
        raise InputError(msg("A drawing's number or PDF goes with a seal. Tick the box, or leave them out."))
    return Seal(visit.account.name, number or None, data) if is_sealed else None


def read_details(typed: Mapping[str, str], visit: Visit) -> Amendment:
    return Amendment(
        job=read_name(typed.get("job", ""), visit.t("Job")),
        mark=read_name(typed.get("mark", ""), visit.t("Mark")),
        standard=read_choice(typed.get("standard", ""), visit.t("Standard"), {name: name for name in STANDARDS}),
    )


def read_hold_down(typed: Mapping[str, str], test_loads: list[float] | None, design: Design, visit: Visit) -> Amendment:
    """A plant's own test loads and a hole's place belong to one detail, and go when the detail changes."""
    joint = design.joint(typed.get("joint", ""))
    if not _chosen(HOLD_DOWN[0], typed, visit):
        return Amendment(hold_downs={joint.id: None})
    detail: dict[str, Any] = {"type": typed["type"], "through_plate": "through_plate" in typed}
    detail |= {each.name: read_name(typed.get(each.name, ""), visit.t(each.label)) for each in HOLD_DOWN[1:]}
    if test_loads is not None:
        detail["test_loads"] = test_loads
    amendment = parse_model(Amendment, {"hold_downs": {joint.id: detail}})
    before, after = joint.hold_down, amendment.hold_downs[joint.id]
    same = before and after and before.model_dump(include=set(detail)) == after.model_dump(include=set(detail))
    return Amendment() if same else amendment


def member_row(design: Design, joint_id: str, member_id: str) -> Row:
    """By place, since a name may hold any character."""
    joint = design.joint(joint_id)
    place = design.joints.index(joint), [member.id for member in joint.members].index(member_id)
    return Row("member.{}.{}".format(*place), f"{joint_id} {member_id}")


def read_answer(typed: Mapping[str, str], design: Design, visit: Visit) -> Answer:
    """Only what differs from the design is part of it."""
    figures: dict[str, dict[str, float]] = {}
    for joint in design.joints:
        for member in joint.members:
            teeth = TEETH.read_if_given(typed, visit, member.required_teeth, member_row(design, joint.id, member.id))
            if teeth is not None and teeth != member.required_teeth:
                figures.setdefault(joint.id, {})[member.id] = teeth
    terms = {figure.name: figure.read_if_given(typed, visit) for figure in (TOLERANCE, QUALITY_FACTOR)}
    return parse_model(Answer, {"required_teeth": figures, "reason": read_reason(typed, visit), **terms})


def read_reason(typed: Mapping[str, str], visit: Visit) -> str:
    if len(reason := typed.get("reason", "")) > LONGEST_REASON:
        raise InputError(msg("{field} takes up to {n} characters.", field=visit.t("Reason"), n=LONGEST_REASON))
    return reason


def _chosen(choice: Choice, typed: Mapping[str, str], visit: Visit) -> str:
    return read_choice(typed.get(choice.name, ""), visit.t(choice.label), choice.options)
