"""The trade's terms, and the rules' findings, in the reader's language and units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from design_core.messages import Speaker
from design_core.messages.units import MM_PER_INCH
from design_core.model import Design, Finding, Measurement, Statement
from design_core.wording import said_by
from inspector.cameras.faults import CameraFault
from station_ui.shell.formats import Formats
from station_ui.shell.translation import N_, Translator

STATES = {
    "pass": N_("Pass"),
    "fail": N_("Fail"),
    "hold": N_("Hold"),
    "note": N_("Note"),
    "ok": N_("OK"),
    "retake": N_("Retake"),
    "waiting": N_("To shoot"),
    "found": N_("Found"),
    "skipped": N_("Not required"),
}
FACES = {"front": N_("front"), "back": N_("back")}
ROLES = {"inspector": N_("Inspector"), "manager": N_("Plant manager"), "engineer": N_("Engineer")}
JOINT_KINDS = {"heel": N_("Heel"), "pitch_break": N_("Pitch break"), "splice": N_("Splice"), "web": N_("Web joint")}
DIMENSIONS = {
    "length": N_("Length"),
    "height": N_("Height"),
    "left_heel": N_("Left heel"),
    "right_heel": N_("Right heel"),
    "left_overhang": N_("Left overhang"),
    "right_overhang": N_("Right overhang"),
}
OBSERVATIONS = {
    "grade": N_("Lumber grade"),
    "species": N_("Species"),
    "size": N_("Lumber size"),
    "splits": N_("Splits"),
    "plate_gauge": N_("Plate gauge"),
    "plate_maker": N_("Plate maker"),
    "block": N_("Wedges and blocks"),
    "hold_down": N_("Hold-down"),
    "overstrap": N_("Overstrap"),
    "ply_nailing": N_("Ply-to-ply nailing"),
}
CHECKS = OBSERVATIONS | {
    "evidence": N_("Photo missing or in doubt"),
    "plate": N_("Plate size or type"),
    "translation": N_("Plate position"),
    "rotation": N_("Plate rotation"),
    "teeth": N_("Effective teeth"),
    "slip": N_("Slip"),
    "steel": N_("Steel"),
    "bite": N_("Bite"),
    "gap": N_("Gap"),
    "dimension": N_("Dimensions"),
    "embedment": N_("Embedment"),
    "moisture": N_("Moisture"),
    "lumber": N_("Lumber"),
    "plate_size": N_("Plate size"),
    "flattening": N_("Flattened teeth"),
    "defects": N_("Defects"),
    "replated": N_("Old tooth holes"),
    "grip": N_("Grip from the member forces"),
    "moment": N_("Splice moment"),
    "splitting": N_("Tension across the grain"),
    "net_section": N_("Net section"),
    "thickness": N_("Member thickness"),
    "edge_plate": N_("Plates on the edge"),
    "joint": N_("Other joints"),
    "timber_shear": N_("Timber shear"),
    "bearing_overlap": N_("Overlap of the bearing"),
    "handling": N_("Handling limits"),
    "scope": N_("Scope of the standard"),
    "edge_distance": N_("End and edge distances"),
    "finger_joint": N_("Finger joint"),
    "design": N_("Design data"),
    "provenance": N_("Origin of the design"),
}
DEFECTS = {
    "knot_hole": N_("Knot hole"),
    "dead_knot": N_("Dead knot"),
    "cracked_knot": N_("Cracked knot"),
    "wane": N_("Wane"),
    "split": N_("Split"),
    "decay": N_("Decay or pitch"),
}
RETAKES = {
    "blurred": N_("The photo is blurred. Hold still, let it focus, and retake."),
    "dark": N_("The photo is too dark. Add light and retake."),
    "glare": N_("Glare hides the plate. Move to one side and retake."),
    "too_far": N_("The plate is too small in the photo. Move closer and retake."),
    "too_steep": N_("The angle is too steep. Face the plate and retake."),
    "cut_off": N_("The plate runs off the edge of the photo. Step back and retake."),
    "covered": N_("Part of the plate is covered. Clear it and retake."),
    "no_joint": N_("No joint was found. Centre the joint, with wood around the plate, and retake."),
    "wrong_joint": N_("This is not the joint in the drawing. Check the joint and retake."),
    "wrong_face": N_("This looks like the other face. Check the face and retake."),
    "missing_member": N_("A member of the drawing was not found. Check the joint and retake."),
    "wrong_pattern": N_("The slots are not those of the drawn plate type. Check the plate."),
    "unknown_pattern": N_("This plate type's slots are not known. Teach it the plate, or do the joint by hand."),
    "views_disagree": N_("The photos of this face disagree. Shoot the face again."),
    "same_plate": N_("This plate already stands for another face. Check that the truss was turned over, and retake."),
    "not_seen": N_("No picture shows this joint well. Take a photo of it."),
    "twins": N_("This joint cannot be told from its twin. Take a photo of it."),
    "wrong_design": N_("These pictures do not show the truss in the drawing. Check the design."),
}
CAMERA_STATES = {
    "ready": N_("ready"),
    "connecting": N_("connecting"),
    "offline": N_("offline: check its power and its cable"),
    "stalled": N_("sends no new picture: check its connection"),
    "frozen": N_("keeps sending the same picture: restart it"),
    "frame_size": N_("is set to the wrong resolution"),
    "refused": N_("refuses the user name or password: correct them in the settings"),
    "no_stream": N_("has no video at its address: correct it in the settings"),
    "certificate": N_("shows a certificate that is not trusted: pin it in the settings"),
}


@dataclass(frozen=True)
class Words:
    t: Translator
    fmt: Formats

    def state(self, state: str) -> str:
        return self._term(STATES, state)

    verdict = state

    def face(self, face: str) -> str:
        return self._term(FACES, face)

    def role(self, role: str) -> str:
        return self._term(ROLES, role)

    def joint_kind(self, kind: str) -> str:
        return self._term(JOINT_KINDS, kind)

    def dimension(self, name: str) -> str:
        return self._term(DIMENSIONS, name)

    def check(self, name: str) -> str:
        return self._term(DIMENSIONS if name in DIMENSIONS else CHECKS, name)

    def clause(self, clause: str) -> str:
        return {"policy": self.t("plant policy"), "design": self.t("the design")}.get(clause, clause)

    def defect(self, kind: str) -> str:
        return self._term(DEFECTS, kind)

    def camera_state(self, state: str) -> str:
        return self._term(CAMERA_STATES, state)

    def finding(self, statement: Statement) -> str:
        """A finding, a remedy, or why something was not checked."""
        speaker = self._speaker
        if (
            speaker.length
            and isinstance(statement, Finding)
            and statement.unit == "mm"
            and self._reads_as_its_limit(statement)
        ):
            speaker = replace(speaker, length=self._decimal_inches)

        return said_by(speaker, statement)

    remedy = finding

    def message(self, text: str) -> str:
        """A working, a warning or a refusal. One that was stored without its id is found if it has no values."""
        return self._speaker(text)

    def note(self, text: str) -> str:
        """A note that a person may have typed. Only those that the station writes itself are translated."""
        return self._speaker.message(text)

    def load_case(self, name: str | None, design: Design | None = None) -> str:
        """Only the names that the analysis makes up are translated."""
        case = design.load_cases.get(name or "") if design else None
        return self._speaker.message((case and case.title) or name or "")

    def retake(self, measurement: Measurement) -> str:
        """The camera's own sentence is the more exact. One that cannot be translated gives way to its code's."""
        said = self.message(measurement.reason or "")
        if said and (self.t.language == "en" or said != measurement.reason):
            return said
        unclear = N_("The joint cannot be measured in this photo. Retake it square on, in even light.")
        return self.t(RETAKES.get(measurement.reason_code or "", unclear))

    def camera_fault(self, fault: CameraFault) -> str:
        said = self.t("Camera {name}: {state}", name=fault.camera, state=self.camera_state(fault.code))
        return f"{said} ({self.message(fault.detail)})." if fault.detail else f"{said}."

    @property
    def _speaker(self) -> Speaker:
        in_inches = self.fmt.unit == "in"
        length, force = (self.fmt.span, self.fmt.force) if in_inches else (None, None)
        return replace(self.t, unit=self.fmt.unit, length=length, force=force)

    def _reads_as_its_limit(self, finding: Finding) -> bool:
        """A gap of 1.7 mm against 1.6 would be "1/16, over the limit of 1/16"."""
        return finding.severity == "hold" or self.fmt.length(finding.value) == self.fmt.length(finding.limit)

    def _decimal_inches(self, mm: float) -> str:
        return f'{self.fmt.number(mm / MM_PER_INCH, 3)}"' if abs(mm) < MM_PER_INCH else self.fmt.span(mm)

    def _term(self, terms: Mapping[str, str], name: str) -> str:
        return self.t(terms[name]) if name in terms else name.replace("_", " ").capitalize()
