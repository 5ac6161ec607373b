"""The plant's plate library as an engineer keeps it. What is entered once reaches every design with that type."""

from collections.abc import Mapping
from typing import Any

from design_core.messages import msg
from design_core.model import Design, PlateType, parse_model
from design_core.model.base import Model
from design_core.model.plausible import refuse_implausible_plate
from inspector.designs.importers.tables.apply import read_plate_values
from inspector.designs.importers.tables.plate_values import kept_values, with_values
from inspector.designs.plate_library import library_name
from inspector.engineering.answering import judge_affected, revise
from inspector.engineering.review import readiness
from inspector.engineering.shelf import live_revisions
from inspector.plant import Plant

PLATE_LIBRARY = "plate_library"
QUALITY_FACTOR = "quality_factor"
NEWEST_DESIGNS = 50
"""So many are opened to find the types that the library lacks."""


class LibraryChange(Model):
    revised: int
    """How many drafts and approved revisions took the values."""
    to_look_at: list[str]
    """The marks in use that, with these values, no longer pass a check that they did."""
    judged_again: int


def plate_types(plant: Plant) -> dict[str, PlateType]:
    """The library's, then those that recent designs name and it lacks."""
    types = plant.folder.plate_library()
    for each in sorted(live_revisions(plant), key=lambda each: each.added_at)[-NEWEST_DESIGNS:]:
        for joint in plant.revision(each.hash).design.joints:
            types |= {plate.type: PlateType() for plate in joint.plates if not library_name(types, plate.type)}
    return types


def save_values(plant: Plant, values: Mapping[str, Mapping[str, Any]], by: str) -> LibraryChange:
    """The fields given replace the library's; a species' grip replaces that species' alone."""
    types = {}
    for name, given in values.items():
        known = known_type(plant, name).model_dump(exclude_defaults=True)
        tables = {key: known.get(key, {}) | given[key] for key in ("grip", "tooth_capacity") if key in given}
        types[name] = parse_model(PlateType, {**known, **given, **tables}, name)
    return _save(plant, types, by)


def save_table(plant: Plant, data: bytes, filename: str, by: str) -> tuple[LibraryChange, list[str]]:
    """With notes on what it left unread or unchanged."""
    found, notes = read_plate_values(data, filename)
    types = {name: with_values(known_type(plant, name), fields, name) for name, fields in found.items()}
    notes += [note for name, fields in found.items() for note in kept_values(known_type(plant, name), fields, name)]
    return _save(plant, types, by), notes


def confirm_pattern(plant: Plant, name: str, by: str) -> LibraryChange:
    offer = plant.folder.offer(name)
    notes = (known_type(plant, name).note, msg("Slot pattern learned from photos, confirmed by {by}.", by=by[:200]))
    note = " ".join(filter(None, notes))
    return save_values(plant, {offer.plate_type: {"slots": offer.pattern, "note": note[-4000:]}}, by)


def known_type(plant: Plant, name: str) -> PlateType:
    library = plant.folder.plate_library()
    return library.get(library_name(library, name) or name, PlateType())


def _save(plant: Plant, types: Mapping[str, PlateType], by: str) -> LibraryChange:
    for name, plate_type in types.items():
        refuse_implausible_plate(name, plate_type)
    before = plant.folder.plate_library()

    def save(*_: object) -> None:
        for name, plate_type in types.items():
            plant.folder.save_plate_type(name, plate_type)

    if any(not library_name(before, name) or known_type(plant, name) != kind for name, kind in types.items()):
        stated = {name: kind.model_dump(mode="json", exclude_defaults=True) for name, kind in types.items()}
        plant.append(PLATE_LIBRARY, {"plate_types": stated}, author=by, also=save)
    return _pass_on(plant, types, before, by)


def set_default_quality_factor(plant: Plant, factor: float | None, by: str) -> None:
    """For designs sealed from now on whose files state none."""
    if factor != plant.folder.quality_factor():
        body = {"quality_factor": factor}
        plant.append(QUALITY_FACTOR, body, author=by, also=lambda *_: plant.folder.save_quality_factor(factor))


def _pass_on(plant: Plant, types: Mapping[str, PlateType], before: Mapping[str, PlateType], by: str) -> LibraryChange:
    listed = {each.hash: each for each in live_revisions(plant) if plant.in_force(each.hash).hash == each.hash}
    designs = {digest: plant.revision(digest).design for digest in listed}
    using = {
        digest: (_without_copies(design, before), {"plate_types": names})
        for digest, design in designs.items()
        if (names := [name for name in design.plate_types if library_name(types, name)])
    }
    revised = revise(plant, using, by)
    worse = [
        listed[old].mark
        for old, new in revised.items()
        if listed[old].state == "approved" and set(readiness(plant, new).concerns) - set(readiness(plant, old).concerns)
    ]
    judged = judge_affected(plant, {listed[old].job for old in revised}, revised, by)
    return LibraryChange(revised=len(revised), to_look_at=worse, judged_again=len(judged))


def _without_copies(design: Design, library: Mapping[str, PlateType]) -> Design:
    """What a design took from the library is taken again, so that a corrected value reaches it. Its own values stay."""
    types = dict(design.plate_types)
    for name, own in design.plate_types.items():
        if known := library_name(library, name):
            stock, kept = library[known].model_dump(exclude_defaults=True), own.model_dump(exclude_defaults=True)
            for table in kept.keys() & {"grip", "tooth_capacity"}:
                kept[table] = {key: row for key, row in kept[table].items() if row != stock.get(table, {}).get(key)}
            types[name] = PlateType.model_validate(
                {key: value for key, value in kept.items() if value != stock.get(key)}
            )
    return design.model_copy(update={"plate_types": types})
