"""The truss as a whole: tape readings, hand findings, where the design came from, and the result."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from design_core.checking import unstated
from design_core.checking.drawn import Truss
from design_core.checking.ruleset import RuleSet, TrussSheet
from design_core.checking.sheet import exceeds, finding
from design_core.checking.workmanship import OBSERVATION_CHECKS, observation_clause, observation_params
from design_core.messages import msg
from design_core.model import InputError, JointResult, Observation, Reading, Result, Source, TrussReading, Unchecked
from design_core.model.result import Params, Severity, verdict_of
from design_core.wording import sentence

_BY_EYE = ("grade", "species", "size", "splits", "plate_gauge", "plate_maker")
_PLACES_NAMED = 6


def check_readings(
    truss: Truss, rules: RuleSet, reading: TrussReading, on_faces: list[Observation], sheet: TrussSheet
) -> None:
    _check_dimensions(truss, rules, reading, sheet)
    for seen in reading.observations:
        params = observation_params(seen)
        if seen.member:
            if seen.member not in truss.members:
                raise InputError(
                    msg("observations: {mark} has no member {member!r:.60}", mark=truss.design.mark, member=seen.member)
                )
            params |= {"member": seen.member, "role": truss.members[seen.member].role}
        if not seen.ok:
            check, clause = OBSERVATION_CHECKS[seen.kind], observation_clause(rules, seen.kind)
            members = [seen.member] if seen.member else []
            sheet.findings.append(finding(check, "fail", clause, f"found_{seen.kind}", params, members=members))
    entered = {seen.kind for seen in [*reading.observations, *on_faces]}
    missing: list[str] = [kind for kind in _BY_EYE if kind not in entered]
    for name in [*missing, *(["moisture"] if reading.moisture_percent is None else [])]:
        sheet.unchecked.append((name, "not_read", ""))
        if name in truss.policy.required_readings:
            settle = Reading(kind="moisture") if name == "moisture" else Reading(kind="observation", name=name)
            check = OBSERVATION_CHECKS.get(name, name)
            sheet.findings.append(finding(check, "hold", "policy", "reading_required", {"name": name}, settle=settle))
    if truss.design.plies > 1 and "ply_nailing" not in entered:
        sheet.unchecked.append(("ply_nailing", "not_read", ""))
    blocks = [member.id for member in truss.design.members if member.role == "block"]
    if "block" not in entered:
        sheet.unchecked += [("block", "not_read", name) for name in blocks]


def note_drying(readings: Sequence[TrussReading], sheet: TrussSheet) -> None:
    read = [one.moisture_percent for one in readings if one.moisture_percent is not None]
    if read and exceeds(max(read), max(read[-1], unstated.MOISTURE_PERCENT)):
        params: Params = {"value": max(read), "later": read[-1]}
        sheet.findings.append(finding("moisture", "note", "design", "moisture_dried", params))


def _check_dimensions(truss: Truss, rules: RuleSet, reading: TrussReading, sheet: TrussSheet) -> None:
    drawn = truss.design.dimensions.model_dump(exclude_none=True)
    taped = reading.dimensions.model_dump(exclude_none=True)
    if not taped:
        sheet.unchecked.append(("dimension", "not_read", ""))
    for name in drawn:
        if name not in taped:
            if taped:
                sheet.unchecked.append((name, "not_read", ""))
            if "dimension" in truss.policy.required_readings:
                settle = Reading(kind="dimension", name=name)
                sheet.findings.append(
                    finding("dimension", "hold", "policy", "reading_required", {"name": name}, settle=settle)
                )
    for name, length in taped.items():
        limit = rules.dimension_limit(truss, name, drawn[name]) if name in drawn else None
        code = "dimension"
        if limit is None:
            sheet.unchecked.append((name, "no_limit" if name in drawn else "dimension_not_drawn", ""))
            code, limit = "dimension_unstated", unstated.LENGTH if name == "length" else unstated.OTHER_DIMENSION
        if name not in drawn and (ways := _by_the_outlines(truss, name)):
            code, drawn[name] = "dimension_outlined", min(ways, key=lambda way: abs(way - length))
        if name in drawn and exceeds(off := abs(length - drawn[name]), limit):
            severity: Severity = "fail" if code == "dimension" else "hold"
            params: Params = {"name": name, "taped": length, "drawn": drawn[name], "value": off, "limit": limit}
            working = msg(
                "|{length_mm:g} - {drawn_mm:g}| = {off_mm:.2f} mm against {limit_mm:g} mm",
                length_mm=length,
                drawn_mm=drawn[name],
                off_mm=off,
                limit_mm=limit,
            )
            sheet.findings.append(
                finding("dimension", severity, rules.clauses.dimension, code, params, unit="mm", working=working)
            )


def _by_the_outlines(truss: Truss, name: str) -> list[float]:
    """A length or height that the drawing does not state, in each way that a tape might be laid on its members."""
    members = truss.design.members
    everything = np.concatenate([member.outline for member in members])
    parts = ([m for m in members if m.role == "bottom_chord"], [m for m in members if m.role != "top_chord"], members)
    bodies = [np.concatenate([member.outline for member in some]) for some in parts if some]
    if name == "length":
        return [float(np.ptp(body[:, 0])) for body in bodies]
    return [float(everything[:, 1].max() - body[:, 1].min()) for body in bodies] if name == "height" else []


def check_moisture_elsewhere(truss: Truss, sheet: TrussSheet, *, designed_wet: bool = False) -> None:
    """For a standard that leaves moisture to another."""
    if truss.moisture_percent is not None:
        sheet.unchecked.append(("moisture", "other_standard", ""))
        if exceeds(truss.moisture_percent, unstated.MOISTURE_PERCENT) and not designed_wet:
            params: Params = {"value": truss.moisture_percent, "limit": unstated.MOISTURE_PERCENT}
            sheet.findings.append(finding("moisture", "hold", "design", "moisture_unstated", params, unit="%"))


def _note_seal(truss: Truss, rules: RuleSet, sheet: TrussSheet, joints: list[JointResult]) -> None:
    if not (seal := truss.design.sealed):
        return
    code, params = "sealed", Params(rules=seal.rules)
    if any(member.bound for joint in joints for member in joint.members):
        share = rules.sealed_share(truss)
        code = "sealed_swept" if share else "sealed_factor" if seal.quality_factor else "sealed_no_factor"
        params["share"] = share or seal.quality_factor or 1.0
    sheet.findings.append(finding("provenance", "note", "design", code, params))
    if seal.placement_tolerance:
        params = {"value": seal.placement_tolerance}
        sheet.findings.append(finding("provenance", "note", "design", "signed_tolerance", params, unit="mm"))


def _note_patterns(truss: Truss, sheet: TrussSheet, joints: list[JointResult]) -> None:
    """Says which pattern was counted, for each plate type whose own is not known."""
    told = set()
    for drawn in (truss.joints[joint.id] for joint in joints):
        for plate, (pattern, origin) in zip(drawn.joint.plates, drawn.patterns_and_origins, strict=True):
            if origin != "design" and plate.type not in told:
                told.add(plate.type)
                params: Params = {"type": plate.type, "density": 25.4**2 / pattern.area_per_tooth}
                sheet.findings.append(finding("pattern", "note", "design", f"pattern_{origin}", params))


def conclude(truss: Truss, rules: RuleSet, sheet: TrussSheet, joints: list[JointResult], skipped: list[str]) -> Result:
    design = truss.design
    if isinstance(design.source, Source) and design.source.designed_to not in (None, design.standard):
        params: Params = {"designed_to": design.source.designed_to or "", "standard": design.standard}
        sheet.findings.append(finding("provenance", "note", "design", "designed_elsewhere", params))
    if design.forces_from == "analysis":
        sheet.findings.append(finding("provenance", "note", "design", "forces_from_analysis", {}))
    _note_seal(truss, rules, sheet, joints)
    _note_patterns(truss, sheet, joints)
    sheet.unchecked += [("joint", "joint_not_critical", name) for name in skipped]
    why = list_unchecked(sheet.unchecked)
    used = {plate.type for joint in design.joints for plate in joint.plates}
    illustrative = any(design.plate_type(name).is_illustrative for name in used)
    return Result(
        verdict=verdict_of([*sheet.findings, *(found for joint in joints for found in joint.findings)]),
        not_checked=sorted({one.check for one in why}),
        findings=sheet.findings,
        joints=joints,
        standard=rules.name,
        tolerance=rules.tolerance(truss),
        not_checked_why=why,
        joints_skipped=skipped,
        illustrative=illustrative or any(m.strength and m.strength.illustrative for m in design.members),
    )


def list_unchecked(entries: list[tuple[str, str, str]]) -> list[Unchecked]:
    places: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for check, code, place in entries:
        places[check, code][place] = None
    listed = []
    for (check, code), found in sorted(places.items()):
        where = [place for place in found if place]
        params: Params = {"name": check}
        if where:
            params["places"] = ", ".join(where[:_PLACES_NAMED]) + (", …" if len(where) > _PLACES_NAMED else "")
        listed.append(Unchecked(check=check, code=code, params=params, where=where, message=sentence(code, params)))
    return listed
