"""The cameras of one station."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from design_core.messages import N_, msg
from design_core.model.base import InputError
from design_core.wording import word
from inspector.cameras.calibrations import find_lens
from inspector.cameras.drop_camera import DropCamera
from inspector.cameras.faults import CameraFault
from inspector.cameras.stream import State, StreamCamera
from inspector.home.settings import CameraSettings, SourceKind
from vision.photos import Lens
from vision.photos.loader import load_sensor_frame


@dataclass(frozen=True)
class Capture:
    data: bytes
    camera: str
    lens: Lens | None


@dataclass(frozen=True)
class CameraStatus:
    name: str
    kind: SourceKind
    state: State
    detail: str


class CameraRack:
    def __init__(self, settings: Mapping[str, CameraSettings], home: Path) -> None:
        self._settings, self._home = dict(settings), home
        self._cameras: dict[str, DropCamera | StreamCamera] = {
            name: DropCamera(name, camera.folder, camera.timeout_s) if camera.folder else StreamCamera(name, camera)
            for name, camera in settings.items()
        }

    @property
    def names(self) -> list[str]:
        return list(self._cameras)

    def start(self) -> None:
        for camera in self._cameras.values():
            camera.start()

    def close(self) -> None:
        for camera in self._cameras.values():
            camera.close()

    def status(self) -> list[CameraStatus]:
        statuses = []
        for name, camera in self._cameras.items():
            state = camera.state
            more = camera.detail if isinstance(camera, StreamCamera) else ""
            detail = "" if state == "ready" or state == "connecting" else str(CameraFault(name, state, more))
            statuses.append(CameraStatus(name, self._settings[name].kind, state, detail))
        return statuses

    @property
    def filming(self) -> dict[str, StreamCamera]:
        """The cameras that can record a pass."""
        return {name: camera for name, camera in self._cameras.items() if isinstance(camera, StreamCamera)}

    def capture(self, name: str, *, calibrated: bool = True) -> Capture:
        """Blocks until there is a photo newer than the call; raises CameraFault at the camera's deadline.

        Photos for a new calibration are taken with `calibrated` off, since the old one may be of another size.
        """
        if name not in self._cameras:
            names = ", ".join(self.names) or word("none")
            raise InputError(msg("this station has no camera {name!r}; its cameras: {names}", name=name, names=names))
        lens = find_lens(self._home, name) if calibrated else None
        data = self._cameras[name].capture()
        settings = self._settings[name]
        wanted = {
            N_("it sends {sent}, calibrated at {wanted}"): lens and lens.size_px,
            N_("it sends {sent}, set to {wanted}"): settings.width and (settings.width, settings.height),
        }
        if any(wanted.values()):
            height, width = load_sensor_frame(data).shape[:2]
            for why, size in wanted.items():
                if size and size != (width, height):
                    detail = msg(why, sent=f"{width} x {height}", wanted=f"{size[0]} x {size[1]}")
                    raise CameraFault(name, "frame_size", detail)
        return Capture(data, name, lens)
