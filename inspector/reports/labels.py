"""The office's own terms, as pages, exports and PDFs all say them."""

from dataclasses import dataclass

from design_core.messages import counted
from design_core.messages.units import MM_PER_INCH
from design_core.model import Observation, Tolerance, Verdict
from inspector.reports.control_charts import RECENT_TRUSSES
from inspector.reports.reader import Reader
from inspector.reports.stations import FaceChart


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

    def standing(self, standing: str) -> str:
        t = self.reader.t
        return {
            "released": t("Released"),
            "released_by_engineer": t("Released by the engineer"),
            "on_hold": t("On hold"),
            "to_repair": t("To be repaired"),
            "scrapped": t("Scrapped"),
        }[standing]

    @staticmethod
    def look(standing: str) -> Verdict:
        """The verdict whose colour a standing has."""
        return "pass" if standing.startswith("released") else "hold" if standing == "on_hold" else "fail"

    def decision(self, decision: str) -> str:
        t = self.reader.t
        return {"accept": t("Accept as is"), "repair": t("Repair as specified"), "scrap": t("Scrap")}[decision]

    def joint(self, joint: str) -> str:
        return joint or self.reader.t("Whole truss")

    def shift(self, shift: str) -> str:
        return shift or self.reader.t("No shift")

    def causes(self, causes: list[str], joints: str = "") -> str:
        return ", ".join(map(self.reader.words.check, causes)) + (f" ({joints})" if joints else "")

    def observation(self, seen: Observation) -> str:
        t, what = self.reader.t, " ".join(filter(None, (self.reader.words.check(seen.kind), seen.member)))
        return t("{what}: as specified", what=what) if seen.ok else t("{what}: not as specified", what=what)

    @property
    def unit(self) -> str:
        return "mm" if self.reader.fmt.unit == "mm" else self.reader.t("in")

    def in_unit(self, mm: float | None) -> float | None:
        """A length as a plain number, for a spreadsheet."""
        if mm is None:
            return None
        return round(mm, 2) if self.reader.fmt.unit == "mm" else round(mm / MM_PER_INCH, 4)

    def yes_no(self, answer: bool) -> str:
        return self.reader.t("yes") if answer else self.reader.t("no")

    def control(self, state: str) -> str:
        t = self.reader.t
        return {
            "too_few": t("Too few trusses"),
            "steady": t("Steady"),
            "off_centre": t("Off centre"),
            "drifting": t("Drifting"),
            "erratic": t("Erratic"),
            "outside": t("Out of tolerance"),
            "incapable": t("Not capable"),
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
        if chart.state == "erratic":
            return t("{quantity}, {face}: the plates scatter far more than they did.", **values)
        if chart.state == "outside":
            outside = counted(
                "{quantity}, {face}: {count} of the last {last} trusses has a plate out of tolerance.",
                "{quantity}, {face}: {count} of the last {last} trusses have a plate out of tolerance.",
                chart.outside,
                last=min(RECENT_TRUSSES, len(chart.means)),
                **values,
            )
            return t(outside)
        if chart.state == "incapable":
            cpk = self.reader.fmt.number(chart.cpk, 2)
            return t("{quantity}, {face}: at a Cpk of {cpk}, plates will land out of tolerance.", **values, cpk=cpk)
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
