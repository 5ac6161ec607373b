"""Design files and files of measurement lines."""

from collections.abc import Mapping
from pathlib import Path

from design_core.checking.edge_plates import edge_plate_names
from design_core.messages import fault_in, msg
from design_core.model import Design, InputError, Measurement, TrussReading, parse_design, parse_line, parse_model
from design_core.model.plausible import refuse_implausible
from inspector.designs.reading_limits import LineCount, refuse_long_lists, refuse_too_many_objects
from inspector.files.text_files import decode_text, faults_in, json_values, parse_json, read_bytes, read_text

SAMPLES = Path(__file__).parent.parent / "samples"


def design_from_bytes(data: bytes, what: str) -> Design:
    """A design on its way in. One that the log holds is parsed without these limits."""
    design = parse_model(Design, parse_json(decode_text(data, what), what), what)
    with faults_in(what):
        refuse_implausible(design)
    return design


def read_as_saved(path: Path) -> Design:
    """Without the plate library, so that a rewritten design still follows the library's later changes."""
    return design_from_bytes(read_bytes(path), str(path))


def sample_design() -> Design:
    return read_as_saved(SAMPLES / "fink-good" / "design.json")


def revised(design: Design, changes: Mapping[str, object]) -> Design:
    """Checked anew. The fields that it leaves out stay out."""
    return parse_design({**{name: getattr(design, name) for name in design.model_fields_set}, **changes})


def design_to_json(design: Design) -> str:
    """Defaults are left out, so that a field added in a later release does not change a stored design's hash."""
    return design.model_dump_json(exclude_defaults=True)


def places_of(design: Design) -> list[str]:
    """All that a photo or a reading may name as its joint."""
    return [*(joint.id for joint in design.joints), *edge_plate_names(design)]


def read_lines(path: Path, design: Design | None = None) -> tuple[list[Measurement], list[TrussReading]]:
    """JSON lines, or one JSON list of them. With a design, a line that names no joint of it is refused by number."""
    measurements: list[Measurement] = []
    readings: list[TrussReading] = []
    joints = {*(joint.id for joint in design.joints), *edge_plate_names(design)} if design else set()
    text, count = read_text(path), LineCount()
    refuse_too_many_objects(text, str(path))
    for number, value in json_values(text, str(path)):
        listed = isinstance(value, list)
        for place, entry in enumerate(value if listed else [value], 1):
            what = (
                fault_in(path, msg("entry {place}", place=place))
                if listed
                else fault_in(path, msg("line {number}", number=number))
            )
            refuse_long_lists(entry, what)
            line = parse_line(entry, what)
            count.add(line, what)
            if isinstance(line, TrussReading):
                readings.append(line)
            elif design and line.joint not in joints:
                raise InputError(
                    fault_in(what, msg("{mark} has no joint {joint!r}", mark=design.mark, joint=line.joint))
                )
            else:
                measurements.append(line)
    return measurements, readings
