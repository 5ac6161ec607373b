"""Four weeks at three presses, checked by the real rules and logged in the real chain."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from functools import partial
from random import Random

from sqlmodel import Session

from inspector.demo.pressings import FAULTY_JOINT, Fault, Pressed, Pressings
from inspector.designs.design_files import sample_design
from inspector.engineering.approvals import approve_design
from inspector.engineering.dispositions import NewDisposition, append_disposition
from inspector.home.calendar import Calendar, Shift, Station
from inspector.inspecting.drafts import DraftRow
from inspector.inspecting.progress import failures_in
from inspector.inspecting.starting import start_draft
from inspector.plant import Plant
from inspector.records.discards import Discard, append_discard
from inspector.records.dispositions import Decision
from inspector.records.inspections import append_inspection
from inspector.records.models import Inspection, InspectionRecord
from inspector.upkeep.setting_changes import change_calendar

DAYS = 28
ENGINEER, MANAGER = "Engineer 1", "Manager 1"
FAULT_RATES = {"Press 1": 0.05, "Press 2": 0.14, "Press 3": 0.08}
DRIFTING, DRIFT_DAYS, DRIFT_MM = "Press 2", 11, 3.4
CALENDAR = Calendar(
    time_zone="America/Toronto",
    shifts=[
        Shift(name="Day", start="06:00", end="14:00"),
        Shift(name="Evening", start="14:00", end="22:00"),
        Shift(name="Night", start="22:00", end="06:00"),
    ],
    stations=[
        Station(name="Press 1", quota=5),
        Station(name="Press 2", shifts=["Day", "Evening"]),
        Station(name="Press 3", shifts=["Day", "Evening"]),
    ],
    quota=6,
)
FAULTS: tuple[Fault, ...] = (
    *("flattened", "gap", "misplaced", "doubtful_gap", "flattened"),
    *("lifted", "gap", "small_plate", "flattened", "missing_face"),
)
LEFT_OPEN: tuple[tuple[Fault, Decision | None], ...] = (
    ("gap", "repair"),
    ("missing_face", None),
    ("misplaced", None),
    ("doubtful_gap", None),
    ("flattened", None),
)
"""The faults of the last days, with the engineer's decision where there is one already."""
DECIDED: dict[Fault, Decision] = {"misplaced": "scrap", "lifted": "repair", "small_plate": "accept"}
DECISIONS = {
    "accept": ("Simulated: the shorter plate was checked against the forces at this splice.", ""),
    "repair": ("Simulated: the joint cannot stay as it is.", "Remake the joint as drawn and inspect it again."),
    "scrap": ("Simulated: the chord split when the plate was pulled.", ""),
}
DISCARDS: tuple[tuple[Fault | None, str], ...] = (
    ("flattened", "Simulated: the photos were of the truss beside it."),
    (None, "Simulated: wrong mark chosen."),
    ("gap", "Simulated: sent back to the press before the inspection was done."),
)


@dataclass(frozen=True)
class Visit:
    """An inspector at a press."""

    at: datetime
    station: str
    operator: str


def simulate_history(plant: Plant, *, now: datetime | None = None, seed: int = 0) -> int:
    """Gives the number of trusses. Also sets stations and shifts, approves the sample and stocks its plates."""
    now = now or datetime.now(UTC)
    change_calendar(plant, CALENDAR, MANAGER)
    approved = approve_design(plant, sample_design(), ENGINEER, "The demo's sample.")
    for name, plate_type in plant.revision(approved.hash).design.plate_types.items():
        plant.folder.save_plate_type(name, plate_type)
    weeks = _Weeks(plant, approved.hash, now, Random(seed))
    visits = sorted(_visits(now, weeks.random), key=lambda visit: visit.at)
    last_days = dict(zip(range(len(visits) - 3 * len(LEFT_OPEN), len(visits), 3), LEFT_OPEN, strict=True))
    for number, visit in enumerate(visits):
        weeks.plan(f"SIM-{number + 1:04}", visit, last_days.get(number))
    for number, (fault, reason) in enumerate(DISCARDS, 1):
        weeks.plan_discard(f"SIM-D{number}", visits[-17 * number], fault, reason)
    left = start_draft(plant, approved.hash, visits[-1].operator, serial="SIM-U1", station=visits[-1].station)
    with plant.database.write() as session:
        session.get_one(DraftRow, left.id).started_at = visits[-1].at - timedelta(hours=2)
        for _, step in sorted(weeks.steps, key=lambda step: step[0]):
            step(session)
    return len(visits)


def _visits(now: datetime, random: Random) -> Iterator[Visit]:
    today = CALENDAR.day_of(now)
    for day in (today - timedelta(days=back) for back in range(DAYS)):
        for station in CALENDAR.stations:
            for number, shift in enumerate(CALENDAR.shifts, 1):
                if day.weekday() > 4 or shift.name not in (station.shifts or [shift.name]):
                    continue
                start = datetime.combine(day, time.fromisoformat(shift.start), CALENDAR.zone).astimezone(UTC)
                for _ in range(random.choice((0, 1, 1, 2) if shift.name == "Night" else (1, 1, 2))):
                    at = start + timedelta(minutes=random.randint(15, shift.minutes - 15))
                    if at < now - timedelta(hours=1):
                        yield Visit(at, station.name, f"Inspector {number}")


class _Weeks:
    """Plans each truss's records, so that they can be logged in the order of their times."""

    def __init__(self, plant: Plant, design_hash: str, now: datetime, random: Random) -> None:
        self.design_hash, self.design = plant.revision(design_hash)
        self.policy, self.now, self.random = plant.folder.policy(), now, random
        self.pressings = Pressings(self.design, self.policy, random)
        self.steps: list[tuple[datetime, Callable[[Session], None]]] = []
        self.latest: dict[str, InspectionRecord] = {}
        self.faults = 0

    def plan(self, serial: str, visit: Visit, left_open: tuple[Fault, Decision | None] | None) -> None:
        drifted = max(0.0, 1 - (self.now - visit.at) / timedelta(days=DRIFT_DAYS))
        sound = self.pressings.sound(DRIFT_MM * drifted * (visit.station == DRIFTING))
        if left_open is None and self.random.random() > FAULT_RATES[visit.station]:
            self._plan_inspection(serial, visit, visit.at, sound)
            return
        fault, decision = left_open or self._next_fault()
        joint = FAULTY_JOINT[fault]
        self._plan_inspection(serial, visit, visit.at, self.pressings.spoilt(sound, fault))
        if decision:
            at = visit.at + timedelta(minutes=25)
            self.steps.append((at, partial(self._decide, serial, joint, decision, at)))
        if left_open is None and decision in (None, "repair"):
            self._plan_inspection(serial, visit, visit.at + timedelta(minutes=55), sound, again=joint)

    def plan_discard(self, serial: str, visit: Visit, fault: Fault | None, reason: str) -> None:
        pressed = self.pressings.sound(0.0)
        pressed = self.pressings.spoilt(pressed, fault) if fault else pressed
        failures = failures_in(pressed.result)
        discard = Discard(
            job=self.design.job,
            mark=self.design.mark,
            design_hash=self.design_hash,
            started_by=visit.operator,
            started_at=visit.at - timedelta(minutes=14),
            reason=reason,
            stood_at="fail" if failures else "ok",
            failures=failures,
            causes=sorted({failure.check for failure in failures}),
            result=pressed.result,
            faces=pressed.faces,
            simulated=True,
        )
        at, by = visit.at - timedelta(minutes=8), visit.operator
        log = partial(append_discard, discard=discard, serial=serial, station=visit.station, by=by, at=at)
        self.steps.append((at, log))

    def _next_fault(self) -> tuple[Fault, Decision | None]:
        fault = FAULTS[self.faults % len(FAULTS)]
        self.faults += 1
        return fault, DECIDED.get(fault)

    def _plan_inspection(self, serial: str, visit: Visit, at: datetime, pressed: Pressed, again: str = "") -> None:
        inspection = Inspection(
            serial=serial,
            job=self.design.job,
            mark=self.design.mark,
            station=visit.station,
            operator=visit.operator,
            started_at=at - timedelta(minutes=6),
            finished_at=at,
            design_hash=self.design_hash,
            simulated=True,
            policy=self.policy,
            result=pressed.result,
            faces=pressed.faces,
        )
        self.steps.append((at, partial(self._log, inspection, again)))

    def _log(self, inspection: Inspection, again: str, session: Session) -> None:
        if again:
            first = self.latest[inspection.serial].id
            faces = [f if f.joint == again else f.model_copy(update={"carried_from": first}) for f in inspection.faces]
            inspection = inspection.model_copy(update={"faces": faces})
        self.latest[inspection.serial] = append_inspection(session, inspection)

    def _decide(self, serial: str, joint: str, decision: Decision, at: datetime, session: Session) -> None:
        record, (reason, repair) = self.latest[serial], DECISIONS[decision]
        if any(each.id == joint and each.verdict == "fail" for each in record.result.joints):
            new = NewDisposition(joint=joint, decision=decision, reason=reason, repair=repair)
            append_disposition(session, record, new, by=ENGINEER, station=record.station, at=at)
