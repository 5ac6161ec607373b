"""A hand reading speaks of what was there when it was taken. Worse evidence after it asks which of the two stands."""

from collections.abc import Iterator, Sequence

from design_core.checking.lines import is_camera, merge_faces
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Sheet, exceeds
from design_core.checking.teeth import PlatedFace
from design_core.model import FACES, Face, Measurement, Reading
from design_core.model.result import Params

EYE_SLACK = 4
"""Teeth by which a count may differ from a defect's outline that was sketched with it."""


def check_order(sheet: Sheet, rules: RuleSet, lines: Sequence[Measurement]) -> None:
    """`lines` are one joint's, oldest first. Taking the reading again answers the hold."""
    for face in FACES:
        own = [line for line in lines if line.face == face]
        if not all(map(is_camera, own[:-1])) or any(line.counted_teeth for line in own):
            for settle, before, after in [*_gainsaid_by_a_photo(own), *_counts_gainsaid(sheet, rules, face, own)]:
                params: Params = {"name": settle.kind, "members": ", ".join(settle.members)}
                params |= {"before": before, "after": after}
                sheet.find(
                    "evidence",
                    "hold",
                    rules.clauses.evidence,
                    "reading_gainsaid",
                    params,
                    face=face,
                    members=settle.members,
                    settle=settle,
                )


def _gainsaid_by_a_photo(lines: list[Measurement]) -> Iterator[tuple[Reading, float, float]]:
    photos = [place for place, line in enumerate(lines) if is_camera(line) and line.status == "measured"]
    if not photos:
        return
    photo, before, after = lines[photos[-1]], lines[: photos[-1]], lines[photos[-1] + 1 :]
    before, after = ([line for line in some if not is_camera(line)] for some in (before, after))
    where = {"joint": photo.joint, "face": photo.face}
    felt = {gap.pair: gap.widest for line in before for gap in line.gaps}
    felt_again = {gap.pair for line in after for gap in line.gaps}
    for gap in photo.gaps:
        if gap.pair in felt.keys() - felt_again and exceeds(gap.narrowest, felt[gap.pair]):
            settle = Reading.model_validate(where | {"kind": "gap", "members": gap.members})
            yield settle, felt[gap.pair], gap.width
    lifts = {member: lift for line in before for member, lift in line.embedment.items()}
    for member, lift in photo.embedment.items():
        is_open = member in lifts and not any(member in line.embedment for line in after)
        if is_open and exceeds(lift - photo.u_embedment.get(member, 0), lifts[member]):
            yield Reading.model_validate(where | {"kind": "embedment", "members": [member]}), lifts[member], lift
    for number, seen in enumerate(photo.plates):
        placed = [line.plates[number] for line in before if number < len(line.plates)]
        placed = [plate for plate in placed if plate.dx is not None or plate.dy is not None]
        if not placed or any(number < len(line.plates) and line.plates[number].dx is not None for line in after):
            continue
        by_hand, by_photo = (abs(complex(plate.dx or 0, plate.dy or 0)) for plate in (placed[-1], seen))
        # A rule is read to about a millimetre.
        if exceeds(by_photo - (seen.u_position or 0), by_hand + 1):
            yield Reading.model_validate(where | {"kind": "position"}), by_hand, by_photo


def _counts_gainsaid(
    sheet: Sheet, rules: RuleSet, face: Face, lines: list[Measurement]
) -> Iterator[tuple[Reading, float, float]]:
    """Where later lines, or the count's own, take teeth from a member and leave it fewer at best than were counted."""
    drawn = sheet.drawn

    def at_best(some: list[Measurement], member: str) -> float:
        merged = merge_faces(drawn, some)[face].model_copy(update={"counted_teeth": {}})
        return float(PlatedFace.measured(drawn, rules.tooth_rules(drawn), merged).sound_teeth[member].sum(axis=1).max())

    last = {member: place for place, line in enumerate(lines) for member in line.counted_teeth}
    for member, place in last.items():
        line, count = lines[place], lines[place].counted_teeth[member]
        unspoilt = line.model_copy(update={"defects": []})
        if place + 1 < len(lines) or line.defects:
            then, now = at_best(lines[: place + 1], member), at_best(lines, member)
            spoilt = line.defects and exceeds(min(count, at_best([*lines[:place], unspoilt], member)), now + EYE_SLACK)
            if spoilt or exceeds(min(count, then), now):
                yield Reading(kind="count", joint=drawn.id, face=face, members=[member]), count, now
