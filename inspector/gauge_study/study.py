"""From repeated measurements to each characteristic's share of its tolerance."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Literal

from design_core import embedment_limit, gap_limits, placement_tolerance
from design_core.model import Design, InputError, Policy
from design_core.model.base import Model
from inspector.gauge_study.readings import QUANTITIES, Part, Quantity, turned_near, values_of
from inspector.gauge_study.statistics import SPREAD, Bias, Rating, Variation, bias, rating, variation
from inspector.gauge_study.trials import Trial

ENOUGH_DEGREES_OF_FREEDOM = 30
"""Below this, repeatability itself is uncertain by more than a quarter."""

NO_SPREAD = 1e-9
FAR_OFF = 0.3
"""Of the tolerance. A mean bias can hide one part that is this far from its reference."""

Readings = dict[str, list[float]]
"""One part's values, by operator."""


class Characteristic(Model):
    quantity: Quantity
    unit: Literal["mm", "deg"]
    tolerance: float | None
    """The width of the allowed band. None where the standard and the policy give no limit."""
    parts: list[str]
    operators: int
    trials: int
    variation: Variation
    bias: Bias | None
    errors: dict[str, float]
    """Each part's mean reading less its reference."""
    percent_of_tolerance: dict[str, float]
    """Six standard deviations of repeatability, reproducibility and grr, and the size of the bias."""
    percent_of_variation: float | None
    rating: Rating | None


class Study(Model):
    job: str
    mark: str
    operators: list[str]
    trials: int
    retakes: dict[str, str]
    """Photos that could not be measured, with the reason."""
    characteristics: list[Characteristic]
    warnings: list[str]


def analyse(design: Design, trials: Sequence[Trial], references: Mapping[Part, float], policy: Policy) -> Study:
    operators = list(dict.fromkeys(trial.operator for trial in trials))
    retakes = {t.photo: t.measurement.reason or "" for t in trials if t.measurement.status == "retake"}
    readings: dict[Part, Readings] = defaultdict(lambda: {operator: [] for operator in operators})
    centres = dict(references)
    for trial in trials:
        for part, value in values_of(trial.measurement).items():
            near = turned_near(value, centres.setdefault(part, value)) if part.quantity == "rotation" else value
            readings[part][trial.operator].append(near)

    groups: dict[tuple[int, float], dict[Part, Readings]] = defaultdict(dict)
    for part, taken in readings.items():
        groups[QUANTITIES.index(part.quantity), _tolerance(design, part, policy) or 0][part] = taken
    characteristics, warnings = [], []
    for (index, tolerance), parts in sorted(groups.items()):
        count, balanced = _balanced(parts)
        if short := [part.label for part in parts if part not in balanced]:
            warnings.append(
                f"{QUANTITIES[index]}: left out for want of {count} readings by each operator: {', '.join(short)}"
            )
        if balanced:
            characteristics.append(_characteristic(tolerance or None, count, balanced, parts, references))
    if not characteristics:
        why = next((f" ({len(retakes)} of {len(trials)} photos need a retake: {one})" for one in retakes.values()), "")
        raise InputError(f"no joint face was measured at least twice by every operator{why}")
    if unused := sorted(f"{part.label} {part.quantity}" for part in references if part not in readings):
        warnings.append(f"caliper readings that no photo measured: {', '.join(unused)}")
    return Study(
        job=design.job,
        mark=design.mark,
        operators=operators,
        trials=len(trials),
        retakes=retakes,
        characteristics=characteristics,
        warnings=warnings + [doubt for one in characteristics for doubt in _doubts(one)] + _on_size(characteristics[0]),
    )


def _tolerance(design: Design, part: Part, policy: Policy) -> float | None:
    """A placement may err either way; a gap runs from nothing to its limit."""
    if part.quantity == "gap":
        return gap_limits(design, part.joint, policy).get(part.members)
    if part.quantity == "embedment":
        return embedment_limit(design, policy)
    placement = placement_tolerance(design, policy)
    half = placement.rotation_deg if part.quantity == "rotation" else placement.translation
    return half and 2 * half


def _balanced(parts: Mapping[Part, Readings]) -> tuple[int, dict[Part, Readings]]:
    """ANOVA needs as many trials in every cell. Takes the number that keeps most readings, and the first so many."""
    least = {part: min(map(len, taken.values())) for part, taken in parts.items()}
    count = max(range(2, max(2, *least.values()) + 1), key=lambda n: n * sum(have >= n for have in least.values()))
    return count, {
        part: {operator: values[:count] for operator, values in taken.items()}
        for part, taken in parts.items()
        if least[part] >= count
    }


def _characteristic(
    tolerance: float | None,
    trials: int,
    balanced: Mapping[Part, Readings],
    every: Mapping[Part, Readings],
    references: Mapping[Part, float],
) -> Characteristic:
    first = next(iter(balanced))
    spread = variation([list(taken.values()) for taken in balanced.values()])
    gauged = [part for part in every if part in references]
    taken = [[value for values in every[part].values() for value in values] for part in gauged]
    offset = bias(taken, [references[part] for part in gauged]) if gauged else None
    sizes = {
        "repeatability": SPREAD * spread.repeatability,
        "reproducibility": spread.reproducibility and SPREAD * spread.reproducibility,
        "grr": SPREAD * spread.grr,
        "bias": abs(offset.mean) if offset else None,
    }
    percent = {name: 100 * size / tolerance for name, size in sizes.items() if tolerance and size is not None}
    # A gauge that repeats well but reads wrong is no better than its bias.
    worst = max(percent.get("grr", 0), percent.get("bias", 0) if offset and offset.significant else 0)
    return Characteristic(
        quantity=first.quantity,
        unit="deg" if first.quantity == "rotation" else "mm",
        tolerance=tolerance,
        parts=[part.label for part in balanced],
        operators=len(balanced[first]),
        trials=trials,
        variation=spread,
        bias=offset,
        errors={part.label: fmean(values) - references[part] for part, values in zip(gauged, taken, strict=True)},
        percent_of_tolerance=percent,
        percent_of_variation=100 * spread.grr / spread.total if spread.parts is not None and spread.total else None,
        rating=rating(worst) if percent and spread.grr > NO_SPREAD else None,
    )


def _doubts(one: Characteristic) -> list[str]:
    doubts = [
        f"{one.quantity} at {part} is {error:+.2f} {one.unit} off its caliper reading; look at both again"
        for part, error in one.errors.items()
        if one.tolerance and abs(error) > FAR_OFF * one.tolerance
    ]
    if one.variation.grr <= NO_SPREAD:
        doubts.append(f"{one.quantity} at {', '.join(one.parts)} read the same every time, so it is not rated")
    return doubts


def _on_size(first: Characteristic) -> list[str]:
    notes = ["reproducibility needs at least two operators"] if first.operators < 2 else []
    if len(first.parts) * first.operators * (first.trials - 1) < ENOUGH_DEGREES_OF_FREEDOM:
        notes.append(
            "this study is small, so its figures are rough; 10 joint faces, 3 operators and 3 trials are usual"
        )
    return notes
