"""Each heel's uplift against the capacity of its hold-down."""

import re
from typing import Literal

from design_core.holddowns.capacity import PHI, capacity_from_tests
from design_core.holddowns.tested import TESTED, THINNEST, TestedDetail, detail_label
from design_core.messages import all_of, msg
from design_core.model.base import InputError, Model
from design_core.model.design import Design, HoldDown, Joint
from design_core.model.prose import Prose

INDICATIVE = msg(
    "Indicative only: Technical Report 44 rests on about ten tests of each detail and on draft procedures, and it "
    "does not cover the load path below the bracket."
)
NEAR_THE_HEEL = 700.0
SMALLEST_SERIES = 9
"""Of the report's."""


class HoldDownCheck(Model):
    """Forces in N, for the whole truss."""

    joint: str
    label: str
    status: Literal["within", "over", "untested", "no_uplift"]
    uplift: float | None
    """Factored; None where the design does not say."""
    capacity: float | None
    """phi Q of equation 3."""
    permissible: float | None
    """For comparison with an unfactored uplift."""
    ratio: float | None
    basis: Prose | None
    notes: list[Prose]
    message: Prose


def check_hold_downs(design: Design) -> list[HoldDownCheck]:
    return [_check(design, joint, joint.hold_down) for joint in design.joints if joint.hold_down]


def _check(design: Design, joint: Joint, hold: HoldDown) -> HoldDownCheck:
    diameter = re.search(r"\d+", hold.bolt)
    strong = hold.high_strength or bool(re.search(r"(?i)H[ST]\b", hold.bolt))
    label = detail_label(hold.type, hold.through_plate, diameter[0] if diameter else hold.bolt, strong)
    notes: list[str] = []
    uplift = _uplift(design, joint, notes)
    basis: str | None = None
    uls = psd = refusal = None
    try:
        if hold.test_loads:
            own = capacity_from_tests(hold.test_loads)
            uls, psd, basis = own.uls, own.psd, msg("the plant's {count} tests, by equations 1 to 5", count=own.count)
            if own.count < SMALLEST_SERIES:
                notes.append(
                    msg("The report's smallest series had {smallest_series} tests", smallest_series=SMALLEST_SERIES)
                )
        else:
            detail = _tested_detail(design, joint, hold, label, notes)
            uls, psd, basis = detail.uls_kn * 1000, detail.psd_kn * 1000, detail.table
    except InputError as error:
        refusal = str(error)
    capacity = None if uls is None else PHI * uls
    ratio = None if capacity is None or uplift is None else uplift / capacity
    status: Literal["within", "over", "untested", "no_uplift"]
    if capacity is None:
        status, outcome = "untested", msg("no capacity is known: {refusal}", refusal=refusal)
    elif uplift is None:
        status, outcome = (
            "no_uplift",
            msg("takes {capacity_kn:.1f} kN, but the design gives no uplift", capacity_kn=capacity / 1000),
        )
    else:
        status = "within" if uplift <= capacity + 1e-6 else "over"
        outcome = msg(
            "uplift of {uplift_kn:.1f} kN is within the {capacity_kn:.1f} kN from {basis}",
            uplift_kn=uplift / 1000,
            capacity_kn=capacity / 1000,
            basis=basis,
        )
        if status == "over":
            outcome = msg(
                "uplift of {uplift_kn:.1f} kN is over the {capacity_kn:.1f} kN from {basis}",
                uplift_kn=uplift / 1000,
                capacity_kn=capacity / 1000,
                basis=basis,
            )
    return HoldDownCheck(
        joint=joint.id,
        label=label,
        status=status,
        uplift=uplift,
        capacity=capacity,
        permissible=psd,
        ratio=ratio,
        basis=basis,
        notes=notes,
        message=msg(
            "{joint}, {label} in {timber_group}: {outcome} (indicative)",
            joint=joint.id,
            label=label,
            timber_group=hold.timber_group,
            outcome=outcome,
        ),
    )


def _tested_detail(design: Design, joint: Joint, hold: HoldDown, label: str, notes: list[str]) -> TestedDetail:
    """Section 5: the tables hold for the joints as tested, and for no others."""
    group = hold.timber_group.replace(" ", "").upper()
    if group not in THINNEST:
        raise InputError(msg("only J1 hardwood and JD4 pine were tested"))
    alike = [detail for detail in TESTED if (detail.group, detail.type) == (group, hold.type)]
    detail = next((detail for detail in alike if detail.label == label), None)
    if detail is None:
        raise InputError(
            msg(
                "type {type} was tested in {group} only as {alike}",
                type=hold.type,
                group=group,
                alike=all_of(d.label for d in alike),
            )
        )
    if hold.overstrap and hold.type < 3:
        raise InputError(msg("type {type} was tested only without an overstrap", type=hold.type))
    if hold.overstrap is False and hold.type >= 3:
        raise InputError(msg("type {type} was tested only with an overstrap", type=hold.type))
    if design.plies != detail.plies:
        raise InputError(
            msg("it was tested on {plies} ply, and this truss has {plies2}", plies=detail.plies, plies2=design.plies)
        )
    tops = [member for entry in joint.members if (member := design.member(entry.id)).role == "top_chord"]
    if joint.kind != "heel" or not tops:
        raise InputError(msg("it was tested only at a heel"))
    if tops[0].thickness < THINNEST[group]:
        raise InputError(
            msg(
                "it was tested on timber {thinnest_mm:g} mm thick, and this is {thickness_mm:g}",
                thinnest_mm=THINNEST[group],
                thickness_mm=tops[0].thickness,
            )
        )
    if tops[0].depth < detail.top_chord:
        notes.append(
            msg(
                "The top chord was {top_chord_mm:g} mm deep in the tests, and is {depth_mm:g} here",
                top_chord_mm=detail.top_chord,
                depth_mm=tops[0].depth,
            )
        )
    notes += [detail.caution] if detail.caution else []
    return detail


def _uplift(design: Design, joint: Joint, notes: list[str]) -> float | None:
    x = joint.plates[0].centre[0]
    near = [b for b in design.bearings if b.holds == "vertical" and abs(b.x - x) <= NEAR_THE_HEEL + b.width / 2]
    bearing = min(near, key=lambda b: abs(b.x - x), default=None)
    ultimate = {name: case for name, case in design.load_cases.items() if case.limit_state == "ultimate"}
    printed = bearing.uplift if bearing else None
    lifts = {name: -force[1] for name, force in bearing.reactions.items() if name in ultimate} if bearing else {}
    if not lifts and printed is None:
        forces = [entry.forces or {} for entry in joint.members if design.member(entry.id).role != "block"]
        complete = [name for name in ultimate if all(name in each for each in forces)]
        lifts = {name: design.plies * sum(each[name][1] for each in forces) for name in complete}
        if max(lifts.values(), default=0) > 0:
            notes.append(
                msg("The uplift is the sum of the heel's member forces, without load that the bearing takes directly")
            )
    worst = max(lifts, key=lifts.__getitem__, default=None)
    windy = [
        name for name in lifts if ultimate[name].action == "wind" or (ultimate[name].K_D or ultimate[name].k1 or 0) > 1
    ]
    if worst is None or (lifts[worst] <= 0 and not windy):
        return printed  # with no wind among the cases, no uplift among them says nothing
    if worst not in windy and lifts[worst] > 0:
        notes.append(
            msg(
                "The uplift comes from {title}, which lasts longer than the wind that the capacity is for",
                title=ultimate[worst].title or worst,
            )
        )
    return max(lifts[worst], printed or 0.0, 0.0)
