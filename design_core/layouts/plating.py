"""The smallest stock plate that passes the design check at a joint."""

from collections.abc import Iterator
from itertools import groupby, product
from math import hypot

import numpy as np
import shapely
from shapely import Polygon

from design_core.geometry.plates import Floats, axes
from design_core.layouts.joints import GRAZED_AREA
from design_core.messages import msg
from design_core.model.base import InputError, Point
from design_core.model.design import Design, DrawnPlate, Joint, Member
from design_core.model.materials import PlateType
from design_core.verdicts import check_drawn_joint
from design_core.wording import sentence

STEP = 12.7
REACH = 6
"""Centres are tried on a half-inch grid, this many steps each way from the joint."""
TRIES = 4
"""For each size and direction, the best places by covered area get the full check."""
LEAST_BITE = 1000.0
"""mm² that a member without force still needs, for ranking places."""


def smallest_plate(design: Design, joint: Joint, site: Point, type_name: str) -> DrawnPlate:
    plate_type = design.plate_type(type_name)
    search = _Search(design, joint, site, plate_type)
    failure = msg("no stock size fits inside the truss and reaches every member")
    by_area = groupby(sorted(plate_type.sizes, key=lambda s: (round(s[0] * s[1]), s[1])), lambda s: round(s[0] * s[1]))
    for _, sizes in by_area:
        places = [place for size in sizes for place in search.places(*size)]
        for _, width, length, centre, angle in sorted(places, reverse=True):
            plate = DrawnPlate(type=type_name, width=width, length=length, centre=centre, angle_deg=angle)
            result = check_drawn_joint(design, joint.model_copy(update={"plates": [plate]}))
            if result.verdict == "pass":
                return plate
            failure = next(
                sentence(finding.code, finding.params) for finding in result.findings if finding.severity != "note"
            )
    raise InputError(
        msg(
            "no stock {type_name} plate passes at {joint}; use deeper lumber or more plies. {failure}",
            type_name=type_name,
            joint=joint.id,
            failure=failure,
        )
    )


class _Search:
    def __init__(self, design: Design, joint: Joint, site: Point, plate_type: PlateType) -> None:
        members = [design.member(entry.id) for entry in joint.members]
        self.site = site
        self.wood = [Polygon(member.outline) for member in members]
        self.others = shapely.union_all([Polygon(m.outline) for m in design.members if m not in members])
        whole = shapely.union_all(
            [Polygon(member.outline).buffer(0.1, join_style="mitre") for member in design.members]
        )
        self.truss = Polygon(whole.exterior)
        shapely.prepare(self.truss)
        self.angles = _directions(joint, members)
        self.needs = np.array(
            [
                _least_area(design, joint, entry.forces or {}, member, plate_type)
                for entry, member in zip(joint.members, members, strict=True)
            ]
        )

    def places(self, width: float, length: float) -> Iterator[tuple[float, float, float, Point, float]]:
        """The most promising centres in each direction, each after its score."""
        steps = np.array(list(product(np.arange(-REACH, REACH + 1) * STEP, repeat=2)))
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (length / 2, width / 2)
        for angle in self.angles:
            centres = self._flush(steps @ axes(angle) + self.site, corners @ axes(angle))
            plates = shapely.polygons(centres[:, None] + corners @ axes(angle))
            inside = shapely.contains(self.truss, plates)
            centres, plates = centres[inside], plates[inside]
            covered = np.array([shapely.area(shapely.intersection(plates, wood)) for wood in self.wood]).T
            possible = (covered >= np.maximum(self.needs, LEAST_BITE / 2)).all(axis=1)
            possible &= shapely.area(shapely.intersection(plates, self.others)) < GRAZED_AREA
            score = (covered / (self.needs + LEAST_BITE)).min(axis=1).round(3)
            score -= 1e-6 * np.linalg.norm(centres - self.site, axis=1)
            for k in [k for k in np.argsort(-score, kind="stable") if possible[k]][:TRIES]:
                yield float(score[k]), width, length, (float(centres[k, 0]), float(centres[k, 1])), angle

    def _flush(self, centres: Floats, corners: Floats) -> Floats:
        """A plate that would hang below the bottom chord is raised to lie flush with it."""
        centres[:, 1] = np.maximum(centres[:, 1], -corners[:, 1].min())
        return np.unique(centres.round(1), axis=0)


def _directions(joint: Joint, members: list[Member]) -> list[float]:
    chords = [member.grain_deg for member in members if member.is_chord]
    webs = [member.grain_deg for member in members if not member.is_chord]
    if joint.kind == "heel":
        angles = chords
    elif joint.kind == "splice":
        angles = chords[:1]
    elif joint.kind == "pitch_break":
        angles = [0.0, 90.0]
    else:
        angles = [chords[0], webs[0] if len(webs) == 1 else chords[0] + 90]
    return sorted({round(angle % 180, 4) for angle in angles})


def _least_area(design: Design, joint: Joint, forces: dict[str, Point], member: Member, plate_type: PlateType) -> float:
    """Less than this cannot pass: half of the force, on two plates at their best grip. It only saves checks."""
    grip = plate_type.grip.get(member.species or "")
    loads = [hypot(*force) / (case.K_D or 1) for name, force in forces.items() if (case := design.load_cases[name]).K_D]
    best = max(grip.p_u, grip.p_u_prime, grip.q_u, grip.q_u_prime) if grip else np.inf
    return float(max(loads, default=0) * (1.0 if joint.kind == "heel" else 0.5) / (2 * best))
