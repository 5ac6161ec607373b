"""The plant's plate types by name, which fill in what a design leaves out."""

import json
from collections.abc import Mapping
from typing import Any

from design_core.messages import fault_in, msg
from design_core.model import Design, InputError, PlateType, parse_model
from design_core.model.plausible import refuse_implausible_plate
from inspector.files.text_files import parse_json

_BY_SPECIES = ("grip", "tooth_capacity")
"""Tables that are filled in entry by entry. Every other field comes whole from the design or from the library."""
_STRENGTHS = (*_BY_SPECIES, "tension", "shear", "yield_strength", "tensile_strength")


def parse_library(text: str, what: str) -> dict[str, PlateType]:
    entries = parse_json(text, what)
    if not isinstance(entries, dict):
        raise InputError(fault_in(what, msg("expected an object that maps each plate type's name to its values")))
    return {name: parse_model(PlateType, entry, fault_in(what, name)) for name, entry in entries.items()}


def library_text(library: Mapping[str, PlateType]) -> str:
    entries = {name: plate.model_dump(mode="json", exclude_defaults=True) for name, plate in library.items()}
    return json.dumps(entries, indent=2, ensure_ascii=False) + "\n"


def library_name(library: Mapping[str, PlateType], name: str) -> str | None:
    """The name itself, or the only one that differs from it in letter case and spaces alone."""
    if name in library:
        return name
    alike = [known for known in library if plain_name(known) == plain_name(name)]
    return alike[0] if len(alike) == 1 else None


def plain_name(name: str) -> str:
    return "".join(name.split()).casefold()


def with_library(design: Design, library: Mapping[str, PlateType]) -> Design:
    """Only the types that the design uses are taken, so the rest of the library never changes its hash."""
    types = dict(design.plate_types)
    for name in dict.fromkeys(plate.type for joint in design.joints for plate in joint.plates):
        if known := library_name(library, name):
            types[name] = _filled(design.plate_type(name), library[known], name)
    return design.model_copy(update={"plate_types": types})


def _filled(own: PlateType, stock: PlateType, name: str) -> PlateType:
    given = own.model_dump(exclude_defaults=True)
    spare = stock.model_dump(exclude_defaults=True, exclude={"note", "illustrative"})
    fields: dict[str, Any] = spare | given
    for table in _BY_SPECIES:
        if table in spare and table in given:
            fields[table] = given[table] | {key: row for key, row in spare[table].items() if key not in given[table]}
    if any(fields.get(strength) != given.get(strength) for strength in _STRENGTHS):
        fields["illustrative"] = own.illustrative or stock.is_illustrative
        fields.setdefault("note", stock.note)
    filled = parse_model(PlateType, fields, msg("plate type {name!r}, with the plate library's values", name=name))
    refuse_implausible_plate(name, filled)
    return filled
