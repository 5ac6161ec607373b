"""Where along a straight chord its splice is. The long edges cannot tell, so the seam itself must be found."""

import cv2
import numpy as np

from vision.arrays import Array
from vision.camera import rigid
from vision.joints.built import Contact
from vision.joints.gaps import EASED_MM, fit_opening, read_strip
from vision.joints.search import SHIFT_MM
from vision.joints.strips import look_along
from vision.joints.surface import Surface

STEP_MM = 0.2
ROW_MM = 0.5
LINE_MM = 0.6  # half the distance over which a tight seam's hairline, or a cut's edge, shows
PIECE_MM = (3.0, 20.0)  # two pieces of lumber are compared this far to each side, clear of any gap
PLACEMENT_SD_MM = 14.0
NETWORK_SAYS, TRACE = 2.0, 0.01
OPEN_MM = 0.6
GAIN = np.array([1.0, 2.0, 4.0], dtype="f4")


def find_seam(surface: Surface, contact: Contact, outlines: tuple[Array, ...]) -> tuple[float, float]:
    """The offset of the seam's middle along the contact's normal, and its standard uncertainty."""
    scene = surface.scene
    shift, sd = _likeliest(surface, contact, float(scene.plates[0].corners.mean(axis=0) @ contact.normal))
    first, second = contact.members
    strip = read_strip(scene.over(rigid(0.0, shift * contact.normal)), contact, (outlines[first], outlines[second]))
    opening = fit_opening(strip, centre_sd=max(sd, 0.6))
    if opening.width > OPEN_MM:
        return shift + float(np.mean([opening.first, opening.second])), min(sd, (opening.high - opening.low) / 4)
    return shift, sd


def _likeliest(surface: Surface, contact: Contact, plate_at: float) -> tuple[float, float]:
    """`plate_at` is the offset at which the plate would be exactly in place."""
    reach = SHIFT_MM + PIECE_MM[1]
    across = np.arange(-reach, reach, STEP_MM) + plate_at
    along = np.arange(3 * EASED_MM, contact.length - 3 * EASED_MM, ROW_MM) / contact.length
    if not len(along):
        return plate_at, PLACEMENT_SD_MM
    spine = contact.start + along[:, None] * (contact.end - contact.start)
    sight = surface.look(spine[:, None] + across[:, None] * contact.normal)
    found = sight.tones * GAIN
    d = round(LINE_MM / STEP_MM)
    before, after = np.roll(found, d, axis=1), np.roll(found, -d, axis=1)
    seen = sight.seen & np.roll(sight.seen, d, axis=1) & np.roll(sight.seen, -d, axis=1)
    step = np.minimum(np.linalg.norm(after - before, axis=-1), 0.5)
    hairline = np.clip(np.minimum(before[..., 0], after[..., 0]) - found[..., 0], -0.1, 0.3)
    line = _standing_out(step, seen) + _standing_out(hairline, seen)
    # Crayon and saw marks cross a chord too, but only at a splice does the wood change.
    change = _change(found, sight.open) + _change(found, sight.slotted)
    score = 4 * np.log1p(np.maximum(line, 0) / 2) + 9 * change / max(change.max(), 0.15)
    band = look_along(surface.scene, contact, SHIFT_MM, plate_at)
    score += NETWORK_SAYS * np.interp(across - plate_at, band.across, np.log(band.seam() + TRACE))
    score -= 0.5 * ((across - plate_at) / PLACEMENT_SD_MM) ** 2
    score[np.abs(across - plate_at) > SHIFT_MM] = -np.inf
    chance = np.exp(1.5 * (score - score.max()))
    best = float(across[score.argmax()])
    return best, float(np.sqrt(np.sum(chance * (across - best) ** 2) / chance.sum()))


def _standing_out(values: Array, seen: Array) -> Array:
    """Each column's mean in standard errors above the usual."""
    if not seen.any():
        return np.zeros(values.shape[1])
    usual, spread = float(values[seen].mean()), float(values[seen].std()) + 1e-3
    count = seen.sum(axis=0)
    return np.asarray(((values - usual) * seen).sum(axis=0) / spread / np.sqrt(3 * count + 12))


def _change(tones: Array, seen: Array) -> Array:
    """How unlike the wood is on the two sides of each column, row by row, so that grain counts as well as colour."""
    near, far = (round(mm / STEP_MM) for mm in PIECE_MM)
    box = (far - near, 3)
    share = cv2.blur(seen.astype("f4"), box)
    mean = cv2.blur(tones * seen[..., None], box) / (share[..., None] + 1e-6)
    d = (near + far) // 2
    both = (np.roll(share, d, axis=1) > 0.1) & (np.roll(share, -d, axis=1) > 0.1)
    apart = np.minimum(np.linalg.norm(np.roll(mean, d, axis=1) - np.roll(mean, -d, axis=1), axis=-1), 0.6)
    return np.asarray((apart * both).sum(axis=0) / (both.sum(axis=0) + 0.05 * len(seen)))
