"""station.toml: what is particular to this computer."""

import platform
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from design_core.messages import msg
from design_core.model.base import Model, Name

SETTINGS_TEMPLATE = """\
# Settings of this computer. Take the # off a line to use it, then start the station again.

# The name that its records carry. The computer's own name when left out.
# station = "Press 1"

# With several stations on one database: the folder that they all reach. It holds the photos,
# policy.toml and plates.json. This data folder when left out.
# shared_folder = '/mnt/truss-inspector'

# What comes before the number in serials that the station hands out.
# serial_prefix = "T"

# Warn when the disk of the log or of the photos has fewer gigabytes free than this.
# disk_warning_gb = 5

# Where cameras and phones drop files named <serial>/<joint>_<face>.jpg.
# watched_folder = '/mnt/drop'

# Where the station keeps each pass's whole video. When left out, only the frames that were measured are kept.
# keep_videos = '/mnt/videos'

# One table for each fixed camera, with one of: device (USB), url, video, folder.
# [cameras.overhead]
# device = 0
"""

SourceKind = Literal["device", "url", "video", "folder"]
_KINDS: tuple[SourceKind, ...] = ("device", "url", "video", "folder")


class CameraSettings(Model):
    device: NonNegativeInt | Annotated[str, Field(pattern=r"^/dev/")] | None = None
    """A USB camera, by number or by a path that survives replugging (/dev/v4l/by-id/...)."""
    url: Annotated[str, Field(pattern=r"(?i)^(rtsps?|https?)://\S+$")] | None = Field(default=None, repr=False)
    certificate_sha256: Annotated[str, Field(pattern=r"^([0-9A-Fa-f]{2}:?){32}$")] | None = None
    """The one certificate that an https or rtsps camera may show, in place of those that this computer trusts."""
    video: Path | None = None
    """A recording played once at its own speed, for trying a station out."""
    folder: Path | None = None
    """Where a camera drops a file for each shot."""
    width: PositiveInt | None = None
    height: PositiveInt | None = None
    timeout_s: float = Field(default=5, gt=0, le=300)
    latency_s: float | None = Field(default=None, ge=0, le=30)
    """How long a frame takes from the lens to this computer."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in _KINDS) != 1:
            raise ValueError(msg("a camera needs exactly one of device, url, video and folder"))
        if (self.width is None) != (self.height is None):
            raise ValueError(msg("give both width and height, or neither"))
        if self.certificate_sha256 and not (self.url or "").lower().startswith(("https:", "rtsps:")):
            raise ValueError(msg("certificate_sha256 needs an https or rtsps url"))
        return self

    @property
    def kind(self) -> SourceKind:
        return next(kind for kind in _KINDS if getattr(self, kind) is not None)


class Settings(Model):
    station: Name = Field(default_factory=lambda: platform.node() or "Station")
    shared_folder: Path | None = None
    serial_prefix: str = Field(default="T", max_length=40, pattern=r"^[A-Za-z0-9._-]*$")
    disk_warning_gb: float = Field(default=5, ge=0)
    watched_folder: Path | None = None
    keep_videos: Path | None = None
    cameras: dict[Name, CameraSettings] = {}
