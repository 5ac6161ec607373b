"""The stretches of members between joints, and the joint forces that follow from their axial forces."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from design_core.geometry.plates import Floats, axes
from design_core.model.base import Force
from design_core.model.design import Design, Member


@dataclass(frozen=True)
class Span:
    member: str
    start: str
    end: str

    def __str__(self) -> str:
        return f"{self.member} from {self.start} to {self.end}"


def _direction(member: Member) -> Floats:
    """Along the grain, to the right or straight up."""
    return np.asarray(axes(90 - (90 - member.grain_deg) % 180)[0])


def spans_of(design: Design) -> list[Span]:
    places: dict[str, list[tuple[Force, str]]] = {}
    for joint in design.joints:
        for entry in joint.members:
            places.setdefault(entry.id, []).append((joint.plates[0].centre, joint.id))
    spans = []
    for member in (member for member in design.members if member.role != "block"):
        along = sorted((float(_direction(member) @ centre), joint) for centre, joint in places.get(member.id, []))
        spans += [Span(member.id, start, end) for (_, start), (_, end) in pairwise(along)]
    return spans


def joint_forces(design: Design, tensions: Mapping[Span, float]) -> dict[tuple[str, str], Force]:
    """By joint and member, where every panel that it depends on is given."""
    members = {member.id: member for member in design.members}
    forces: dict[tuple[str, str], Floats] = {}
    for span in spans_of(design):
        pull = _direction(members[span.member]) * tensions.get(span, np.nan)
        for joint_id, force in ((span.start, pull), (span.end, -pull)):
            forces[joint_id, span.member] = forces.get((joint_id, span.member), 0) + force
    for joint in design.joints:
        carrying = [members[entry.id] for entry in joint.members if members[entry.id].role != "block"]
        chords = [member for member in carrying if member.is_chord]
        webs = [forces[joint.id, m.id] for m in carrying if not m.is_chord and (joint.id, m.id) in forces]
        # A lone chord's teeth take what its webs bring. Its own axial forces leave out the load that it carries across.
        if len(chords) == 1 and webs:
            forces[joint.id, chords[0].id] = -np.sum(webs, axis=0)
    return {
        key: (round(float(force[0]), 1) + 0.0, round(float(force[1]), 1) + 0.0)
        for key, force in forces.items()
        if np.isfinite(force).all()
    }
