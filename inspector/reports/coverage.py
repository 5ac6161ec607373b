"""Appendix G of TPIC 2019, clause by clause: how many inspections measured it, had it entered, or left it out."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from design_core.model import Measurement, TrussReading
from inspector.records.models import InspectionRecord

How = Literal["measured", "by_hand", "not_checked"]
HOWS: tuple[How, ...] = ("measured", "by_hand", "not_checked")


class Clause(NamedTuple):
    number: str
    check: str
    """The name by which a result lists it as not checked."""
    on_face: Callable[[Measurement], object] = lambda line: False
    """Whether a line of one face speaks of it."""
    on_truss: Callable[[TrussReading], object] = lambda reading: False


def _observed(number: str, kind: str) -> Clause:
    def says(line: Measurement | TrussReading) -> bool:
        return any(seen.kind == kind for seen in line.observations)

    return Clause(number, kind, says, says)


def _of_plates(*fields: str) -> Callable[[Measurement], bool]:
    return lambda line: any(getattr(plate, name) is not None for plate in line.plates for name in fields)


_SLOTS, _SHIFT = _of_plates("slots"), _of_plates("dx", "dy")
APPENDIX_G = (
    *(_observed("G.3.1.1", kind) for kind in ("grade", "species", "size")),
    _observed("G.3.1.2", "splits"),
    Clause("G.3.2.1", "plate_size", _of_plates("width", "length")),
    *(_observed("G.3.2.1", kind) for kind in ("plate_gauge", "plate_maker")),
    Clause("G.4.1.2", "defects", lambda line: line.defects or line.sound_wood or line.counted_teeth or line.views),
    Clause("G.4.1.3", "replated", lambda line: "replated" in line.model_fields_set),
    Clause("G.4.1.4", "teeth", lambda line: line.counted_teeth or _SLOTS(line) or _SHIFT(line)),
    Clause("G.4.1.5", "flattening", lambda line: line.counted_teeth or _SLOTS(line)),
    Clause("G.4.1.6", "embedment", lambda line: line.embedment),
    Clause("G.4.2.2", "translation", _SHIFT),
    Clause("G.4.2.3", "rotation", _of_plates("rotation_deg")),
    Clause("G.4.2.3", "steel", _SHIFT),
    Clause("G.5.1", "gap", lambda line: line.gaps),
    Clause("G.5.2", "dimension", on_truss=lambda reading: reading.dimensions.model_dump(exclude_none=True)),
)


def coverage(records: Iterable[InspectionRecord]) -> dict[Clause, Counter[How]]:
    counts: dict[Clause, Counter[How]] = {clause: Counter() for clause in APPENDIX_G}
    for record in records:
        if record.result.standard.startswith("TPIC"):
            for clause in APPENDIX_G:
                counts[clause][how_checked(record, clause)] += 1
    return counts


def how_checked(record: InspectionRecord, clause: Clause) -> How:
    """What was left out anywhere on the truss is not checked. One entry by hand makes it by hand."""
    if clause.check in record.result.not_checked:
        return "not_checked"
    entries = (correction.line for face in record.faces for correction in face.corrections)
    if any(map(clause.on_face, entries)) or any(map(clause.on_truss, record.truss_readings)):
        return "by_hand"
    return "measured" if any(clause.on_face(face.camera) for face in record.faces if face.camera) else "not_checked"
