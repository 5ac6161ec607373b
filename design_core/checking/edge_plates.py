"""Plates on the lumber's top and bottom edges. They hold no teeth to count, so each is confirmed as drawn or not."""

from collections.abc import Sequence

from design_core.checking.drawn import Truss
from design_core.checking.pressed import SAME_SIZE
from design_core.checking.ruleset import RuleSet, TrussSheet
from design_core.checking.sheet import exceeds, finding
from design_core.checking.unstated import EMBEDMENT
from design_core.checking.workmanship import OBSERVATION_CHECKS, observation_clause, observation_params
from design_core.messages import fault_in, msg
from design_core.model import FACES, Design, EdgePlate, Face, InputError, Measurement, PressedPlate, Reading
from design_core.model.result import Params, Severity
from design_core.wording import face_of


def edge_plate_names(design: Design) -> dict[str, EdgePlate]:
    """What a line calls each. One with no id of its own, or with a joint's, is `edge-1` and so on."""
    plates, joints = enumerate(design.edge_plates, 1), {joint.id for joint in design.joints}
    return {plate.id if plate.id and plate.id not in joints else f"edge-{n}": plate for n, plate in plates}


def check_edge_plates(truss: Truss, rules: RuleSet, lines: Sequence[Measurement], sheet: TrussSheet) -> None:
    for name, plate in edge_plate_names(truss.design).items():
        for face in FACES:
            own = [line for line in lines if (line.joint, line.face) == (name, face)]
            if any(line.status == "measured" for line in own):
                _check_edge(truss, rules, plate, (name, face), own, sheet)
                continue
            sheet.unchecked.append(("edge_plate", "not_read", f"{name} {face}"))
            if own:
                params: Params = {"joint": name, "drawn_width": plate.width, "drawn_length": plate.length}
                settle = Reading(kind="observation", name="edge_plate", joint=name, face=face)
                sheet.findings.append(
                    finding("evidence", "hold", rules.clauses.plate, "confirm_edge_plate", params, face, settle=settle)
                )


def _check_edge(
    truss: Truss, rules: RuleSet, drawn: EdgePlate, where: tuple[str, Face], lines: list[Measurement], sheet: TrussSheet
) -> None:
    def find(check: str, severity: Severity, code: str, params: Params, clause: str = rules.clauses.plate) -> None:
        sizes: Params = {"joint": where[0], "drawn_width": drawn.width, "drawn_length": drawn.length}
        sheet.findings.append(finding(check, severity, clause, code, sizes | params, where[1]))

    if any(len(line.plates) > 1 for line in lines):
        raise InputError(fault_in(face_of(*where), msg("plates: an edge has one plate")))
    given = {k: v for line in lines for p in line.plates for k, v in p if k in p.model_fields_set and v is not None}
    found, tolerance = PressedPlate(**given), rules.tolerance(truss)
    width, length = found.width or drawn.width, found.length or drawn.length
    over = [width - drawn.width, length - drawn.length]
    if not found.present:
        find("plate", "fail", "plate_missing", {})
    elif found.type and found.type.strip().lower() != drawn.type.strip().lower():
        find("plate", "fail", "plate_type", {"found": found.type, "drawn": drawn.type})
    elif exceeds(max(map(abs, over)), SAME_SIZE):
        larger = truss.policy.accept_larger_plates and not exceeds(-min(over), SAME_SIZE)
        params: Params = {"width": width, "length": length}
        find("plate", "note" if larger else "fail", "plate_larger" if larger else "plate_size", params)
    off = max(abs(found.dx or 0), abs(found.dy or 0)) + (found.u_position or 0)
    if exceeds(off, tolerance.translation):
        params = {"value": off, "limit": tolerance.translation}
        find("translation", "hold", "translation_unchecked", params, tolerance.clause)
    turn = abs(found.rotation_deg or 0) + (found.u_rotation_deg or 0)
    if exceeds(turn, most := rules.unchecked_rotation_deg(truss) or 5.0):
        find("rotation", "hold", "rotation_unchecked", {"value": turn, "limit": most}, tolerance.clause)
    lifts = (gap + line.u_embedment.get(member, 0) for line in lines for member, gap in line.embedment.items())
    lifted = any(not exceeds(EMBEDMENT, lift) for lift in lifts)
    spoilt = any(slot.flattened or slot.raised for slot in found.slots or ())
    gapped = any(exceeds(gap.widest, 1.6) for line in lines for gap in line.gaps)
    if lifted or spoilt or gapped or any(line.defects or line.replated or line.counted_teeth for line in lines):
        find("teeth", "hold", "edge_plate_damaged", {}, rules.clauses.evidence)
    for seen in {(seen.kind, seen.member): seen for line in lines for seen in line.observations}.values():
        if not seen.ok:
            clause = observation_clause(rules, seen.kind)
            find(OBSERVATION_CHECKS[seen.kind], "fail", f"found_{seen.kind}", observation_params(seen), clause)
