"""Slot patterns that photos have taught, waiting for a person to confirm them into the plate library."""

from collections.abc import Iterable, Mapping
from math import isclose
from typing import Annotated

from pydantic import Field

from design_core.model import Design, Measurement, PlateType, SlotPattern
from design_core.model.base import Model, Name
from inspector.designs.plate_library import library_name, plain_name

ALIKE = 0.04
"""Pitches this near are one pattern, seen twice: the lumber that gave the scale varies by about as much."""
MAX_OFFERS = 200


class Offer(Model):
    plate_type: Name
    pattern: SlotPattern
    faces: Annotated[int, Field(ge=1)]
    """How many photographed plates showed it."""
    job: str
    mark: Name
    """The truss on which it was first seen."""


class Offers(Model):
    offers: list[Offer] = []


def learned_patterns(design: Design, measurements: Iterable[Measurement]) -> list[Offer]:
    drawn = {joint.id: joint.plates for joint in design.joints}
    return [
        Offer(plate_type=plate.type, pattern=pressed.pattern, faces=1, job=design.job, mark=design.mark)
        for measurement in measurements
        for plate, pressed in zip(drawn.get(measurement.joint, []), measurement.plates or [], strict=False)
        if pressed.pattern and pressed.present and pressed.type in (None, plate.type)
    ]


def with_learned(offers: Iterable[Offer], learned: Iterable[Offer]) -> list[Offer]:
    """The best seen come first. Unlike patterns under one name stay apart, since one may be a wrong plate's."""
    merged = list(offers)
    for new in learned:
        at = next((k for k, known in enumerate(merged) if _alike(known, new)), None)
        if at is None:
            merged.append(new)
        else:
            merged[at] = merged[at].model_copy(update={"faces": merged[at].faces + new.faces})
    return sorted(merged, key=lambda offer: -offer.faces)[:MAX_OFFERS]


def _alike(first: Offer, second: Offer) -> bool:
    a, b = first.pattern, second.pattern
    sizes = ((a.pitch_along, b.pitch_along), (a.pitch_across, b.pitch_across), (a.punched_share, b.punched_share))
    return is_for(first, second.plate_type) and all(isclose(*pair, rel_tol=ALIKE) for pair in sizes)


def is_for(offer: Offer, plate_type: str) -> bool:
    return plain_name(offer.plate_type) == plain_name(plate_type)


def open_offers(offers: Iterable[Offer], library: Mapping[str, PlateType]) -> list[Offer]:
    """For each plate type whose pattern the library lacks, the one that was seen most."""
    best: dict[str, Offer] = {}
    for offer in sorted(offers, key=lambda offer: -offer.faces):
        known = library_name(library, offer.plate_type)
        if known is None or library[known].slots is None:
            best.setdefault(plain_name(offer.plate_type), offer)
    return list(best.values())
