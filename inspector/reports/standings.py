"""The standing of many trusses at once, for lists. Only those with something still open need a closer look."""

from sqlalchemy import ColumnElement, bindparam, func, select, union
from sqlmodel import col

from inspector.inspecting.drafts import DraftRow
from inspector.inspecting.standing import StandingName, truss_standing
from inspector.plant import Plant
from inspector.records.discards import FOUND_SOMETHING
from inspector.records.open_joints import OPEN_STATES
from inspector.records.serials import folded
from inspector.records.tables import discard_summary, serial_spelling, summary

_DECIDED: dict[str, StandingName] = {"scrapped": "scrapped", "accepted": "released_by_engineer"}


class Standings:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._looked_up: dict[str, StandingName] = {}
        row, spelt = summary.c, serial_spelling.c
        doubtful = union(
            select(row.serial).where(row.state.in_(OPEN_STATES)),
            select(discard_summary.c.serial).where(FOUND_SOMETHING),
            select(col(DraftRow.serial)).where(col(DraftRow.open_serial).is_not(None)),
        )
        with plant.database.reading() as connection:
            self.last_record = connection.scalar(select(func.max(row.record_id))) or 0
            self._unsettled = set(map(folded, connection.scalars(doubtful)))
            self._decided: dict[str, StandingName] = {}
            for serial, state in connection.execute(select(row.serial, row.state).where(row.state.in_(_DECIDED))):
                self._decided[folded(serial)] = _DECIDED[state]
            decided = select(spelt.folded).join(summary, row.serial == spelt.serial).where(row.state.in_(_DECIDED))
            respelt = (
                select(spelt.folded).where(spelt.folded.in_(decided)).group_by(spelt.folded).having(func.count() > 1)
            )
            self._unsettled.update(connection.scalars(respelt))

    def of(self, serial: str) -> StandingName:
        """Of a truss that is in the log."""
        key = folded(serial)
        if key not in self._unsettled:
            return self._decided.get(key, "released")
        if key not in self._looked_up:
            self._looked_up[key] = truss_standing(self._plant, serial, brief=True).standing
        return self._looked_up[key]

    def rows_with(self, standing: StandingName) -> ColumnElement[bool]:
        """Every inspection of the trusses that stand so now."""
        known = _among(serial_spelling.c.folded, {*self._unsettled, *self._decided})
        others = self._plant.values(select(serial_spelling.c.serial).where(known))
        if standing == "released":
            return ~_among(summary.c.serial, {serial for serial in others if self.of(serial) != standing})
        return _among(summary.c.serial, {serial for serial in others if self.of(serial) == standing})


def _among(column: ColumnElement[str], values: set[str]) -> ColumnElement[bool]:
    """Written into the statement, since a database takes only so many parameters."""
    return column.in_(bindparam(None, sorted(values), expanding=True, literal_execute=True))
