"""Design files and files of measurement lines."""

from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

from design_core.checking.edge_plates import edge_plate_names
from design_core.messages import msg
from design_core.model import (
    Design,
    InputError,
    Measurement,
    Source,
    TrussReading,
    parse_design,
    parse_line,
    parse_model,
)
from design_core.model.plausible import refuse_implausible
from inspector.files.text_files import decode_text, faults_in, json_values, parse_json, read_bytes, read_text

SAMPLES = Path(__file__).parent.parent / "samples"
# How much a file of readings may hold. Lines that the log already has are parsed without these limits.
MAX_LINES = 20_000
"""The largest design has 8,000 faces."""
MAX_LINES_OF_A_FACE = 500
MAX_OBJECTS, MAX_VALUES = 1_000_000, 6_000_000
MAX_ITEMS = 2000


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


def without_wording(design: Design) -> Design:
    """As the first release imported it, which kept its warnings in English alone."""
    if not isinstance(design.source, Source):
        return design
    english = [str.__str__(warning) for warning in design.source.warnings]
    return design.model_copy(update={"source": design.source.model_copy(update={"warnings": english})})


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
    text, places, by_face = read_text(path), set(places_of(design) if design else ()), Counter[object]()
    with faults_in(path):
        for where, entry in _entries(text):
            with faults_in(where):
                _refuse_long_lists(entry)
                line = parse_line(entry)
                if isinstance(line, TrussReading):
                    readings.append(line)
                elif design and line.joint not in places:
                    raise InputError(msg("{mark} has no joint {joint!r}", mark=design.mark, joint=line.joint))
                else:
                    measurements.append(line)
                if len(measurements) + len(readings) > MAX_LINES:
                    raise InputError(msg("the file is over the limit of {limit:,} readings", limit=MAX_LINES))
                by_face[face := isinstance(line, Measurement) and (line.joint, line.face)] += 1
                if by_face[face] > MAX_LINES_OF_A_FACE:
                    raise InputError(
                        msg("one face, or the truss as a whole, may have {limit} readings", limit=MAX_LINES_OF_A_FACE)
                    )
    return measurements, readings


def _entries(text: str) -> Iterator[tuple[str, object]]:
    """Each with its place. Objects are counted before parsing: each takes a few bytes to write and hundreds to hold."""
    if text.count("{") > MAX_OBJECTS or text.count(",") + text.count("[") > MAX_VALUES:
        raise InputError(
            msg(
                "is over the limit of {limit:,} JSON objects or {values:,} values", limit=MAX_OBJECTS, values=MAX_VALUES
            )
        )
    for number, value in json_values(text, ""):
        if isinstance(value, list):
            yield from ((msg("entry {place}", place=place), entry) for place, entry in enumerate(value, 1))
        else:
            yield msg("line {number}", number=number), value


def _refuse_long_lists(entry: object) -> None:
    for name, value in entry.items() if isinstance(entry, dict) else ():
        if isinstance(value, list | dict) and len(value) > MAX_ITEMS:
            raise InputError(msg("{name!r:.60} is over the limit of {limit:,} items", name=name, limit=MAX_ITEMS))
