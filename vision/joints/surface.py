"""The lumber's face as far as the photo shows it: in the open, and through the slots."""

from dataclasses import dataclass

import numpy as np

from design_core.model.materials import SlotPattern
from vision.arrays import Array
from vision.joints.scene import Scene, Steel
from vision.joints.staging import SeenPlate
from vision.networks import tones
from vision.plates.pattern import pattern_of
from vision.plates.view import PlateView

CELL_MM = 0.2
WALL_MM = 0.35  # blur carries the steel this far into a slot
ROOT_MM = 0.5  # beyond the steel's thickness, the bend of a tooth takes this much of each end of a slot
TAPER_MM = 0.45  # slots may narrow this much towards their ends
DEEP_SHADE = -0.4  # where the slot's own wall darkens the wood this much, a gap would not show
OPEN_CLEARANCE_MM = 0.7  # from the plate's edge, for its shadow


@dataclass(frozen=True)
class Windows:
    """The slots of one plate, as windows on the wood."""

    steel: Steel
    pattern: SlotPattern
    thickness: float
    slots: Array
    """Centres, in the plate's axes, of those that no flattened tooth blocks."""
    shade: Array
    """What a typical slot's walls and shadows add to its core's tones, on a grid over the slot."""
    owner: Array
    """Index of the nearest slot, on a millimetre grid over the plate."""

    @classmethod
    def of(cls, scene: Scene, steel: Steel, view: PlateView, pattern: SlotPattern, thickness: float) -> "Windows":
        slots = view.slots[~(view.flattened | view.hidden)]
        on_plate = scene.over(np.linalg.inv(steel.plate_from_scene))
        half = np.rint(np.array([pattern.length, pattern.width]) / (2 * CELL_MM)).astype(int)
        grid = np.stack(np.meshgrid(*(np.arange(-n, n + 1) * CELL_MM for n in half)), axis=-1)
        origins = (slots if len(slots) else np.zeros((1, 2))) + grid[0, 0]
        right, down = np.eye(2) * CELL_MM
        patches = tones(on_plate.patches(origins, right, down, (grid.shape[1], grid.shape[0]), 0.0))
        middle = np.all(np.abs(grid) <= [0.3 * pattern.length, 0.2 * pattern.width], axis=-1)
        cores = np.median(patches[:, middle][:, ::5], axis=1)
        # Slots over air or a hole are dark and show other shadows: the lighter half is the wood.
        lit = np.flatnonzero(cores[:, 0] >= np.median(cores[:, 0]))
        lit = lit[:: len(lit) // 16 + 1]
        shade = np.median(patches[lit] - cores[lit, None, None], axis=0)
        owner = np.zeros(np.ceil(2 * steel.half_size[::-1]).astype(int) + 1, int) - 1
        reach = np.array([pattern.length / 2 + 1, min(pattern.width / 2 + 1, pattern.pitch_across / 2)])
        for k, slot in enumerate(slots + steel.half_size):
            low, high = np.maximum(np.rint([slot - reach, slot + reach]).astype(int), 0)
            owner[low[1] : high[1] + 1, low[0] : high[0] + 1] = k
        return cls(steel, pattern, thickness, slots, shade, owner)

    def look(self, at_steel: Array, slope: Array) -> tuple[Array, Array]:
        """For lines of sight that meet the steel's face at (n, 2) points: which pass a slot, and the shade there."""
        if not len(self.slots):
            return np.zeros(len(at_steel), bool), np.zeros((len(at_steel), 3), "f4")
        turn, shift = self.steel.plate_from_scene[:2, :2], self.steel.plate_from_scene[:2, 2]
        on_plate = at_steel @ turn.T + shift
        column, row = np.clip(np.rint(on_plate + self.steel.half_size), 0, np.array(self.owner.shape[::-1]) - 1).T
        owner = self.owner[row.astype(int), column.astype(int)]
        entry = on_plate - self.slots[owner]
        through = owner >= 0
        for u, v in (entry.T, (entry - self.thickness * slope @ turn.T).T):
            end = np.abs(u) / (self.pattern.length / 2)
            through &= np.abs(u) < self.pattern.length / 2 - self.thickness - ROOT_MM
            through &= np.abs(v) < self.pattern.width / 2 - WALL_MM - TAPER_MM * end**2
        last = np.array(self.shade.shape[1::-1]) - 1
        column, row = np.clip(np.rint(entry / CELL_MM + last / 2), 0, last).astype(int).T
        shade = self.shade[row, column]
        return through & (shade[:, 0] > DEEP_SHADE), shade


@dataclass(frozen=True)
class Sight:
    """A grid of points on the lumber's face."""

    tones: Array
    """With the slots' own shading taken out."""
    open: Array
    slotted: Array

    @property
    def seen(self) -> Array:
        return np.asarray(self.open | self.slotted)


@dataclass(frozen=True)
class Surface:
    scene: Scene
    windows: tuple[Windows, ...]

    @classmethod
    def of(cls, scene: Scene, plates: tuple[SeenPlate, ...]) -> "Surface":
        windows = (
            Windows.of(scene, steel, plate.view, plate.stated or pattern_of(plate.view), plate.thickness)
            for steel, plate in zip(scene.plates, plates, strict=True)
        )
        return cls(scene, tuple(windows))

    def look(self, points: Array) -> Sight:
        scene = self.scene
        found = tones(scene.sample(points, scene.wood_z))
        slope = scene.camera.slope(points)
        at_steel = points - scene.wood_z * slope
        in_open = scene.in_frame(points, scene.wood_z)
        slotted = np.zeros(points.shape[:2], bool)
        for plate in scene.plates:
            in_open &= np.minimum(plate.clearance(at_steel), plate.clearance(points)) > OPEN_CLEARANCE_MM
        for windows in self.windows:
            over = windows.steel.clearance(at_steel) < 0
            through, shade = windows.look(at_steel[over], slope[over])
            slotted[over] = through
            found[over] -= shade * through[:, None]
        return Sight(found, in_open, slotted)
