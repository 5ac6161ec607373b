"""The office's own terms, as pages, exports and PDFs all say them."""

from dataclasses import dataclass

from design_core.model import Observation, Policy, Tolerance
from inspector.reports.reader import Reader
from inspector.reports.stations import FaceChart

MM_PER_INCH = 25.4


@dataclass(frozen=True)
class Labels:
    reader: Reader

    def state(self, state: str, verdict: str = "fail") -> str:
        t = self.reader.t
        return {
            # The French for "Passed" heads a count, and is plural.
            "passed": t("Pass") if self.reader.language == "fr" else t("Passed"),
            "open": t("Open hold") if verdict == "hold" else t("Not repaired"),
            "repair": t("Repair ordered"),
            "accepted": t("Accepted as is"),
            "scrapped": t("Scrapped"),
            "superseded": t("Inspected again"),
        }[state]

    def decision(self, decision: str) -> str:
        t = self.reader.t
        return {"accept": t("Accept as is"), "repair": t("Repair as specified"), "scrap": t("Scrap")}[decision]

    def joint(self, joint: str) -> str:
        return joint or self.reader.t("Whole truss")

    def shift(self, shift: str) -> str:
        return shift or self.reader.t("No shift")

    def causes(self, causes: list[str]) -> str:
        return ", ".join(map(self.reader.words.check, causes))

    def observation(self, seen: Observation) -> str:
        t, what = self.reader.t, " ".join(filter(None, (self.reader.words.check(seen.kind), seen.member)))
        return t("{what}: as specified", what=what) if seen.ok else t("{what}: not as specified", what=what)

    def policy(self, policy: Policy) -> str:
        """Each setting on a line, named as its page names it."""
        t, fmt, limits = self.reader.t, self.reader.fmt, policy.limits
        outcome = {"note": t("Note it, and pass"), "fail": t("Fail the joint")}
        yes_no = {True: t("yes"), False: t("no")}
        joints = {"all": t("Every joint"), "critical": t("Critical joints only (design JSI of 0.80 and over)")}
        unit, mm_each, digits = ("mm", 1.0, 2) if fmt.unit == "mm" else (t("in"), MM_PER_INCH, 4)
        lengths = {
            t("Gap between members ({unit})", unit=unit): limits.gap,
            t("Gap under the plate ({unit})", unit=unit): limits.embedment,
            t("Dimensions (± {unit})", unit=unit): limits.dimension,
            t("End distance ({unit})", unit=unit): limits.end_distance,
            t("Edge distance ({unit})", unit=unit): limits.edge_distance,
        }
        others = {
            t("Plate rotation (± degrees)"): limits.rotation_deg,
            t("Share of defects (0 to 1)"): limits.defect_share,
        }
        settings = {
            t("Shifted too far"): outcome[policy.translation],
            t("Turned too far"): outcome[policy.rotation],
            t("Accept a plate that is larger than drawn"): yes_no[policy.accept_larger_plates],
            t("Accept a larger plate on a repair"): yes_no[policy.accept_larger_repair_plates],
            t("Joints"): joints[policy.joints],
            t("Hold the truss until these are entered"): self.causes([*policy.required_readings]) or t("None"),
            **{name: fmt.short(mm / mm_each, digits) for name, mm in lengths.items() if mm is not None},
            **{name: fmt.short(value, 3) for name, value in others.items() if value is not None},
        }
        return "\n".join(f"{name} — {value}" for name, value in settings.items())

    def control(self, state: str) -> str:
        t = self.reader.t
        return {
            "too_few": t("Too few trusses"),
            "steady": t("Steady"),
            "off_centre": t("Off centre"),
            "drifting": t("Drifting"),
        }[state]

    def quantity(self, quantity: str) -> str:
        t = self.reader.t
        return {"dx": t("Shift in x"), "dy": t("Shift in y"), "rotation_deg": t("Rotation")}[quantity]

    def amount(self, quantity: str, value: float | None) -> str:
        fmt = self.reader.fmt
        return fmt.angle(value, signed=True) if quantity == "rotation_deg" else fmt.length(value, signed=True)

    def warning(self, charted: FaceChart) -> str:
        t, chart = self.reader.t, charted.chart
        values = {
            "quantity": self.quantity(charted.quantity),
            "face": self.reader.words.face(charted.face),
            "before": self.amount(charted.quantity, chart.centre),
            "now": self.amount(charted.quantity, chart.recent),
        }
        if chart.state == "drifting":
            return t("{quantity}, {face}: the mean has moved from {before} to {now}.", **values)
        return t("{quantity}, {face}: the mean sits at {now}.", **values)

    def tolerance(self, standard: str, tolerance: Tolerance) -> str:
        t, fmt = self.reader.t, self.reader.fmt
        reach = fmt.length(tolerance.translation)
        if tolerance.shape == "circle":
            text = t("{reach} in any direction", reach=reach)
        else:
            text = t("±{reach} along and across the plate", reach=reach)
        turn = "" if tolerance.rotation_deg is None else f", ±{fmt.angle(tolerance.rotation_deg)}"
        return f"{standard}, {self.reader.words.clause(tolerance.clause)} — {text}{turn}"
