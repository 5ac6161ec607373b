"""The steel of a straight section through the whole plate, where several members pull on one side of it."""

import numpy as np
import shapely

from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.sheet import EQUAL, Check, Sheet, Working, stress_index
from design_core.checking.steel import Steel
from design_core.checking.teeth import PlatedFace
from design_core.geometry import plate_corners
from design_core.geometry.plates import Floats
from design_core.geometry.wood import clipped
from design_core.messages import msg


def check_sections(sheet: Sheet, steel: Steel, clause: str) -> None:
    """Along each cut that a chord ends on, and the edge of a spliced chord. A member's own check cannot see its
    neighbours' pull on the same steel."""
    drawn = sheet.drawn
    if "sections" not in drawn.kept:
        drawn.kept["sections"] = _sections(drawn)
    for line, chord, cases, forces in drawn.kept["sections"] if sheet.faces.complete else ():
        _check_section(sheet, steel, clause, line, chord, cases, forces * steel.scale(chord))


def _check_section(
    sheet: Sheet, steel: Steel, clause: str, line: int, chord: Part, cases: list[str], forces: Floats
) -> None:
    nx, ny = sheet.drawn.lines[line].normal
    pull, shear = np.maximum(forces @ (nx, ny), 0), abs(forces @ (-ny, nx))
    size, in_tension = np.hypot(pull, shear), np.arctan2(pull, shear) / (np.pi / 2)
    loaded = size > EQUAL
    if not steel.speaks_for(line, (in_tension[loaded] > 0.01).any(), (in_tension[loaded] < 0.99).any()):
        sheet.unrun("steel", "no_steel_values", chord)
        return

    def resistance(face: PlatedFace) -> Floats:
        enters, leaves = (ends[:, line] for ends in face.crossings)
        pulled, sheared = (steel.values(face)[:, :, line] * (leaves - enters)).sum(axis=2)
        return np.asarray(np.outer(pulled, in_tension) + np.outer(sheared, 1 - in_tension))

    resisted = steel.factor * sheet.faces.total(resistance)
    indices = stress_index(size, resisted)

    def explain(k: int) -> Working:
        worst = int(indices[k].argmax())
        text = msg(
            "{pull_n:.0f} N of tension and {shear_n:.0f} N of shear / {resisted_n:.0f} N, on the whole plates along "
            "the cut of {chord}",
            pull_n=pull[worst],
            shear_n=shear[worst],
            resisted_n=resisted[k, worst],
            chord=chord.id,
        )
        return Working(text, cases[worst], {"force": size[worst], "resistance": resisted[k, worst]})

    index, figures = indices.max(axis=1), sheet.of(chord)
    sheet.checks.append(Check("steel", "steel_section", clause, chord, index, 1.0, explain, settled_by="position"))
    figures.metal_jsi = index if figures.metal_jsi is None else np.maximum(figures.metal_jsi, index)


def _sections(drawn: DrawnJoint) -> list[tuple[int, Part, list[str], Floats]]:
    """Each section's line, its chord, and by case the force of the side that its normal points to."""
    parts = drawn.loaded_parts
    if len(parts) < 3 or drawn.has_heel_allowances or not any(part.ultimate for part in parts):
        return []
    cuts = {c.line: part for part in parts if part.member.is_chord for c in part.contacts if c.is_cut}
    if not cuts:
        return []
    cases = list(dict.fromkeys(case for part in parts if part.ultimate for case in part.ultimate.cases))
    forces = np.array([[(part.demand.forces or {}).get(case, (0, 0)) for case in cases] for part in parts], float)
    found: list[tuple[int, Part, list[str], Floats]] = []
    for line, chord in cuts.items():
        shares = np.array([_share_ahead(drawn, part, line) for part in parts])
        # The wood of a chord that runs across the section carries the load instead.
        crossed = any(0.1 < share < 0.9 and p.member.is_chord for p, share in zip(parts, shares, strict=True))
        unknown = shares[[not part.ultimate for part in parts]]
        if not crossed and min(shares.sum(), (1 - shares).sum()) > 1.05:
            # A load on the joint itself goes half to each side. A side whose forces are not all given is left out.
            middle = 0.5 if not len(unknown) else 0.0 if unknown.max() < 0.05 else 1.0 if unknown.min() > 0.95 else None
            if middle is not None:
                found.append((line, chord, cases, np.tensordot(shares - middle, forces, 1)))
    # A chord that runs through answers for all the steel along its edge, but a spliced one only for its butt.
    webs = [part for part in parts if not part.member.is_chord] if drawn.kind == "splice" else []
    seat = next(((c.line, web) for web in webs for c in web.contacts if c.is_cut and c.other.is_chord), None)
    if seat and len(webs) > 1 and all(web.ultimate for web in webs):
        ahead = _share_ahead(drawn, seat[1], seat[0]) > 0.5
        beside = [not part.member.is_chord and (_share_ahead(drawn, part, seat[0]) > 0.5) == ahead for part in parts]
        found.append((*seat, cases, forces[beside].sum(axis=0) * (1 if ahead else -1)))
    return found


def _share_ahead(drawn: DrawnJoint, part: Part, line: int) -> float:
    """How much of the member's plated area lies on the side of the line that its normal points to."""
    (x, y), (nx, ny), far = drawn.lines[line].start, drawn.lines[line].normal, 1e4
    side = [(x + far * (a * nx - b * ny), y + far * (a * ny + b * nx)) for a, b in ((0, -1), (1, -1), (1, 1), (0, 1))]
    whole = ahead = 0.0
    for plate in drawn.joint.plates:
        plated = clipped(part.member.outline, [(u, v) for u, v in plate_corners(plate).tolist()])
        whole, ahead = whole + _area(plated), ahead + _area(clipped(plated, side))
    return ahead / whole if whole else 0.5


def _area(points: list[tuple[float, float]]) -> float:
    return float(shapely.polygons(points).area) if len(points) > 2 else 0.0
