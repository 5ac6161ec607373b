"""Floor splices that a file stores like face plates, moved to the lumber's edges once a person says that they are."""

from design_core.messages import fault_in, msg
from design_core.model import Design, EdgePlate, Source
from inspector.designs.design_files import revised

EDGE_SPLICE_DOUBT = msg(
    "this floor splice probably has its plates on the top and bottom edges, where a photo of the face finds them "
    "missing; if the shop drawing shows them there, import it with its floor splices on the edges"
)


def with_splices_on_edges(design: Design) -> Design:
    """Those that the import warned of. They keep their ids, and are then checked by eye."""
    if not isinstance(design.source, Source):
        return design
    doubted = {fault_in(joint.id, EDGE_SPLICE_DOUBT): joint for joint in design.joints}
    moved = [doubted[warning] for warning in design.source.warnings if warning in doubted]
    # A joint of several plates has others on its face, so it stays.
    moved = [joint for joint in moved if len(joint.plates) == 1]
    if not moved:
        return design
    plates = [
        EdgePlate(
            id=joint.id,
            members=[member.id for member in joint.members if design.member(member.id).is_chord],
            **joint.plates[0].model_dump(include={"type", "width", "length", "centre"}),
        )
        for joint in moved
    ]
    about_them = tuple(f"{joint.id}: " for joint in moved)
    warnings = [warning for warning in design.source.warnings if not warning.startswith(about_them)]
    changes = {
        "joints": [joint for joint in design.joints if joint not in moved],
        "edge_plates": design.edge_plates + plates,
        "source": design.source.model_copy(update={"warnings": warnings}),
    }
    return revised(design, changes)
