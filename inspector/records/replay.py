"""Recomputing a record from its own design, policy and measurements."""

import math
from collections.abc import Iterator
from typing import Any

from design_core.corrections import corrected_rules
from design_core.model import Design, InputError, Verdict
from design_core.model.base import Model
from inspector.records.judging import judge
from inspector.records.models import InspectionRecord
from inspector.release import software_version

_WORDING = frozenset({"message", "working", "wording", "code", "params"})
"""A later release may say the same thing better. Values, limits, clauses and verdicts are compared."""
_EQUAL_WITHIN = 1e-6


class Difference(Model):
    path: str
    logged: Any
    now: Any


class Replay(Model):
    id: int
    serial: str
    same: bool
    verdict: Verdict
    verdict_now: Verdict | None
    """None when this release refuses what was logged."""
    software: str
    software_now: str
    differences: list[Difference]
    corrected_rules: list[str] = []
    """Those corrected since the first release that bear on the differences."""


def replay(record: InspectionRecord, design: Design) -> Replay:
    verdict_now: Verdict | None = None
    rules: list[str] = []
    try:
        result = judge(design, record.policy, record.faces, record.truss_readings, record.rechecks or (), record.orders)
    except InputError as error:
        differences = [Difference(path="verdict", logged=record.verdict, now=f"refused: {error}")]
    else:
        verdict_now = result.verdict
        differences = list(_differences("", record.result.model_dump(mode="json"), result.model_dump(mode="json")))
        if differences and record.rechecks is None:  # of the first release
            rules = corrected_rules(design, record.lines, record.result, result)
    return Replay(
        id=record.id,
        serial=record.serial,
        same=not differences,
        verdict=record.verdict,
        verdict_now=verdict_now,
        software=record.software,
        software_now=software_version(),
        differences=differences,
        corrected_rules=rules,
    )


def _differences(path: str, logged: Any, now: Any) -> Iterator[Difference]:
    if isinstance(logged, dict) and isinstance(now, dict):
        for name in logged | now:
            if name not in _WORDING:
                yield from _differences(f"{path}.{name}".lstrip("."), logged.get(name), now.get(name))
    elif isinstance(logged, list) and isinstance(now, list):
        before, after = _by_label(logged), _by_label(now)
        for label in before | after:
            yield from _differences(f"{path}[{label}]", before.get(label), after.get(label))
    elif isinstance(logged, float) and isinstance(now, float):
        if not math.isclose(logged, now, rel_tol=1e-9, abs_tol=_EQUAL_WITHIN):
            yield Difference(path=path, logged=logged, now=now)
    elif logged != now:
        yield Difference(path=path, logged=_in_brief(logged), now=_in_brief(now))


def _by_label(items: list[Any]) -> dict[str, Any]:
    """Pairs items by what they are about, so that one added finding does not make all that follow it differ."""
    labelled: dict[str, Any] = {}
    for place, item in enumerate(items):
        label = item if isinstance(item, str) else str(place)
        if isinstance(item, dict) and (name := item.get("id") or item.get("check")):
            about = [member for member in item.get("members", []) if isinstance(member, str)]
            label = " ".join(filter(None, [name, item.get("face"), *about]))
        while label in labelled:
            label += "+"
        labelled[label] = item
    return labelled


def _in_brief(value: Any) -> Any:
    return value.get("message", value) if isinstance(value, dict) else value
