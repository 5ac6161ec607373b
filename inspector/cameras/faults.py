"""A broken camera is a fault of the station. It says nothing about the truss."""

from typing import Literal

FaultCode = Literal["offline", "stalled", "frozen", "frame_size"]

_ADVICE: dict[FaultCode, str] = {
    "offline": "is offline. Check its power, its cable and its entry in the station's settings",
    "stalled": "sent no new picture in time. Check its connection, then capture again",
    "frozen": "keeps sending the same picture. Restart it, then capture again",
    "frame_size": "is set to the wrong resolution",
}


class CameraFault(Exception):
    def __init__(self, camera: str, code: FaultCode, detail: str = "") -> None:
        super().__init__(f"Station fault: camera {camera} {_ADVICE[code]}{f' ({detail})' if detail else ''}.")
        self.camera = camera
        self.code = code
        self.detail = detail
