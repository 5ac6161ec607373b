"""What tells one mark from another on the station's list."""

from dataclasses import dataclass
from functools import lru_cache

from design_core.model import Source
from inspector.plant import Plant
from station_ui.drawings.projection import Box, Projection


@dataclass(frozen=True)
class Tile:
    box: Box
    outline: str
    """An SVG path of its members."""
    length: float
    plies: int
    quantity: int | None


@lru_cache(maxsize=2048)
def tile_of(plant: Plant, design_hash: str) -> Tile:
    """Kept, since the list shows more designs than the plant holds in memory."""
    design, project = plant.revision(design_hash).design, Projection.facing(None)
    members = [project(member.outline) for member in design.members]
    whole = Box.around(project([point for member in design.members for point in member.outline]), 0)
    return Tile(
        box=whole,
        outline="".join("M" + " ".join(f"{x:.0f},{y:.0f}" for x, y in corners) + "z" for corners in members),
        length=design.dimensions.length or whole.width,
        plies=design.plies,
        quantity=design.source.quantity if isinstance(design.source, Source) else None,
    )
