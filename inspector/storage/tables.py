"""The log's own tables. The database refuses to change or remove a row of any but `counters`."""

from datetime import datetime

from sqlalchemy import BigInteger, Index, Text
from sqlmodel import Field, SQLModel

from inspector.storage.times import UtcTime


class DesignRow(SQLModel, table=True):
    __tablename__ = "designs"

    hash: str = Field(primary_key=True)
    """SHA-256 of `body`."""
    job: str
    mark: str
    stored_at: datetime = Field(sa_type=UtcTime)
    body: str = Field(sa_type=Text)


class RecordRow(SQLModel, table=True):
    """One link of the chain."""

    __tablename__ = "records"
    __table_args__ = (Index("records_by_kind", "kind", "id"), Index("records_by_serial", "serial", "id"))

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    """Its place in the chain, from 1 and without gaps."""
    kind: str
    serial: str | None = None
    at: datetime = Field(sa_type=UtcTime)
    author: str
    station: str
    key: str | None = Field(default=None, unique=True)
    """Chosen by the writer, so that a retry finds this record instead of making another."""
    previous_hash: str
    hash: str
    body: str = Field(sa_type=Text)
    """Last, so that SQLite reads the other columns without paging through it."""


class InspectionRow(SQLModel, table=True):
    """What lists and filters need of an inspection. `verify` compares it with the record."""

    __tablename__ = "inspections"
    __table_args__ = (
        Index("inspections_by_serial", "serial", "id"),
        Index("inspections_by_time", "finished_at"),
        *(Index(f"inspections_by_{name}", name, "finished_at") for name in ("job", "station", "operator", "verdict")),
    )

    id: int = Field(primary_key=True, foreign_key="records.id", sa_column_kwargs={"autoincrement": False})
    serial: str
    job: str
    mark: str
    station: str
    operator: str
    finished_at: datetime = Field(sa_type=UtcTime)
    verdict: str
    design_hash: str = Field(foreign_key="designs.hash")
    attempt: int
    follows: int | None = Field(default=None, foreign_key="records.id")
    simulated: bool


class CounterRow(SQLModel, table=True):
    __tablename__ = "counters"

    name: str = Field(primary_key=True)
    value: int = Field(sa_type=BigInteger)
