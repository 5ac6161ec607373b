"""A design and its specified loads to forces, reactions, stress indices and deflections."""

from collections.abc import Iterator

import numpy as np

from design_core.analysis import stated
from design_core.analysis.analogue import ASSUMED_MODULUS, Analogue, OutsideTheAnalogueError, build_analogue
from design_core.analysis.as_combinations import as_plan
from design_core.analysis.deflections import DeflectionCheck, ServiceStates
from design_core.analysis.frame import MechanismError, Solution, solve
from design_core.analysis.loads import Loader, LoadPlan
from design_core.analysis.lumber import LumberCheck, lacking_values
from design_core.analysis.results import Analysis, Reaction, SpliceMoment
from design_core.analysis.tpic_combinations import tpic_plan
from design_core.geometry.outlines import extent
from design_core.geometry.plates import Floats
from design_core.messages import all_of, fault_in, joined, msg
from design_core.model.base import Force, InputError
from design_core.model.design import Design, Joint
from design_core.model.loading import Loading
from design_core.model.parsing import parse_design
from design_core.tpic2019.clauses import WET_SERVICE_K_SF
from design_core.tpic2019.scope import has_flat_roof

TPIC = "TPIC 2019"
PLANS = {TPIC: tpic_plan, "AS 1720.5": as_plan}
FLAT_ROOF_K_F = 0.75
MAX_COMBINATIONS = 1000
LARGEST_MOVEMENT = 0.05
"""Of the truss's length, under factored loads. Past it, a linear analysis means nothing."""


def analyse(design: Design) -> Analysis:
    """Needs the design's `loading`, `bearings` and, for area loads, `spacing`. Forces that it has are replaced."""
    try:
        loading = design.loading
        if design.standard not in PLANS:
            raise InputError(
                msg(
                    "the analysis has load combinations for {standards}, not for {standard}",
                    standards=all_of(PLANS),
                    standard=design.standard,
                )
            )
        if loading is None:
            raise InputError(msg("the design has no loading; give its specified loads"))
        design = _with_service_factors(design, loading)
        try:
            return _analyse(design, loading)
        except OutsideTheAnalogueError as outside:
            if not stated.is_as_imported(design, loading):
                raise
            return _reactions_only(design, loading, str(outside))
    except InputError as error:
        raise InputError(fault_in(design.mark, error)) from error


def _with_service_factors(design: Design, loading: Loading) -> Design:
    """K_SF of 7.3.2.2 and K_F of 6.4.4.7, where the loading calls for less than the design has."""
    at_most = {}
    if loading.wet_service:
        at_most["K_SF"] = WET_SERVICE_K_SF
    if (loading.building, loading.use) == ("part9", "roof") and has_flat_roof(design):
        at_most["K_F"] = FLAT_ROOF_K_F
    lowered = {name: factor for name, factor in at_most.items() if factor < getattr(design.factors, name)}
    if design.standard != TPIC or not lowered:
        return design
    return design.model_copy(update={"factors": design.factors.model_copy(update=lowered)})


def _reactions_only(design: Design, loading: Loading, why: str) -> Analysis:
    """An imported truss that Appendix A does not cover still gets its reactions compared, from a rigid frame."""
    model = build_analogue(design, rigid=True)
    plan = PLANS[design.standard](Loader(design, loading, model))
    plain = _plain_reactions(design, model, plan, _solved(model, plan))
    comparison = stated.compare(design.bearings, plain[:, 1].tolist(), loading)
    return Analysis(
        design=_without_forces(design, plan, plain),
        members=[],
        reactions=[],
        deflections=[],
        splices=[],
        warnings=[_not_used(why), *stated.cautions(design, loading, comparison)],
        comparison=comparison,
        withheld=why,
    )


def _not_used(why: str) -> str:
    return msg("No forces from this analysis are used for a verdict: {why}", why=why)


def _plain_reactions(design: Design, model: Analogue, plan: LoadPlan, basic: Solution) -> Floats:
    """[bearing, xy] for all plies, with no factor on any load."""
    factors = np.array([[float(load in plan.plain) for load in plan.loads]])
    return np.asarray(_reactions(design, model, basic.combined(factors))[0] * design.plies)


def _without_forces(design: Design, plan: LoadPlan, plain: Floats) -> Design:
    """The drawing's own forces stay; those of an earlier analysis go."""
    earlier = design.forces_from == "analysis"
    changes: dict[str, object] = {
        "bearings": [
            bearing.model_copy(
                update={"reactions": ({} if earlier else bearing.reactions) | _by_case([plan.plain_name], plain[[k]])}
            )
            for k, bearing in enumerate(design.bearings)
        ]
    }
    if earlier:
        joints = [
            j.model_copy(
                update={"moments": None, "members": [m.model_copy(update={"forces": None}) for m in j.members]}
            )
            for j in design.joints
        ]
        changes |= {
            "forces_from": "drawing",
            "analysed_for": design.analysed_for if design.sealed else None,
            "load_cases": {},
            "joints": joints,
        }
    return design.model_copy(update=changes)


def _analyse(design: Design, loading: Loading) -> Analysis:
    for web in loading.web_braces:
        design.member(web)
    model = build_analogue(design)
    plan = PLANS[design.standard](Loader(design, loading, model))
    combinations = {combination.name: combination for combination in reversed(plan.combinations)}
    combinations = dict(reversed(combinations.items()))
    if not plan.permanent:
        raise InputError(msg("the loading has no dead load"))
    if len(combinations) > MAX_COMBINATIONS:
        raise InputError(
            msg(
                "the loads make {count} combinations; the limit is {limit}",
                count=len(combinations),
                limit=MAX_COMBINATIONS,
            )
        )
    names = list(combinations)
    factors = np.array([[each.factors.get(load, 0.0) for load in plan.loads] for each in combinations.values()])
    basic = _solved(model, plan)
    solution = basic.combined(factors)
    _refuse_collapse(design, model, solution)

    reactions, plain = _reactions(design, model, solution), _plain_reactions(design, model, plan, basic)
    comparison = stated.compare(design.bearings, plain[:, 1].tolist(), loading)
    withheld = stated.why_withheld(design, loading, comparison)
    loaded = parse_design(
        {name: getattr(design, name) for name in design.model_fields_set}
        | {
            "forces_from": "analysis",
            "analysed_for": design.loading_digest(),
            "sealed": None if stated.outgrows_the_seal(design, loading, comparison) else design.sealed,
            "load_cases": {name: each.case.model_copy(update={"title": name}) for name, each in combinations.items()},
            "joints": [_with_forces(design, joint, model, solution, names) for joint in design.joints],
            "bearings": [
                bearing.model_copy(
                    update={
                        "reactions": _by_case([plan.plain_name], plain[[k]])
                        | _by_case(names, reactions[:, k] * design.plies)
                    }
                )
                for k, bearing in enumerate(design.bearings)
            ],
        }
    )
    ultimate = np.array([each.case.limit_state == "ultimate" for each in combinations.values()])
    strong, service = ([name for name, flag in zip(names, mask, strict=True) if flag] for mask in (ultimate, ~ultimate))
    lumber = LumberCheck(loaded, loading, model, basic.combined(factors[ultimate]), strong)
    variable = factors[~ultimate] * [load not in plan.permanent for load in plan.loads]
    long_term = [combinations[name].long_term for name in service]
    states = ServiceStates(service, basic.combined(factors[~ultimate]), basic.combined(variable), long_term)
    carrying = [member for member in design.members if member.role != "block"]
    tpic, stiff = design.standard == TPIC, all(member.strength and member.strength.E for member in carrying)
    return Analysis(
        design=_without_forces(design, plan, plain) if withheld else loaded,
        members=list(lumber.results(tpic)),
        reactions=list(_reaction_results(loaded, model, reactions[ultimate], lumber if tpic else None)),
        deflections=list(DeflectionCheck(design, loading, model, states, tpic and stiff).results()),
        splices=[_splice(joint, strong) for joint in loaded.joints if joint.kind == "splice"],
        warnings=[
            *([_not_used(withheld)] if withheld else []),
            *stated.cautions(design, loading, comparison),
            *model.warnings,
            *plan.warnings,
            *_cautions(design, stiff),
        ],
        comparison=comparison,
        withheld=withheld,
        illustrative=any(member.strength and member.strength.illustrative for member in carrying),
    )


def _solved(model: Analogue, plan: LoadPlan) -> Solution:
    try:
        return solve(model.frame, list(plan.loads.values()))
    except MechanismError as error:
        moving = list(dict.fromkeys(model.stations[node].name for node in error.nodes))
        splices = [joint.id for node in error.nodes for joint in model.stations[node].joints if joint.kind == "splice"]
        unheld = joined(moving[:4])
        why = msg("the truss is a mechanism: nothing holds {unheld}; a web or a bearing is missing", unheld=unheld)
        if splices:
            why = msg("{why}, or {splice} must be designed as a moment splice", why=why, splice=splices[0])
        raise OutsideTheAnalogueError(why) from None


def _refuse_collapse(design: Design, model: Analogue, solution: Solution) -> None:
    left, right = extent([point for member in design.members for point in member.outline], 0)
    travel = np.nan_to_num(abs(solution.displacements), nan=np.inf).max(axis=(0, 2))
    if travel.max() > LARGEST_MOVEMENT * (right - left):
        where = model.stations[int(travel.argmax())].name
        raise OutsideTheAnalogueError(
            msg(
                "{where} would move {travel_mm:.0f} mm: the truss is all but a mechanism, or far overloaded",
                where=where,
                travel_mm=travel.max(),
            )
        )


def _by_case(names: list[str], forces: Floats) -> dict[str, Force]:
    return {name: (x, y) for name, (x, y) in zip(names, (forces.round(1) + 0.0).tolist(), strict=True)}


def _reactions(design: Design, model: Analogue, solution: Solution) -> Floats:
    """[case, bearing, xy] for one ply. Bearings that hold the same node share its reaction."""
    reactions = np.zeros((len(solution.reactions), len(design.bearings), 2))
    for node, station in enumerate(model.stations):
        for index, _ in station.bearings:
            reactions[:, index] += solution.reactions[:, node] / len(station.bearings)
    return reactions


def _with_forces(design: Design, joint: Joint, model: Analogue, solution: Solution, names: list[str]) -> Joint:
    """6.1.4(1): each member's force at the joint. For one that runs through, the sum from both sides."""
    members = [design.member(entry.id) for entry in joint.members]
    forces = {member.id: np.zeros((len(names), 2)) for member in members if member.role != "block"}
    moments = None
    for node in model.nodes_of(joint):
        for k in model.bars_at(node):
            end, owner = int(model.frame.bars[k].end == node), model.owners[k]
            if owner and owner.id in forces:
                forces[owner.id] += solution.end_forces[:, k, end]
            if joint.id in model.moment_splices and end:
                moments = dict(zip(names, solution.diagrams[k].moment[:, -1].round().tolist(), strict=True))
        # A reaction enters the member that rests on the bearing, and its teeth take only the difference.
        for _, resting in model.stations[node].bearings[:1]:
            if joint.kind != "heel" and resting in forces:
                forces[resting] += solution.reactions[:, node]
    chords = [member.id for member in members if member.is_chord]
    if len(chords) == 1:
        # The same in equilibrium, but right as well where two joints were merged into one node.
        forces[chords[0]] = forces[chords[0]] - sum(forces.values())
    entries = [
        entry.model_copy(update={"forces": _by_case(names, forces[entry.id]) if entry.id in forces else None})
        for entry in joint.members
    ]
    return joint.model_copy(update={"members": entries, "moments": moments})


def _reaction_results(
    design: Design, model: Analogue, reactions: Floats, lumber: LumberCheck | None
) -> Iterator[Reaction]:
    resting = {index: member for station in model.stations for index, member in station.bearings}
    for k, bearing in enumerate(design.bearings):
        sideways, upward = reactions[:, k].T
        yield Reaction(
            x=bearing.x,
            down=round(max(upward.max(), 0) * design.plies, 1),
            uplift=round(max(-upward.min(), 0) * design.plies, 1),
            horizontal=round(abs(sideways).max() * design.plies, 1),
            bearing_index=lumber.bearing_index(design.member(resting[k]), bearing.width, upward) if lumber else None,
        )


def _splice(joint: Joint, ultimate: list[str]) -> SpliceMoment:
    moments = [joint.moments[name] for name in ultimate] if joint.moments else [0.0]
    return SpliceMoment(joint=joint.id, pinned=not joint.moments, moment=max(moments, key=abs))


def _cautions(design: Design, stiff: bool) -> Iterator[str]:
    carrying = [member for member in design.members if member.role != "block"]
    if design.forces_from == "drawing" and any(entry.forces for joint in design.joints for entry in joint.members):
        yield msg("These forces take the place of those from the sealed drawing")
    if (rules := getattr(design.source, "designed_to", None)) and design.standard.split()[0] not in rules:
        yield msg(
            "This truss was designed to {rules}, and is being rechecked under {standard}",
            rules=rules,
            standard=design.standard,
        )
    if design.loading and design.loading.is_as_imported and not design.loading.web_braces:
        yield msg("Web braces are not read from the file, so a web that the drawing braces may show as too slender")
    if not stiff:
        some = any(member.strength and member.strength.E for member in carrying)
        assumed = msg("the mean of the others") if some else msg("{modulus_mpa:,.0f} MPa", modulus_mpa=ASSUMED_MODULUS)
        yield msg(
            "Where the lumber has no E, {assumed} was assumed; deflections are a guide and were not judged",
            assumed=assumed,
        )
    if design.standard != TPIC:
        yield msg(
            "{standard} leaves member capacity and creep to AS 1720.1, so neither was judged", standard=design.standard
        )
        return
    if lacking := [member for member in carrying if lacking_values(member)]:
        values = ", ".join(lacking_values(lacking[0]))
        if len(lacking) == len(carrying):
            yield msg("No CSI for any member: the lumber's {values} are not given", values=values)
        else:
            members = ", ".join(member.id for member in lacking)
            yield msg("No CSI for {members}: the lumber's {values} are not given", members=members, values=values)
    if deep := [member.id for member in carrying if member.depth > 141 and not lacking_values(member)]:
        yield msg(
            "K_L = 1 was taken for {deep}, which must be held in line as Table 6.5.1.2 says", deep=", ".join(deep)
        )
