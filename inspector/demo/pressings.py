"""Imaginary pressings of the sample truss, each with the result that the rules really give it.

Checking hundreds of trusses would keep the demo waiting. A joint's result depends on that joint alone, so a few
trusses are checked, and the rest are put together from their joints.
"""

from dataclasses import dataclass
from math import exp
from random import Random
from typing import Literal

from design_core import check_truss
from design_core.geometry import as_pressed, nominal_slots
from design_core.model import FACES, Design, Face, Gap, Measurement, Policy, PressedPlate, Result, Slot
from inspector.records.models import InspectedFace

Fault = Literal["flattened", "misplaced", "gap", "small_plate", "lifted", "doubtful_gap", "missing_face"]
Lines = dict[tuple[str, Face], Measurement]

FAULTY_JOINT: dict[Fault, str] = {
    "flattened": "J1",
    "misplaced": "J5",
    "gap": "J3",
    "small_plate": "J7",
    "lifted": "J5",
    "doubtful_gap": "J3",
    "missing_face": "J4",
}
DRIFTS_MM = (0.0,) * 8 + (1.0, 1.8, 2.6, 3.4)
"""How far along the truss the front plates of each checked truss have moved, as a slipping stop would move them."""
SCATTER_MM, SCATTER_DEG = 1.05, 0.85
_PEAK = ("TC1", "TC2")


@dataclass(frozen=True)
class Pressed:
    lines: Lines
    result: Result

    @property
    def faces(self) -> list[InspectedFace]:
        return [InspectedFace(joint=line.joint, face=line.face, camera=line) for line in self.lines.values()]


class Pressings:
    def __init__(self, design: Design, policy: Policy, random: Random) -> None:
        self.design, self.policy, self.random = design, policy, random
        self._sound = [self._checked(self._lines(drift)) for drift in DRIFTS_MM]
        self._faulty: dict[Fault, Pressed] = {}

    def sound(self, drift: float) -> Pressed:
        weights = [exp(-(((each - drift) / 0.6) ** 2)) / DRIFTS_MM.count(each) for each in DRIFTS_MM]
        sources = self.random.choices(self._sound, weights, k=len(self.design.joints))
        return self._assembled(dict(zip((joint.id for joint in self.design.joints), sources, strict=True)), sources[0])

    def spoilt(self, truss: Pressed, fault: Fault) -> Pressed:
        if fault not in self._faulty:
            self._faulty[fault] = self._checked(self._with_fault(self._lines(0.0), fault))
        sources = {joint.id: truss for joint in self.design.joints} | {FAULTY_JOINT[fault]: self._faulty[fault]}
        return self._assembled(sources, self._faulty[fault])

    def _assembled(self, sources: dict[str, Pressed], whole: Pressed) -> Pressed:
        lines = {key: line for joint, each in sources.items() for key, line in each.lines.items() if key[0] == joint}
        joints = [each.result.joints[index] for index, each in enumerate(sources.values())]
        verdict = min((whole.result.verdict, *(joint.verdict for joint in joints)), key=("fail", "hold", "pass").index)
        return Pressed(lines, whole.result.model_copy(update={"joints": joints, "verdict": verdict}))

    def _checked(self, lines: Lines) -> Pressed:
        return Pressed(lines, check_truss(self.design, list(lines.values()), [], self.policy))

    def _lines(self, drift: float) -> Lines:
        lines: Lines = {}
        for joint in self.design.joints:
            for face in FACES:
                plate = PressedPlate(
                    width=joint.plates[0].width,
                    length=joint.plates[0].length,
                    dx=round(self.random.gauss(drift if face == "front" else 0, SCATTER_MM), 2),
                    dy=round(self.random.gauss(0, SCATTER_MM), 2),
                    rotation_deg=round(self.random.gauss(0, SCATTER_DEG), 2),
                )
                gaps = [Gap(members=_PEAK, width=round(self.random.uniform(0, 0.6), 2))] if joint.id == "J3" else []
                lines[joint.id, face] = Measurement(joint=joint.id, face=face, plates=[plate], gaps=gaps)
        return lines

    def _with_fault(self, lines: Lines, fault: Fault) -> Lines:
        key = (FAULTY_JOINT[fault], self.random.choice(FACES))
        line = lines[key]
        plate = line.plates[0]
        changes: dict[str, object]
        match fault:
            case "missing_face":
                return {other: line for other, line in lines.items() if other != key}
            case "gap":
                changes = {"gaps": [Gap(members=_PEAK, width=2.6)]}
            case "doubtful_gap":
                changes = {"gaps": [Gap(members=_PEAK, width=1.5, u=0.4)]}
            case "lifted":
                changes = {"embedment": {"BC2": 1.8}}
            case "small_plate":
                changes = {"plates": [plate.model_copy(update={"length": 101.6})]}
            case "misplaced":
                changes = {"plates": [plate.model_copy(update={"dx": -4.0, "dy": 27.0})]}
            case "flattened":
                changes = {"plates": [plate.model_copy(update={"slots": self._flattened(line, 18)})]}
        return lines | {key: line.model_copy(update=changes)}

    def _flattened(self, line: Measurement, count: int) -> list[Slot]:
        """The lowest slots, which lie over the bottom chord."""
        drawn = self.design.joint(line.joint).plates[0]
        pattern = self.design.plate_type(drawn.type).slots
        centres = nominal_slots(as_pressed(drawn, line.plates[0]), pattern).round(2).tolist() if pattern else []
        return [Slot(at=(x, y), flattened=index < count) for index, (x, y) in enumerate(centres)]
