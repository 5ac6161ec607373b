"""A broken camera is a fault of the station. It says nothing about the truss."""

from typing import Literal

from design_core.messages import msg

LinkCode = Literal["offline", "refused", "no_stream", "certificate"]
FaultCode = LinkCode | Literal["stalled", "frozen", "frame_size"]

_ADVICE: dict[FaultCode, str] = {
    "offline": msg("is offline. Check its power, its cable and its entry in the station's settings"),
    "refused": msg("refuses the user name or password. Correct them in its url in the station's settings"),
    "no_stream": msg(
        "answers, but has no video at that address. Correct the path of its url in the station's settings"
    ),
    "certificate": msg(
        "shows a certificate that is not trusted. If it is the camera's own, give it as certificate_sha256"
    ),
    "stalled": msg("sent no new picture in time. Check its connection, then capture again"),
    "frozen": msg("keeps sending the same picture. Restart it, then capture again"),
    "frame_size": msg("is set to the wrong resolution"),
}


class LinkError(Exception):
    """Why a camera's source could not be opened."""

    def __init__(self, code: LinkCode, detail: str = "") -> None:
        super().__init__(code)
        self.code, self.detail = code, detail


class CameraFault(Exception):
    def __init__(self, camera: str, code: FaultCode, detail: str = "") -> None:
        advice = msg("{advice} ({detail})", advice=_ADVICE[code], detail=detail) if detail else _ADVICE[code]
        super().__init__(msg("Station fault: camera {camera} {advice}.", camera=camera, advice=advice))
        self.camera, self.code, self.detail = camera, code, detail
