"""The cheapest repair of a failed joint that passes when it is recomputed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from design_core.checking.drawn import DrawnJoint
from design_core.checking.gaps import share_gaps
from design_core.checking.joint import assess
from design_core.checking.pressed import SAME_SIZE, plates_as_pressed, pressed_plates
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Faces, Sheet, exceeds
from design_core.checking.sweep import passing
from design_core.checking.teeth import PlatedFace, harmful
from design_core.checking.tolerance import standing_out
from design_core.geometry import axes, grid_size
from design_core.geometry.plates import Flags, Floats
from design_core.geometry.poses import shifted
from design_core.model import FACES, DrawnPlate, Face, Finding, JointResult, Measurement, PressedPlate, Remedy
from design_core.model.result import Params
from design_core.wording import sentence

Lines = dict[Face, Measurement]
Action = Literal["press_again", "recut", "replate", "refer"]

PLACING_STEP = 3.175
"""An eighth of an inch: as finely as a crew can set a plate."""
MOST_STEPS = 8
_BEYOND_A_NEW_PLATE = frozenset({"lumber", "hold_down", "finger_joint", "plies"})


def apply_remedy(drawn: DrawnJoint, lines: Lines, remedy: Remedy) -> Lines:
    """The measurements that a perfect repair would give."""
    if "press_again" in remedy.actions:
        lines = _pressed_home(lines)
    if "recut" in remedy.actions:
        lines = {face: _with_new_members(line, remedy.members) for face, line in lines.items()}
    if "replate" in remedy.actions:
        lines = lines | {face: _replated(drawn, lines[face], remedy.plates, remedy.members) for face in remedy.faces}
    return lines


def find_remedy(drawn: DrawnJoint, rules: RuleSet, lines: Lines, failed: JointResult) -> Remedy:
    """A face that has not been seen is taken to be as drawn."""
    seen = {face: line.model_copy(update={"status": "measured"}) for face, line in lines.items()}
    lines = {face: seen.get(face) or Measurement(joint=drawn.id, face=face) for face in FACES}
    fails = [found for found in failed.findings if found.severity == "fail"]
    if not any(found.check in _BEYOND_A_NEW_PLATE or found.code == "found_block" for found in fails):
        for remedy in _Search(drawn, rules, failed).candidates(lines, fails):
            result, _ = assess(drawn, rules, apply_remedy(drawn, lines, remedy))
            if not _objections(result, failed):
                return _worded(drawn, remedy, result)
    params: Params = {"joint": drawn.id}
    return Remedy(actions=["refer"], code="refer", params=params, message=sentence("refer", params))


def _objections(after: JointResult, before: JointResult) -> list[Finding]:
    """A hold that stood before, and that a reading will settle, is no fault of the repair."""
    waiting = {(f.code, f.face, tuple(f.members)) for f in before.findings if f.settle and f.settle.kind != "engineer"}
    return [
        found
        for found in after.findings
        if found.severity == "fail"
        or (
            found.severity == "hold"
            and found.check != "hold_down"
            and (found.code, found.face, tuple(found.members)) not in waiting
        )
    ]


@dataclass(frozen=True)
class _Search:
    drawn: DrawnJoint
    rules: RuleSet
    failed: JointResult

    def candidates(self, lines: Lines, fails: list[Finding]) -> Iterator[Remedy]:
        """Cheapest first: the press, a plate on one face, plates on both, a new member."""
        lifted = [face for face, line in lines.items() if self._is_lifted(line)]
        first: list[Action] = ["press_again"] if lifted else []
        if lifted:
            yield Remedy(actions=first, faces=lifted, message="")
            lines = _pressed_home(lines)
        gapped = [(found.members[0], found.members[1]) for found in fails if found.check == "gap"]
        recut = list(dict.fromkeys(self.drawn.short_of(pair)[0] for pair in gapped))
        if not recut:
            # What pressing cannot mend tells which faces need a plate.
            left = assess(self.drawn, self.rules, lines)[0] if lifted else self.failed
            named = {found.face for found in left.findings if found.severity == "fail" and found.face}
            alone = [[face] for face in FACES if named <= {face}]
            for choices in (alone, [list(FACES)]):
                for size, faces in product(self._sizes(), choices):
                    pressing = first if set(lifted) - set(faces) else []
                    for plates in self._placings(lines, faces, [], size):
                        yield Remedy(actions=[*pressing, "replate"], faces=faces, plates=plates, message="")
        spoilt = [defect.member for line in lines.values() for defect in harmful(line.defects)]
        weak = [name for found in fails for name in found.members if name in spoilt and name not in recut]
        for members in ([recut] if recut else []) + ([[*recut, *dict.fromkeys(weak)]] if weak else []):
            renewed = {face: _with_new_members(line, members) for face, line in lines.items()}
            for size in self._sizes():
                for plates in self._placings(renewed, list(FACES), members, size):
                    yield Remedy(
                        actions=["recut", "replate"], faces=list(FACES), members=members, plates=plates, message=""
                    )

    def _is_lifted(self, line: Measurement) -> bool:
        limit = self.rules.embedment_limit(self.drawn.truss)
        gaps = [gap + line.u_embedment.get(member, 0) for member, gap in line.embedment.items()]
        return limit is not None and any(not exceeds(limit, gap) for gap in gaps)

    @property
    def _main(self) -> int:
        """The plate whose size is varied: the largest. Any others are pressed again as drawn."""
        plates = self.drawn.joint.plates
        return max(range(len(plates)), key=lambda index: plates[index].width * plates[index].length)

    def _sizes(self) -> list[tuple[float, float]]:
        plate, policy = self.drawn.joint.plates[self._main], self.drawn.truss.policy
        stock = self.drawn.plate_types[self._main].sizes
        if not (policy.accept_larger_plates or policy.accept_larger_repair_plates):
            stock = []
        larger = {
            (w, n)
            for w, n in stock
            if min(w - plate.width, n - plate.length) > -1 and w + n > plate.width + plate.length + 2
        }
        return [(plate.width, plate.length), *sorted(larger, key=lambda size: (size[0] * size[1], size))]

    def _placings(
        self, lines: Lines, faces: list[Face], new: list[str], size: tuple[float, float]
    ) -> Iterator[list[DrawnPlate]]:
        """Where a plate of this size passes: the place with the most room for error, then the nearest to the drawn."""
        drawn, main = self.drawn, self._main
        plates = list(drawn.joint.plates)
        plates[main] = plates[main].model_copy(update={"width": size[0], "length": size[1]})
        trial = share_gaps(lines | {face: _replated(drawn, lines[face], plates, new) for face in faces})
        if not self._has_teeth_enough(plates, [trial[face] for face in faces]):
            return
        shifts = self._grid(plates[main])
        if len(faces) == 1:
            shifts = shifts[self._opposite(lines[FACES[faces[0] == "front"]], plates[main], shifts)]
        if len(shifts):
            shifts = shifts[standing_out(drawn, shifted(plates[main], shifts)) <= 0.01]
        if not len(shifts):
            return
        tooth_rules = self.rules.tooth_rules(drawn)
        poses = [shifted(plate, shifts * (index == main)) for index, plate in enumerate(plates)]
        states: dict[Face | None, PlatedFace] = {
            face: PlatedFace.trial(drawn, tooth_rules, poses, line)
            if face in faces
            else PlatedFace.measured(drawn, tooth_rules, line)
            for face, line in trial.items()
        }
        sheet = Sheet(drawn, Faces(states, as_interval=False), "as_built", brief=True)
        passes = passing(sheet, self.rules, len(shifts))
        if not sheet.recomputed or drawn.truss.policy.translation == "fail":
            tolerance = self.rules.tolerance(drawn.truss)
            order = np.inf if tolerance.shape == "square" else 2
            passes &= np.linalg.norm(shifts @ axes(plates[main].angle_deg).T, order, axis=1) <= tolerance.translation
        good, bad = shifts[passes], shifts[~passes]
        if len(good):
            room = np.linalg.norm(good[:, None] - bad, axis=2).min(axis=1, initial=2.1 * PLACING_STEP)
            best = good[np.lexsort((np.hypot(*good.T), -room.round(3)))[0]]
            centre = tuple((best + plates[main].centre).tolist())
            yield [p.model_copy(update={"centre": centre}) if i == main else p for i, p in enumerate(plates)]

    def _opposite(self, other: Measurement, plate: DrawnPlate, shifts: Floats) -> Flags:
        """The two faces' plates are alike and lie opposite each other, so one alone must match the one that stays."""
        stays, tolerance = plates_as_pressed(self.drawn, other)[self._main], self.rules.tolerance(self.drawn.truss)
        alike = max(abs(stays.width - plate.width), abs(stays.length - plate.length)) <= SAME_SIZE
        apart = abs((shifts + plate.centre - stays.centre) @ axes(plate.angle_deg).T).max(axis=1)
        # The drawn place is always opposite enough: the other face answers for its own misplacement.
        return np.asarray(alike & ((apart <= tolerance.translation) | ~shifts.any(axis=1)))

    def _has_teeth_enough(self, plates: list[DrawnPlate], lines: list[Measurement]) -> bool:
        """A quick bound that spares the search most of the small sizes."""
        grids = [grid_size(*pair) for pair in zip(plates, self.drawn.patterns, strict=True)]
        holes = self.rules.tooth_rules(self.drawn).old_holes_factor
        stated = {part.id: self.drawn.stated_teeth(part) or 0 for part in self.drawn.loaded_parts}
        needed = max(sum(n / (holes if name in line.replated else 1) for name, n in stated.items()) for line in lines)
        return sum(2 * rows * columns for rows, columns in grids) >= 0.85 * needed

    def _grid(self, plate: DrawnPlate) -> Floats:
        """Shifts to try."""
        drawn = self.drawn.joint.plates[self._main]
        reaches = (plate.length - drawn.length) / 2 + 12.7, (plate.width - drawn.width) / 2 + 12.7
        steps = [PLACING_STEP * np.ceil(reach / PLACING_STEP / MOST_STEPS - 1e-6) for reach in reaches]
        ranges = [
            step * np.arange(-(n := round(reach / step)), n + 1) for reach, step in zip(reaches, steps, strict=True)
        ]
        return np.asarray(np.array(list(product(*ranges))) @ axes(plate.angle_deg))


def _pressed_home(lines: Lines) -> Lines:
    return {
        face: line.model_copy(update={"embedment": dict.fromkeys(line.embedment, 0.0), "u_embedment": {}})
        for face, line in lines.items()
    }


def _with_new_members(line: Measurement, members: Sequence[str]) -> Measurement:
    """New members are cut to close their gaps, against whatever they meet."""
    closed = {"width": 0.0, "mean": 0.0, "u": None, "at_least": None, "hidden": False}
    return line.model_copy(
        update={
            "gaps": [gap.model_copy(update=closed) if gap.pair & set(members) else gap for gap in line.gaps],
            "defects": [defect for defect in line.defects if defect.member not in members],
            "members": [member for member in line.members if member.id not in members],
            "replated": [name for name in line.replated if name not in members],
        }
    )


def _replated(drawn: DrawnJoint, line: Measurement, plates: list[DrawnPlate], new: Sequence[str]) -> Measurement:
    had_plate = any(plate.present for plate in pressed_plates(drawn, line))
    pressed = [
        PressedPlate(
            width=plate.width,
            length=plate.length,
            dx=plate.centre[0] - old.centre[0],
            dy=plate.centre[1] - old.centre[1],
            rotation_deg=0,
        )
        for plate, old in zip(plates, drawn.joint.plates, strict=True)
    ]
    return Measurement(
        joint=line.joint,
        face=line.face,
        plates=pressed,
        gaps=line.gaps,
        defects=line.defects,
        members=line.members,
        embedment=dict.fromkeys(drawn.parts, 0.0),
        replated=[name for name in drawn.parts if name not in new] if had_plate else line.replated,
        observations=[seen for seen in line.observations if not seen.kind.startswith("plate_")],
    )


def _worded(drawn: DrawnJoint, remedy: Remedy, result: JointResult) -> Remedy:
    params: Params = {"joint": drawn.id, "faces": "both" if len(remedy.faces) == 2 else f"{remedy.faces[0]}_face"}
    code = "recut" if "recut" in remedy.actions else "_and_".join(remedy.actions)
    if remedy.plates:
        plate, old = max(zip(remedy.plates, drawn.joint.plates, strict=True), key=lambda p: p[1].width * p[1].length)
        dx, dy = (round(new - was, 6) for new, was in zip(plate.centre, old.centre, strict=True))
        params |= {"type": plate.type, "width": plate.width, "length": plate.length, "right": dx, "up": dy}
        params |= {"members": ", ".join(remedy.members), "other_plates": len(remedy.plates) - 1.0}
        if not any(f.code == "old_holes" and f.face in remedy.faces for f in result.findings) and code != "recut":
            code = code.replace("replate", "plate")
    if result.jsi is not None:
        params["new_jsi"] = result.jsi
    changes = {"code": code, "params": params, "message": sentence(code, params)}
    return remedy.model_copy(update=changes | {"jsi": result.jsi, "metal_jsi": result.metal_jsi})
