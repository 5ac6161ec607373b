"""Small joints whose teeth can be counted on paper.

The plate has a tooth every 12.7 mm along its slots, at ±6.35, ±19.05 ... from its centre, and a row every 6.35 mm, at
±3.175, ±9.525 ... So a 76.2 by 101.6 plate has 12 rows of 8 teeth. Its strengths are illustrative.
"""

import json
from math import atan2, degrees, hypot

from design_core import check_design, check_truss
from design_core.model import Policy, parse_design, parse_readings

TOOTH = 25.4 * 6.35 / 2
PLATE = {
    "tooth_length": 9.5,
    "steel": "SS275",
    "slots": {"length": 12.7, "width": 3.2, "pitch_along": 25.4, "pitch_across": 6.35},
    "grip": {
        species: {"p_u": 2.0, "q_u": 1.2, "p_u_prime": 1.6, "q_u_prime": 1.4}
        | {"p_s": 1.8, "q_s": 1.1, "p_s_prime": 1.5, "q_s_prime": 1.3}
        for species in ("S-P-F", "D.Fir-L")
    },
    "tooth_capacity": {"S-P-F": {"p": 200, "q": 120, "p_prime": 160, "q_prime": 140}},
    "tension": {"0": 240, "90": 200},
    "shear": {"0": 130, "30": 160, "60": 190, "90": 125, "120": 115, "150": 120},
    "sizes": [[76.2, 101.6], [76.2, 152.4], [76.2, 203.2], [76.2, 254], [101.6, 152.4], [101.6, 254], [127, 254]],
}


def member(name, role, outline, grain=0, depth=89, **more):
    sizes = {"thickness": 38, "depth": depth, "grain_deg": grain}
    return {"id": name, "role": role, "species": "S-P-F", "outline": outline} | sizes | more


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def plate(width, length, centre, angle=0):
    return {"type": "P", "width": width, "length": length, "centre": list(centre), "angle_deg": angle}


def drawing(kind, members, plates, forces, **changes):
    """`forces` gives each member its force in the case "U", or its whole entry in the joint."""
    entries = [{"id": k} | (f if isinstance(f, dict) else {"forces": {"U": list(f)}}) for k, f in forces.items()]
    cases = {"U": {"limit_state": "ultimate", "K_D": 1.0, "action": "roof"}, "S": {"limit_state": "serviceability"}}
    design = {"format": "truss-design/1", "job": "1", "mark": "T", "lumber": "on_edge", "area_method": "net"}
    design |= {"load_cases": cases, "plate_types": {"P": PLATE}, "members": members}
    design["joints"] = [{"id": "J", "kind": kind, "plates": plates, "members": entries}]
    return json.loads(json.dumps(design | changes))


def splice(tension=6000, shear=0, size=(76.2, 101.6), y=44.5, role="bottom_chord", teeth=None, **changes):
    """Chords A and B butt at x = 0. As drawn each has 12 rows of 3 teeth, the fourth being 6.35 mm from its end."""
    members = [member("A", role, box(-1000, 0, 0, 89)), member("B", role, box(0, 0, 1000, 89))]
    forces = {"A": (-tension, shear), "B": (tension, -shear)}
    if teeth is not None:
        forces = {name: {"required_teeth": teeth} for name in "AB"}
    return drawing("splice", members, [plate(*size, (0, y))], forces, **changes)


def tee(web=(0, 4000), size=(76.2, 101.6), y=89, **changes):
    """Web W stands on chord C, slots upright. Each has 12 rows of 3 teeth, and 76.2 mm of steel crosses."""
    members = [member("C", "bottom_chord", box(-1000, 0, 1000, 89)), member("W", "web", box(-44.5, 89, 44.5, 1000), 90)]
    return drawing("web", members, [plate(*size, (0, y), 90)], {"C": (-web[0], -web[1]), "W": web}, **changes)


def heel(tension=9000, cut=6.0, rise=1 / 3, **changes):
    """Top chord T lies on the scarf of bottom chord B, which starts `cut` up at x = 0."""
    plumb, scarf = 89 * hypot(1, rise), (89 - cut) / rise
    bottom = [[0, 0], [2000, 0], [2000, 89], [scarf, 89], [0, cut]]
    top = [[x, cut + rise * x + up] for x, up in ((-300, 0), (2000, 0), (2000, plumb), (-300, plumb))]
    members = [member("B", "bottom_chord", bottom), member("T", "top_chord", top, degrees(atan2(rise, 1)))]
    forces = {"B": (tension, 0), "T": (-tension, -tension * rise)}
    return drawing("heel", members, [plate(101.6, 152.4, (100, cut + 50))], forces, **changes)


def inspect(design, both=None, front=None, back=None, whole=None, policy=None):
    """Both faces read by hand, as drawn but for the changes."""
    lines = [{"joint": "J", "face": f} | (both or {}) | (own or {}) for f, own in (("front", front), ("back", back))]
    readings = parse_readings([*lines, *([whole] if whole else [])])
    return check_truss(parse_design(design), *readings, Policy(**policy or {}))


def sweep(design):
    return check_design(parse_design(design))


def moved(dx=0, dy=0, turn=0, **more):
    return {"plates": [{"dx": dx, "dy": dy, "rotation_deg": turn} | more]}


def counted(**teeth):
    return {"counted_teeth": teeth}


def of(result, name):
    return next(one for one in result.joints[0].members if one.id == name)


def step(result, clause, name=None):
    steps = result.joints[0].calculation
    return next(one for one in steps if one.clause == clause and (name is None or name in one.members))


def findings(result):
    """Without the note that a drawing lacks its reserve, which is true of many that are drawn right at a limit."""
    on_truss = [one for one in result.findings if one.code != "sweep_short"]
    return [*on_truss, *(one for joint in result.joints for one in joint.findings)]


def found(result):
    """Without the note on Appendix H, which every design check of these bare drawings has."""
    return {(one.code, one.severity) for one in findings(result) if one.code != "drawing_lacks"}


def one(result, code):
    (finding,) = [finding for finding in findings(result) if finding.code == code]
    return finding


def as_drawn(design, *lines, policy=None):
    """Every face of a whole truss read by hand as drawn, under these further lines."""
    faces = [{"joint": joint["id"], "face": face} for joint in design["joints"] for face in ("front", "back")]
    return check_truss(parse_design(design), *parse_readings([*faces, *lines]), Policy(**policy or {}), remedy=False)
