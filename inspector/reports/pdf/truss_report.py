"""One inspection on paper: the truss's standing, verdict, findings, dispositions, and each joint with its photos."""

from collections.abc import Iterator, Sequence

from reportlab.lib.enums import TA_CENTER
from reportlab.platypus import CondPageBreak

from design_core import merge_measurements
from design_core.checking.edge_plates import edge_plate_names
from design_core.messages import counted
from design_core.model import FACES, Design, Face, Finding, InputError, JointResult, Measurement
from inspector.engineering.queue import state_of
from inspector.inspecting.standing import truss_standing
from inspector.plant import Plant
from inspector.records.models import InspectionRecord
from inspector.records.placements import placements_of
from inspector.reports.labels import Labels
from inspector.reports.pdf.document import WIDTH, Flowable, banner, beside, build, facts, heading, state, table, text
from inspector.reports.pdf.figures import tolerance_figure, truss_figure
from inspector.reports.pdf.photos import OverlaidPhoto
from inspector.reports.reader import Reader
from inspector.reports.signers import Signers
from inspector.storage import StorageError, utc_now


def truss_report(plant: Plant, record_id: int, reader: Reader) -> bytes:
    record = plant.inspection(record_id)
    report = _TrussReport(plant, record, plant.revision(record.design_hash).design, reader)
    return build(
        list(report.story()),
        reader,
        title=f"{reader.t('Inspection report')} {record.serial}",
        footer=f"{reader.t('Record')} {record.id}:{record.hash}",
        time_zone=plant.calendar().time_zone,
    )


class _TrussReport:
    def __init__(self, plant: Plant, record: InspectionRecord, design: Design, reader: Reader) -> None:
        self.plant, self.record, self.design, self.reader = plant, record, design, reader
        self.t, self.fmt, self.words, self.labels = reader.t, reader.fmt, reader.words, Labels(reader)
        self.signer = Signers(plant, reader.t)
        self.standing = truss_standing(plant, record.serial)
        self.measured = {(line.joint, line.face): line for line in merge_measurements(design, record.lines)}

    def story(self) -> Iterator[Flowable]:
        t, record, result = self.t, self.record, self.record.result
        title = [
            text(" · ".join(filter(None, (t("Inspection report"), self.plant.calendar().plant))), "small"),
            text(record.serial, "title"),
            text(result.standard),
        ]
        standing = self.standing.standing
        verdict = t("This record: {verdict}", verdict=self.words.verdict(result.verdict).upper())
        sign = [
            banner(self.labels.look(standing), self.labels.standing(standing).upper(), width=190, size=16),
            text(verdict, "small", alignment=TA_CENTER),
        ]
        yield beside([title, sign], [WIDTH - 190, 190])
        yield from self._cautions()
        yield from self._overview()
        if findings := [*result.findings, *(finding for joint in result.joints for finding in joint.findings)]:
            yield heading(t("Findings"))
            yield self._findings(findings, working=False)
        yield from self._dispositions()
        yield from self._readings()
        if result.not_checked_why or result.not_checked or result.joints_skipped:
            yield heading(t("Not checked"))
            said = [self.words.finding(why) for why in result.not_checked_why]
            if result.joints_skipped:
                said.append(t("Joints not inspected: {joints}", joints=", ".join(result.joints_skipped)))
            yield [text(f"• {line}") for line in said or map(self.words.check, result.not_checked)]
        if any(face.photos for face in record.faces):
            yield heading(t("Key to the photos"))
            yield text(
                t(
                    "Blue outline and dot: the pressed plate and its centre. White dashes: as drawn. Black outline: "
                    "the tolerance for the centre. Slots are open green when sound, solid red when flattened and "
                    "dashed amber when not readable. Purple: a lumber defect."
                )
            )
        for joint in result.joints:
            yield from self._joint(joint)
        for name in edge_plate_names(self.design):
            if any(record.face(name, face) for face in FACES):
                yield heading(f"{self.words.check('edge_plate')} · {name}")
                yield from self._photos(name)
                yield beside([self._face(name, face) for face in FACES])

    def _cautions(self) -> Iterator[Flowable]:
        if self.standing.record_id != self.record.id:
            yield banner(
                "hold", self.t("This truss was inspected again, in record {record}.", record=self.standing.record_id)
            )
        if self.standing.unanswered_fault:
            yield banner("hold", self.t("Another inspection of this truss found a fault that nothing has answered."))
        if self.record.simulated:
            yield banner("hold", self.t("Simulated: no truss was inspected for this record."))
        if self.record.result.illustrative:
            yield banner("hold", self.t("Rests on illustrative plate values, not a maker's."))

    def _overview(self) -> Iterator[Flowable]:
        t, record, result = self.t, self.record, self.record.result
        attempt = t("Inspection {n} of this truss, after record {record}", n=record.attempt, record=record.follows)
        pairs = [
            (t("Job and mark"), f"{record.job} · {record.mark}"),
            (t("Inspected"), f"{self.fmt.time(record.finished_at)} ({self.plant.calendar().time_zone})"),
            (t("Station and operator"), f"{record.station} · {self.signer(record.operator, record.finished_at)}"),
            (t("History"), attempt if record.follows else t("First inspection")),
            (t("Status"), self.labels.state(state_of(self.plant, record.id), result.verdict)),
            (t("Standing as of"), self.fmt.time(utc_now())),
            (t("Tolerance"), result.tolerance and self.labels.tolerance(result.standard, result.tolerance)),
            (t("Design revision"), record.design_hash),
            (t("Software"), record.software),
            (t("Note"), record.note and self.words.note(record.note)),
        ]
        yield facts([(name, value) for name, value in pairs if value])
        figures = [truss_figure(self.design, result, WIDTH - 140, 140), ""]
        if result.tolerance:
            drawn = {joint.id: joint.plates for joint in self.design.joints}
            plates = placements_of(record, drawn, carried=True).placements
            figures[1] = tolerance_figure(result.tolerance, plates, self.reader, 140)
        yield beside(figures, [WIDTH - 140, 140])

    def _findings(self, findings: Sequence[Finding], *, working: bool) -> Flowable:
        words = self.words
        rows = [
            [
                state(finding.severity, words.verdict(finding.severity)),
                [text(words.finding(finding)), *([text(words.message(finding.working), "small")] if working else [])],
                words.clause(finding.clause),
            ]
            for finding in sorted(findings, key=lambda finding: ("fail", "hold", "note").index(finding.severity))
        ]
        return table([], rows, [1.2, 7.5, 1.3])

    def _dispositions(self) -> Iterator[Flowable]:
        t = self.t
        rows = [
            [
                f"{self.labels.joint(each.joint)}\n{t('Record')} {each.record_id}",
                text(self.labels.decision(each.decision), "bold"),
                "\n".join(filter(None, (each.reason, each.repair))),
                [
                    text(f"{self.signer(each.signed_by, each.signed_at)}\n{self.fmt.time(each.signed_at)}"),
                    text(f"{each.id}:{each.hash[:16]}", "small"),
                ],
            ]
            for each in self.plant.dispositions(self.record.serial)
        ]
        if rows:
            yield heading(t("Engineer's dispositions"))
            yield table([t("Joint"), t("Decision"), t("Reason"), t("Signed by")], rows, [1.3, 1.8, 4.6, 2.2])

    def _readings(self) -> Iterator[Flowable]:
        t, rows = self.t, []
        for reading in self.record.readings:
            taped = reading.line.dimensions.model_dump(exclude_none=True)
            said = [f"{self.words.dimension(name)} {self.fmt.span(value)}" for name, value in taped.items()]
            if reading.line.moisture_percent is not None:
                said.append(t("moisture {value}", value=self.fmt.percent(reading.line.moisture_percent / 100)))
            said += [self.labels.observation(seen) for seen in reading.line.observations]
            said += map(self.words.note, reading.line.notes)
            rows.append(["; ".join(said), f"{self.signer(reading.by, reading.at)}, {self.fmt.time(reading.at)}"])
        if rows:
            yield heading(t("Readings by hand"))
            yield table([], rows, [2.3, 1])

    def _joint(self, joint: JointResult) -> Iterator[Flowable]:
        t, fmt = self.t, self.fmt
        has_photos = any(face.photos for face in self.record.faces if face.joint == joint.id)
        yield CondPageBreak(320 if has_photos else 130)
        yield text(f"{t('Joint')} {joint.id} — {self.words.verdict(joint.verdict)}", "heading")
        yield from self._photos(joint.id)
        yield beside([self._face(joint.id, face) for face in FACES])
        rows = [
            [
                member.id,
                *map(fmt.short, (member.required_teeth, *map(member.effective_teeth.get, FACES))),
                *(fmt.number(jsi, 2) for jsi in (member.jsi, member.metal_jsi)),
            ]
            for member in joint.members
        ]
        if rows:
            faces = [self.words.face(face).capitalize() for face in FACES]
            headers = [t("Member"), t("Teeth needed"), *faces, t("Grip JSI"), t("Metal JSI")]
            yield table(headers, rows, [1] * 6, numbers=range(1, 6))
        if joint.findings:
            yield self._findings(joint.findings, working=True)
        is_latest = self.standing.record_id == self.record.id
        if is_latest and (signed := self.standing.decisions.get(joint.id)):
            yield banner("note", " — ".join(filter(None, (self.labels.decision(signed.decision), signed.repair))))
        elif is_latest and joint.remedy and self.standing.standing != "scrapped":
            yield banner("note", self.words.finding(joint.remedy))

    def _photos(self, joint: str) -> Iterator[Flowable]:
        columns = [list(self._photos_of(joint, face)) for face in FACES]
        for view in range(max(map(len, columns))):
            yield beside([column[view] if view < len(column) else "" for column in columns])

    def _photos_of(self, joint: str, face: Face) -> Iterator[Flowable]:
        inspected = self.record.face(joint, face)
        for view, stored in enumerate(inspected.photos if inspected else ()):
            shown = self.measured.get((joint, face))
            try:
                data = self.plant.evidence.get(stored.sha256)
                figure = OverlaidPhoto(self.design, shown, stored, data, view, WIDTH / 2 - 6)
            except (InputError, StorageError):
                figure = state("fail", self.t("This photo is missing or has been altered."))
            yield [figure, text(f"SHA-256 {stored.sha256[:32]}…", "small")]

    def _face(self, joint: str, face: Face) -> list[Flowable]:
        """Where a hand corrected the camera, both are printed."""
        t, inspected = self.t, self.record.face(joint, face)
        lines = [text(self.words.face(face).capitalize(), "bold")]
        if inspected is None:
            return [*lines, text(t("Not measured"))]
        if inspected.carried_from is not None:
            lines.append(text(t("Carried over from record {record}", record=inspected.carried_from), "small"))
        sources = [(t("Simulated") if self.record.simulated else t("Camera"), inspected.camera)]
        sources += [
            (f"{self.signer(each.by, each.at)}, {self.fmt.time(each.at)}", each.line)
            for each in inspected.corrections[-12:]
        ]
        for source, line in sources:
            if line is not None:
                said = "; ".join(self._said(line)) or t("as drawn")
                lines.append(text(f"{source} — {said}"[:600], rightIndent=8))
        return lines

    def _said(self, line: Measurement) -> Iterator[str]:
        t, fmt = self.t, self.fmt
        if line.status == "retake":
            yield t("could not be measured")
        for plate in line.plates:
            if not plate.present:
                yield t("no plate")
            if plate.width and plate.length:
                yield fmt.plate(plate.width, plate.length)
            shifts = {"dx": plate.dx, "dy": plate.dy}
            pose = [f"{axis} {fmt.length(mm, signed=True)}" for axis, mm in shifts.items() if mm is not None]
            if pose := pose + ([] if plate.rotation_deg is None else [fmt.angle(plate.rotation_deg, signed=True)]):
                yield ", ".join(pose)
            if flattened := sum(slot.flattened or slot.raised for slot in plate.slots or ()):
                yield t("flattened slots: {n}", n=flattened)
        if seen := [gap for gap in line.gaps if not gap.hidden]:
            gap = max(seen, key=lambda gap: gap.width)
            yield t("widest gap {width} ({members})", width=fmt.length(gap.width), members=" / ".join(gap.members))
        for member, mm in line.embedment.items():
            yield t("{member}: {gap} under the plate", member=member, gap=fmt.length(mm))
        for member, count in line.counted_teeth.items():
            yield t(
                counted("{member}: {count:n} tooth counted", "{member}: {count:n} teeth counted", count, member=member)
            )
        for member in dict.fromkeys(defect.member for defect in line.defects):
            yield t("{member}: lumber defect", member=member)
        for member in line.sound_wood:
            yield t("{member}: sound wood", member=member)
        for member in line.replated:
            yield t("{member}: old tooth holes", member=member)
        yield from map(self.labels.observation, line.observations)
