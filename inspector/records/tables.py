"""Narrow tables derived from the chained log, so that no page has to open records to count them.

Nothing here is evidence. Times are UTC seconds and days count from 1970, which both databases divide alike.
"""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Float, Index, Integer, Table, Text
from sqlmodel import SQLModel

_TYPES: dict[str, Any] = {
    **dict.fromkeys(("record_id", "entry_id", "day", "records"), Integer),
    **dict.fromkeys(("at", "added_at", "approved_at"), BigInteger),
    **dict.fromkeys(("is_first", "simulated", "counted", "failed"), Boolean),
    "jsi": Float,
}
"""By a column's name, in every table. Any other is text."""
_MAY_BE_NULL = ("jsi", "approved_by", "approved_at", "made_from")


def _table(name: str, key: str, others: str = "", *, counters: str = "", indexes: Mapping[str, str] = {}) -> Table:
    """Each text lists columns, between spaces."""
    keys = key.split()
    types = {one: _TYPES.get(one, Text) for one in (*keys, *others.split())} | dict.fromkeys(counters.split(), Integer)
    columns = (
        Column(one, kind, primary_key=one in keys, nullable=one in _MAY_BE_NULL, autoincrement=False)
        for one, kind in types.items()
    )
    indexed = (Index(f"ix_{name}_{suffix}", *on.split()) for suffix, on in indexes.items())
    return Table(name, SQLModel.metadata, *columns, *indexed)


summary = _table(
    "inspection_summary",
    "record_id",
    "at serial job mark station operator verdict state causes joints is_first simulated day shift deviations",
    indexes={"at": "at record_id"}
    | {name: f"{name} at record_id" for name in ("serial", "job", "station", "operator", "verdict", "state")},
)
cause = _table("inspection_cause", "cause at record_id", "counted")
placement = _table("inspection_placement", "record_id", "plates")
daily_count = _table("daily_count", "day station shift", counters="passed failed held repeats simulated")
daily_cause = _table("daily_cause", "day station shift cause", counters="failed held")
COUNTER_OF_VERDICT = {"pass": "passed", "fail": "failed", "hold": "held"}
open_joint = _table(
    "open_joint", "record_id joint", "verdict waits_for causes jsi", indexes={"waits_for": "waits_for record_id joint"}
)
disposition = _table(
    "disposition",
    "entry_id",
    "record_id at serial joint decision fingerprint",
    indexes={"serial": "serial", "at": "at"},
)
discard_summary = _table(
    "discard_summary",
    "entry_id",
    "at serial job mark station operator reason stood_at causes joints failed is_first simulated",
    indexes={"serial": "serial", "at": "at"},
)
revision = _table(
    "design_shelf",
    "hash",
    "job mark standard source state added_by added_at approved_by approved_at made_from",
    indexes={"job": "job mark", "state": "state"},
)
plant_setting = _table("plant_setting", "name", "value")
serial_spelling = _table("serial_spelling", "folded serial", "records", indexes={"serial": "serial"})
photo_use = _table("photo_use", "sha256 record_id", "serial")
