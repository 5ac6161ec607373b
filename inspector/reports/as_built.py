"""The joints as built: a row for each member on each face, for an auditor or the engineer's file."""

from collections.abc import Iterator

from design_core import merge_measurements
from design_core.model import FACES, Design, Measurement
from inspector.plant import Plant
from inspector.records import InspectionRecord
from inspector.reports.exports import Naming
from inspector.reports.labels import Labels
from inspector.reports.log import LogFilter, log_rows
from inspector.reports.reader import Reader
from inspector.reports.spreadsheets import Cell, Sheet


def member_sheet(plant: Plant, wanted: LogFilter, reader: Reader) -> Sheet:
    """Opens every record, so it is far slower than the other sheets."""
    t, naming, labels = reader.t, Naming(plant, reader), Labels(reader)

    def rows() -> Iterator[list[Cell]]:
        for row in log_rows(plant, wanted):
            record, named = plant.inspection(row.id), naming.cells(row)
            standing = labels.standing(row.standing)
            for cells in _members(record, plant.revision(record.design_hash).design, labels):
                yield [*named, *cells, labels.yes_no(row.is_first), labels.yes_no(row.simulated), standing]

    place = [t("Standard"), t("Joint"), t("Verdict"), t("Face"), t("Member"), t("Source")]
    plate = [f"dx ({labels.unit})", f"dy ({labels.unit})", f"{t('Rotation')} (°)"]
    gaps = [t("Gap between members ({unit})", unit=labels.unit), t("Gap under the plate ({unit})", unit=labels.unit)]
    teeth = [t("Effective teeth"), t("Teeth needed"), t("Grip JSI"), t("Metal JSI"), t("Upper bound")]
    headers = [*naming.headers, *place, *plate, *gaps, *teeth, t("First inspection"), t("Simulated"), t("Standing")]
    return Sheet(t("Members"), headers, rows())


def _members(record: InspectionRecord, design: Design, labels: Labels) -> Iterator[list[Cell]]:
    t, words = labels.reader.t, labels.reader.words
    merged = {(line.joint, line.face): line for line in merge_measurements(design, record.lines)}
    for joint in record.result.joints:
        results = {member.id: member for member in joint.members}
        for face in FACES:
            line = merged.get((joint.id, face)) or Measurement(joint=joint.id, face=face)
            entry = record.face(joint.id, face)
            sources = {t("Camera"): entry and entry.seen, t("By hand"): entry and entry.corrections}
            source = ", ".join(name for name, used in sources.items() if used) or t("Not measured")
            for member in (each.id for each in design.joint(joint.id).members):
                gaps = [gap.width for gap in line.gaps if member in gap.members and not gap.hidden]
                teeth: list[Cell] = [None] * 5
                if found := results.get(member):
                    figures = (found.effective_teeth.get(face), found.required_teeth, found.jsi, found.metal_jsi)
                    teeth = [*(None if n is None else round(n, 3) for n in figures), labels.yes_no(found.bound)]
                yield [
                    *(record.result.standard, joint.id, words.verdict(joint.verdict), words.face(face), member, source),
                    *_pose(line, labels),
                    *map(labels.in_unit, (max(gaps, default=None), line.embedment.get(member))),
                    *teeth,
                ]


def _pose(line: Measurement, labels: Labels) -> list[Cell]:
    """Of a joint's plates, that which is furthest from its place."""
    plates = [plate for plate in line.plates if plate.present]
    if not plates:
        return [None] * 3
    plate = max(plates, key=lambda plate: (plate.dx or 0) ** 2 + (plate.dy or 0) ** 2)
    turn = None if plate.rotation_deg is None else round(plate.rotation_deg, 2)
    return [labels.in_unit(plate.dx), labels.in_unit(plate.dy), turn]
