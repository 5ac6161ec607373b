"""What the inspector typed or tapped, as hand lines. An empty field says nothing.

Members and plates are named by their place in the joint: `gap:0:1`, `count:2`, `right:0`.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import Depends, Request
from shapely import Polygon
from starlette.datastructures import FormData

from design_core.checking.edge_plates import edge_plate_names
from design_core.checking.patterns import pattern_on
from design_core.geometry import as_pressed, interfaces, nominal_slots
from design_core.messages import msg
from design_core.model import (
    FACES,
    Design,
    Face,
    InputError,
    Joint,
    Measurement,
    Point,
    PressedPlate,
    TrussReading,
    parse_model,
)
from design_core.model.base import Model, Outline
from station_ui.shell.formats import Formats
from station_ui.shell.words import DIMENSIONS, OBSERVATIONS


async def _form(request: Request) -> FormData:
    return await request.form()


PostedForm = Annotated[FormData, Depends(_form)]


class Tap(Model):
    plate: int
    at: Point
    state: Literal["sound", "flattened", "raised"]


class Marking(Model):
    """What was tapped on the photo, in truss axes."""

    slots: list[Tap] = []
    outline: Outline | None = None


@dataclass(frozen=True)
class Entries:
    form: FormData
    fmt: Formats

    def text(self, name: str) -> str:
        value = self.form.get(name)
        return value.strip() if isinstance(value, str) else ""

    def length(self, name: str, sign: int = 1) -> float | None:
        return sign * self.fmt.to_mm(self.text(name)) if self.text(name) else None

    def number(self, name: str, sign: int = 1) -> float | None:
        typed = self.text(name)
        try:
            return sign * float(typed.replace(",", ".").replace("−", "-").rstrip("%° ")) if typed else None
        except ValueError:
            raise InputError(msg("“{text}” is not a number.", text=typed[:30])) from None

    def observations(self) -> list[dict[str, Any]]:
        return [
            _given(kind=kind, ok=answer == "ok", member=self.text(f"member:{kind}") or None)
            for kind in OBSERVATIONS
            if (answer := self.text(f"observation:{kind}"))
        ]


def gap_pairs(design: Design, joint: Joint) -> list[tuple[int, int]]:
    places = {member.id: place for place, member in enumerate(joint.members)}
    return [(places[touch.members[0]], places[touch.members[1]]) for touch in interfaces(design, joint)]


def truss_reading(entries: Entries) -> TrussReading | None:
    fields = _given(
        dimensions=_given(**{name: entries.length(f"dimension:{name}") for name in DIMENSIONS}),
        moisture_percent=entries.number("moisture"),
        observations=entries.observations(),
        notes=[entries.text("note")] if entries.text("note") else None,
    )
    return parse_model(TrussReading, fields) if fields else None


def edge_lines(entries: Entries, design: Design) -> Iterator[Measurement]:
    """A tick says that the drawn plate is there, or that it is not."""
    for place, name in enumerate(edge_plate_names(design)):
        for face in FACES:
            if answer := entries.text(f"edge:{place}:{face}"):
                yield Measurement(
                    joint=name, face=face, status="measured", plates=[PressedPlate(present=answer == "ok")]
                )


def hand_line(
    entries: Entries, design: Design, joint: Joint, face: Face, so_far: Measurement | None, new_members: list[str]
) -> Measurement:
    members = list(enumerate(member.id for member in joint.members))
    marking = _marking(entries)
    plates = [_plate(entries, design, joint, face, so_far, marking, place) for place in range(len(joint.plates))]
    fields = _given(
        plates=plates if any(plates) else None,
        gaps=list(_gaps(entries, joint)),
        defects=_defects(design, joint, marking.outline, entries.text("defect_kind")) if marking.outline else None,
        counted_teeth=_given(**{member: entries.number(f"count:{place}") for place, member in members}),
        embedment=_given(**{member: entries.length(f"embedment:{place}") for place, member in members}),
        replated=[member for place, member in members if entries.text(f"replated:{place}")],
        sound_wood=[member for place, member in members if entries.text(f"sound_wood:{place}")],
        observations=entries.observations(),
        notes=[entries.text("note")] if entries.text("note") else None,
    )
    for place, member in members:
        if (doubt := entries.text(f"doubt:{place}")) and so_far:
            # Dismissing takes all of a member's defects away, so those that stand are given again.
            own = [one for one in so_far.defects if one.member == member and (doubt == "defect" or not one.doubtful)]
            fields |= _given(sound_wood=[member], defects=[one.model_dump(exclude={"doubtful"}) for one in own])
    if answer := entries.text("replated"):
        fields["replated"] = [member for _, member in members if answer == "yes" and member not in new_members]
    if entries.text("by_hand"):
        _require_whole_face(design, joint, fields)
        fields["status"] = "measured"
    if not fields:
        raise InputError(msg("Nothing was entered."))
    return parse_model(Measurement, {"joint": joint.id, "face": face, **fields})


def _given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, [], {})}


def _marking(entries: Entries) -> Marking:
    try:
        return Marking.model_validate(json.loads(entries.text("marking") or "{}"))
    except (ValueError, RecursionError):
        raise InputError(msg("An outline needs three corners or more, and must not cross itself.")) from None


def _plate(
    entries: Entries, design: Design, joint: Joint, face: Face, so_far: Measurement | None, marking: Marking, place: int
) -> dict[str, Any]:
    """Offsets are typed as the inspector sees them, which on the back is the mirror image of truss axes."""
    if entries.text(f"missing:{place}"):
        return {"present": False}
    mirror = -1 if face == "back" else 1
    fields = _given(
        width=entries.length(f"width:{place}"),
        length=entries.length(f"length:{place}"),
        dx=entries.length(f"right:{place}", mirror),
        dy=entries.length(f"up:{place}"),
        rotation_deg=entries.number(f"turn:{place}", mirror),
    )
    known = so_far.plates[place] if so_far and place < len(so_far.plates) else PressedPlate()
    if fields and not known.present:
        fields["present"] = True
    taps: dict[Point, str] = {tap.at: tap.state for tap in marking.slots if tap.plate == place}
    drawn = joint.plates[place]
    if taps and known.slots is None:
        pattern = pattern_on(design.plate_type(drawn.type), known)
        # With no slots from a camera to patch, the line must give the whole grid.
        taps = {(float(x), float(y)): "sound" for x, y in nominal_slots(as_pressed(drawn, known), pattern)} | taps
    slots = [{"at": at, "flattened": state == "flattened", "raised": state == "raised"} for at, state in taps.items()]
    return fields | _given(slots=slots)


def _gaps(entries: Entries, joint: Joint) -> Iterator[dict[str, Any]]:
    for first, one in enumerate(joint.members):
        for second, other in enumerate(joint.members):
            width, mean = entries.length(f"gap:{first}:{second}"), entries.length(f"mean:{first}:{second}")
            if mean is not None and (width is None or mean > width):
                raise InputError(msg("Give the widest opening too: the average cannot exceed it."))
            if width is not None:
                yield _given(members=(one.id, other.id), width=width, mean=mean)


def _defects(design: Design, joint: Joint, outline: list[Point], kind: str) -> list[dict[str, Any]]:
    shape = Polygon(outline)
    under = [member.id for member in joint.members if (shape & Polygon(design.member(member.id).outline)).area > 0]
    if not under:
        raise InputError(msg("The outline lies on no member of this joint."))
    return [{"member": member, "kind": kind, "outline": outline} for member in under]


def _require_whole_face(design: Design, joint: Joint, fields: dict[str, Any]) -> None:
    """What is left out would pass as drawn. A missing plate fails whatever else is there."""
    if any(plate.get("present") is False for plate in fields.get("plates", [])):
        return
    uncounted = [member.id for member in joint.members if member.id not in fields.get("counted_teeth", {})]
    if uncounted or len(fields.get("gaps", [])) < len(gap_pairs(design, joint)):
        raise InputError(msg("By hand, every member needs its count of teeth and every gap its reading."))
