"""A photo with its overlay in lines rather than pixels: sharp on paper, and with no words to translate."""

import io
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from reportlab.lib.colors import HexColor, white
from reportlab.lib.utils import ImageReader
from reportlab.platypus import Flowable

from design_core import placement_tolerance
from design_core.checking.patterns import pattern_on
from design_core.geometry import as_pressed, axes, plate_corners
from design_core.model import Design, DrawnPlate, Measurement, PressedPlate
from inspector.records.models import StoredPhoto
from vision.photos import encode_jpeg, load_photo

Floats = NDArray[np.float64]
PRESSED, SOUND, FLATTENED, UNREAD, DEFECT = map(HexColor, ("#0aa2e8", "#19c466", "#ff2a1f", "#f2b84b", "#b13fd6"))
PIXELS = 1000
"""About 280 dpi at half the width of the page."""
AROUND_PLATES = 1.7
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
_CIRCLE = np.array([axes(degrees)[0] for degrees in range(0, 360, 15)])


class OverlaidPhoto(Flowable):  # type: ignore[misc]
    """Cut down to the joint where the camera found the joint in it; otherwise whole and bare."""

    def __init__(
        self, design: Design, measurement: Measurement | None, stored: StoredPhoto, data: bytes, view: int, width: float
    ) -> None:
        super().__init__()
        pixels = load_photo(data, lens=stored.calibration()).pixels
        found = measurement.views[view] if measurement and view < len(measurement.views) else None
        self.design, self.measurement = design, measurement if found else None
        whole = np.array(pixels.shape[1::-1])
        self.corner, size = np.zeros(2, dtype=int), whole
        if measurement and found:
            self.image_from_truss = np.array(found.image_from_truss)
            seen = self._in_image(np.vstack([plate_corners(p) for p in design.joint(measurement.joint).plates]))
            across = AROUND_PLATES * max(np.ptp(seen[:, 0]), np.ptp(seen[:, 1]) / 0.75)
            size = np.clip(across * np.array([1, 0.75]), 1, whole).astype(int)
            self.corner = np.clip(seen.mean(axis=0) - size / 2, 0, whole - size).astype(int)
        (left, top), (right, bottom) = self.corner, self.corner + size
        self.jpeg = encode_jpeg(np.ascontiguousarray(pixels[top:bottom, left:right]), PIXELS)
        self.points_a_pixel = float(min(width / size[0], 0.75 * width / size[1]))
        self.width, self.height = map(float, self.points_a_pixel * size)

    def draw(self) -> None:
        self.canv.drawImage(ImageReader(io.BytesIO(self.jpeg)), 0, 0, self.width, self.height)
        if self.measurement is None:
            return
        frame = self.canv.beginPath()
        frame.rect(0, 0, self.width, self.height)
        self.canv.clipPath(frame, stroke=0)
        for drawn, pressed in zip(
            self.design.joint(self.measurement.joint).plates, self.measurement.plates, strict=False
        ):
            if pressed.present:
                self._plate(drawn, pressed)
            self._outline(plate_corners(drawn), white, 0.7, dashed=True)
        for defect in self.measurement.defects:
            self._outline(defect.outline, DEFECT, 1.2)

    def _plate(self, drawn: DrawnPlate, pressed: PressedPlate) -> None:
        plate, tolerance = as_pressed(drawn, pressed), placement_tolerance(self.design)
        pattern = pattern_on(self.design.plate_type(drawn.type), pressed)
        shape = _SQUARE * (pattern.length / 2, pattern.width / 2) @ axes(plate.angle_deg)
        for slot in pressed.slots or ():
            lost = slot.flattened or slot.raised
            colour = FLATTENED if lost else UNREAD if slot.hidden else SOUND
            self._outline(shape + slot.at, colour, 0.45, filled=lost, dashed=slot.hidden and not lost)
        self._outline(plate_corners(plate), PRESSED, 1.3)
        zone = _CIRCLE if tolerance.shape == "circle" else _SQUARE @ axes(drawn.angle_deg)
        for colour, weight in ((white, 1.8), (HexColor("#16222e"), 0.8)):
            self._outline(tolerance.translation * zone + drawn.centre, colour, weight)
        self._outline(1.2 * _CIRCLE + plate.centre, PRESSED, 0.5, filled=True)

    def _outline(
        self, points: ArrayLike, colour: Any, weight: float, *, filled: bool = False, dashed: bool = False
    ) -> None:
        on_page = (self._in_image(points) + 0.5 - self.corner) * self.points_a_pixel * (1, -1) + (0, self.height)
        path = self.canv.beginPath()
        path.moveTo(*on_page[0])
        for x, y in on_page[1:]:
            path.lineTo(x, y)
        path.close()
        self.canv.setStrokeColor(colour)
        self.canv.setFillColor(colour)
        self.canv.setLineWidth(weight)
        self.canv.setDash([3 * weight, 3 * weight] if dashed else [])
        self.canv.drawPath(path, fill=int(filled))

    def _in_image(self, points: ArrayLike) -> Floats:
        flat = np.asarray(points, dtype=float)
        seen = np.column_stack([flat, np.ones(len(flat))]) @ self.image_from_truss.T
        return np.asarray(seen[:, :2] / seen[:, 2:])
