"""`design hold-down`: name a heel's hold-down, and compare the uplift with its capacity."""

from pathlib import Path
from typing import Annotated, Any

import typer

from design_core.holddowns import INDICATIVE, capacity_from_tests, check_hold_downs
from design_core.model import Design, HoldDown, InputError, parse_model
from design_core.model.plausible import refuse_implausible
from inspector.cli.arguments import DesignFile
from inspector.cli.design_saving import Saved, save_design
from inspector.cli.terminal import AsJson, answer, exit_with, out, warn
from inspector.designs.design_files import read_as_saved
from inspector.designs.importers import read_test_loads
from inspector.files.text_files import read_bytes


def hold_down(
    design_file: DesignFile,
    joints: Annotated[list[str] | None, typer.Option("--joint", help="The heel to change; by default all.")] = None,
    kind: Annotated[int | None, typer.Option("--type", help="1 to 5, as in Technical Report 44.")] = None,
    timber: Annotated[str | None, typer.Option(help="The joint group: J1 and JD4 were tested.")] = None,
    bolt: Annotated[str | None, typer.Option(help='M12 or M16; add HS for high strength, as "M16 HS".')] = None,
    through: Annotated[bool | None, typer.Option("--through-plate/--above-plate", help="Where the bolt is.")] = None,
    tests: Annotated[Path | None, typer.Option(help="A table of the plant's own failure loads.")] = None,
    path: Saved = None,
    as_json: AsJson = False,
) -> None:
    """Compare each heel's uplift with its hold-down. With options, first save that hold-down in the design."""
    design = read_as_saved(design_file)
    given: dict[str, Any] = {"type": kind, "timber_group": timber, "bolt": bolt, "through_plate": through}
    if tests:
        notes: list[str] = []
        given["test_loads"] = read_test_loads(read_bytes(tests), tests.name, notes)
        warn(*notes)
        capacity_from_tests(given["test_loads"])
    if given := {name: value for name, value in given.items() if value is not None}:
        design = _with_hold_down(design, joints, given)
        refuse_implausible(design)
        save_design(design, path or design_file)
    checks = check_hold_downs(design)
    if not checks:
        raise InputError(f"{design.mark} names no hold-down; give --type, --timber, --bolt and --through-plate")
    for check in checks:
        answer(as_json, check, check.message, *(f"  {note}" for note in check.notes))
    if not as_json:
        out.print(INDICATIVE)
    found = {check.status for check in checks}
    exit_with("fail" if "over" in found else "pass" if found == {"within"} else "hold")


def _with_hold_down(design: Design, names: list[str] | None, given: dict[str, Any]) -> Design:
    heels = [design.joint(name) for name in names] if names else [j for j in design.joints if j.kind == "heel"]
    if not heels or any(joint.kind != "heel" for joint in heels):
        raise InputError(f"a hold-down belongs at a heel, and {', '.join(names or [design.mark])} has none")
    changed = {}
    for joint in heels:
        known = joint.hold_down.model_dump(exclude_unset=True) if joint.hold_down else {}
        if not known and "through_plate" not in given:
            raise InputError("say whether the bolt passes --through-plate or --above-plate")
        if any(known.get(name, value) != value for name, value in given.items()):
            known.pop("test_loads", None)  # they were tests of another detail
        if "bolt" in given:
            known.pop("high_strength", None)
        changed[joint.id] = joint.model_copy(update={"hold_down": parse_model(HoldDown, known | given, "hold-down")})
    return design.model_copy(update={"joints": [changed.get(joint.id, joint) for joint in design.joints]})
