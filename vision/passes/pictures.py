"""The pictures of a pass, kept on disk so that its length costs no memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import cv2

from design_core.messages import fault_in
from design_core.model.base import InputError
from vision.arrays import Array
from vision.passes.video import Video
from vision.photos import Lens, Photo, load_photo, read_photo_bytes

MAX_PHOTOS = 600
FRAME_QUALITY = 95


@dataclass(frozen=True, eq=False)
class Picture:
    path: Path
    name: str
    lens: Lens | None = None
    at_s: float | None = None
    """Its time, if it is a frame of a video."""
    travel: Array | None = None
    aimed: bool = True
    """False for a frame taken on the move, whose middle is nothing in particular."""

    @property
    def video(self) -> Path | None:
        """The same for all frames of one video."""
        return None if self.at_s is None else self.path.parent

    def load(self, focal_px: float | None = None) -> tuple[bytes, Photo]:
        """A video states no focal length, and may be given one. Its frames are whole: the lens is at their middle."""
        try:
            data = read_photo_bytes(self.path)
            photo = load_photo(data, self.lens)
        except InputError as error:
            raise type(error)(fault_in(self.name, error)) from None
        if self.video is None or self.lens:
            return data, photo
        height, width = photo.pixels.shape[:2]
        return data, replace(photo, focal_px=focal_px, centre_px=((width - 1) / 2, (height - 1) / 2))


def frames_of(video: Video, folder: Path, lens: Lens | None, progress: Callable[[float], None]) -> Iterator[Picture]:
    """Each keyframe is saved into `folder` as a JPEG and measured from that, so the log can keep the very pixels."""
    for number, frame in enumerate(video.keyframes(progress)):
        path = folder / f"{number}.jpg"
        path.write_bytes(cv2.imencode(".jpg", frame.pixels, [cv2.IMWRITE_JPEG_QUALITY, FRAME_QUALITY])[1].tobytes())
        yield Picture(path, f"{video.path.name} @ {frame.at_s:.2f} s", lens, frame.at_s, frame.travel, frame.resting)
