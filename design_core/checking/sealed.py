"""What a sealed drawing vouches for: a bound on each member's required teeth, and the steel within its tolerance."""

from dataclasses import dataclass

import numpy as np
import shapely

from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import EQUAL, Check, Sheet, Working, row, stress_index
from design_core.checking.teeth import PlatedFace
from design_core.checking.tolerance import swept, within
from design_core.geometry.plates import Floats
from design_core.geometry.poses import Poses, compass
from design_core.messages import N_, msg
from design_core.model import Face, Reading, Tolerance

SCATTER_MM, SCATTER_DEG, CAMERA_DOUBT_MM = 1.5, 1.0, 0.6
"""An ordinary press's standard deviations, and the radius of a good photo's interval."""
_PRESSINGS = 200
_SIGNED_STEPS = 4


@dataclass(frozen=True)
class Bound:
    teeth: float
    """For one face."""
    as_drawn: float
    working: str


@dataclass(frozen=True)
class AtRisk:
    """A member that an ordinary press would sometimes leave short of its bound."""

    joint: str
    member: str
    bound: float
    as_drawn: float
    share_held: float
    """Of the trusses pressed, from 0 to 1."""


def stands_in(drawn: DrawnJoint, part: Part) -> bool:
    """For a member whose teeth cannot be worked out from forces."""
    return drawn.design.sealed is not None and drawn.stated_teeth(part) is None


def bounds(drawn: DrawnJoint, rules: RuleSet) -> dict[str, Bound]:
    if "bounds" not in drawn.kept:
        drawn.kept["bounds"] = _bounds(drawn, rules)
    found: dict[str, Bound] = drawn.kept["bounds"]
    return found


def _bounds(drawn: DrawnJoint, rules: RuleSet) -> dict[str, Bound]:
    seal, truss, tooth_rules = drawn.design.sealed, drawn.truss, rules.tooth_rules(drawn)
    assert seal
    tolerance, turn, share = rules.tolerance(truss), rules.swept_rotation_deg(truss), rules.sealed_share(truss)
    if share is None:
        # That designer made no sweep, so none may lower the bound.
        share, area = seal.quality_factor or 1.0, N_("{share:g} of the {teeth:.4g} in the plated area as drawn")
        poses = [Poses(plate, np.zeros((1, 2)), np.zeros(1)) for plate in drawn.joint.plates]
    else:
        area = N_("{share:g} of the {teeth:.4g} in the least plated area in the sweep")
        poses = [swept(drawn, plate, tolerance, turn) for plate in drawn.joint.plates]
    face = PlatedFace.trial(drawn, tooth_rules, poses)
    plates = [shapely.polygons(one.corners) for one in poses]
    signed = None
    if seal.placement_tolerance:
        # Teeth come and go a row at a time, so the tolerance's corners alone would miss the least count.
        as_signed = tolerance.model_copy(update={"translation": seal.placement_tolerance})
        signed = _anywhere_within(drawn, rules, as_signed, 0.0, _SIGNED_STEPS)
    found = {}
    for part in drawn.loaded_parts:
        wood, as_drawn = face.wood[part.id].clear_of_distances(), float(face.count(part.id)[0])
        areas = np.array([shapely.area(shapely.intersection(plate, wood)) for plate in plates])
        by_area = float((areas.T / [pattern.area_per_tooth for pattern in drawn.patterns]).sum(axis=1).min())
        choices = [(share * by_area, msg(area, share=share, teeth=by_area)), (as_drawn, msg("the count as drawn"))]
        if signed:
            choices.append((float(signed.count(part.id).min()), msg("the least count within the signed tolerance")))
        teeth, working = min(choices, key=lambda choice: choice[0])
        found[part.id] = Bound(teeth, as_drawn, working)
    return found


def vouched_tolerance(drawn: DrawnJoint, rules: RuleSet) -> Tolerance:
    """The standard's, or the wider one that an engineer has signed."""
    tolerance, seal = rules.tolerance(drawn.truss), drawn.design.sealed
    if seal and (seal.placement_tolerance or 0) > tolerance.translation:
        return tolerance.model_copy(update={"translation": seal.placement_tolerance})
    return tolerance


def _anywhere_within(drawn: DrawnJoint, rules: RuleSet, tolerance: Tolerance, turn: float, steps: int) -> PlatedFace:
    poses = [within(plate, tolerance, turn, steps) for plate in drawn.joint.plates]
    return PlatedFace.trial(drawn, rules.tooth_rules(drawn), poses)


def check_bound(sheet: Sheet, rules: RuleSet, part: Part, clause: str, scale: float = 1.0) -> None:
    """The true need may be lower, so a shortfall is a hold that asks for the drawing's own figure."""
    bound, figures = bounds(sheet.drawn, rules)[part.id], sheet.of(part)
    required, share = bound.teeth * scale, rules.one_face_share
    source = msg("a bound of {required:.4g}: {working}", required=required, working=bound.working)
    if scale != 1:
        source = msg("{source}, × {scale:.3g}", source=source, scale=scale)
    figures.required_teeth, figures.bound = np.array([required]), True
    if sheet.stage == "drawing":
        figures.jsi = stress_index(figures.required_teeth, bound.as_drawn)
        return
    ask = Reading(kind="engineer", name="required_teeth", joint=sheet.drawn.id, members=[part.id])

    def check(name: Face | None, count: Floats, limit: float, how: str) -> Check:
        def explain(k: int) -> Working:
            faces = [face for key, face in sheet.faces.by_name.items() if name in (None, key)]
            losses = [face.losses(part.id) for face in faces]
            params = {cause: sum(lost.get(cause, 0) for lost in losses) for one in losses for cause in one}
            return Working(msg(how, count=row(count, k), share=share, source=source), params=dict(params))

        return Check("teeth", "sealed_bound", clause, part, count, limit, explain, True, "teeth", name, "hold", ask=ask)

    counts = sheet.faces.teeth(part.id)
    if sheet.faces.complete and share < 1:
        mean = sheet.faces.total(lambda face: face.count(part.id)) / 2
        sheet.checks.append(check(None, mean, required, N_("{count:.4g} on average against {source}")))
        figures.jsi = stress_index(required, mean)
    elif sheet.faces.complete:
        figures.jsi = stress_index(required, sheet.faces.least(lambda face: face.count(part.id)))
    how = N_("{count:.4g} against {share:g} × {source}") if share < 1 else N_("{count:.4g} against {source}")
    sheet.checks += [check(name, count, share * required, how) for name, count in counts.items()]


def keeps_its_steel(drawn: DrawnJoint, rules: RuleSet, face: PlatedFace) -> tuple[bool, bool]:
    """Whether each interface has no less steel than it may have within the tolerance: surely, and possibly."""
    owners = [number for number, interface in enumerate(drawn.interfaces) for _ in interface.segments]
    by_interface = np.equal.outer(owners, range(len(drawn.interfaces))).astype(float)
    allowed = _anywhere_within(drawn, rules, vouched_tolerance(drawn, rules), rules.swept_rotation_deg(drawn.truss), 1)
    least = (allowed.metal.sum(axis=2) @ by_interface).min(axis=0)
    kept = (face.metal.sum(axis=2) @ by_interface >= least - EQUAL).all(axis=1)
    return bool(kept.all()), bool(kept.any())


def at_risk(drawn: DrawnJoint, rules: RuleSet, members: list[str]) -> list[AtRisk]:
    """Presses the joint many times with one seeded scatter, and judges each pair of faces as `check_bound` does."""
    chance, doubt = np.random.default_rng(0), compass(8) * CAMERA_DOUBT_MM
    poses = []
    for plate in drawn.joint.plates:
        shifts = chance.normal(0, SCATTER_MM, (2 * _PRESSINGS, 1, 2)) + doubt
        turns = chance.normal(0, SCATTER_DEG, 2 * _PRESSINGS).repeat(len(doubt))
        poses.append(Poses(plate, shifts.reshape(-1, 2), turns))
    face, found = PlatedFace.trial(drawn, rules.tooth_rules(drawn), poses), []
    for name in members:
        bound, teeth = bounds(drawn, rules)[name], face.count(name).reshape(2, _PRESSINGS, -1).min(axis=2)
        short = np.minimum(teeth.mean(axis=0), teeth.min(axis=0) / rules.one_face_share) < bound.teeth - EQUAL
        found.append(AtRisk(drawn.id, name, bound.teeth, bound.as_drawn, float(short.mean())))
    return found
