"""A common truss from span, pitch, lumber and loads: drawn, analysed and plated."""

from design_core.analysis import Analysis, analyse
from design_core.geometry.outlines import overall_dimensions
from design_core.layouts.plating import smallest_plate
from design_core.layouts.shapes import Layout, draw
from design_core.messages import joined, msg
from design_core.model.base import InputError
from design_core.model.design import Design
from design_core.model.loading import Loading
from design_core.model.materials import PlateType
from design_core.model.parsing import parse_design
from design_core.model.plausible import refuse_implausible
from design_core.verdicts import check_design

_NEEDED = {
    "sizes": msg("sizes"),
    "slots": msg("slots"),
    "grip": msg("grip"),
    "tension": msg("tension"),
    "shear": msg("shear"),
}


def new_design(layout: Layout, loading: Loading, plate_name: str, plate_type: PlateType) -> Analysis:
    """Draws, analyses and plates a truss. The analysis's design has the smallest stock plates that pass its check."""
    return plated_design(drawn_design(layout, loading, plate_name, plate_type))


def drawn_design(layout: Layout, loading: Loading, plate_name: str, plate_type: PlateType) -> Design:
    """Without forces, and with a stand-in plate at each joint."""
    members, sites = draw(layout)
    width = layout.bearing_width
    return parse_design(
        {
            "format": "truss-design/1",
            "job": layout.job,
            "mark": layout.mark,
            "standard": "TPIC 2019",
            "lumber": "on_flat" if layout.thickness > layout.top_chord else "on_edge",
            "area_method": "net",
            "source": {"format": "design new"},
            "dimensions": overall_dimensions(members),
            "clear_span": layout.span - 2 * width,
            "spacing": layout.spacing,
            "plies": layout.plies,
            "loading": loading,
            "bearings": [{"x": x, "width": width} for x in (width / 2, layout.span - width / 2)],
            "plate_types": {plate_name: plate_type},
            "members": members,
            "joints": [
                {
                    "id": f"J{number}",
                    "kind": site.kind,
                    "plates": [{"type": plate_name, "width": 76, "length": 76, "centre": site.point, "angle_deg": 0}],
                    "members": [{"id": member.id} for member in site.members],
                }
                for number, site in enumerate(sites, 1)
            ],
        }
    )


def plated_design(drawn: Design) -> Analysis:
    """Analyses it and picks every plate anew, near where the joint's plate now is."""
    plate_name = drawn.joints[0].plates[0].type
    plate_type = drawn.plate_type(plate_name)
    if lacking := [said for name, said in _NEEDED.items() if not getattr(plate_type, name)]:
        raise InputError(
            msg(
                "the plate type {plate_name} has no {lacking}; add them from a plates table",
                plate_name=plate_name,
                lacking=joined(lacking),
            )
        )
    if unknown := sorted({str(member.species) for member in drawn.members} - plate_type.grip.keys()):
        raise InputError(
            msg(
                "{plate_name} has grip values for {grip}, and none for {unknown}",
                plate_name=plate_name,
                grip=", ".join(plate_type.grip),
                unknown=unknown[0],
            )
        )
    refuse_implausible(drawn)
    analysis = analyse(drawn)
    design = analysis.design
    joints = [
        joint.model_copy(update={"plates": [smallest_plate(design, joint, joint.plates[0].centre, plate_name)]})
        for joint in design.joints
    ]
    design = design.model_copy(update={"joints": joints})
    result = check_design(design, regions=False)
    if result.verdict != "pass":
        findings = [*result.findings, *(finding for joint in result.joints for finding in joint.findings)]
        raise InputError(next(finding.message for finding in findings if finding.severity != "note"))
    return analysis.model_copy(update={"design": design})
