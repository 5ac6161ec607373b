"""Where a camera's frames come from. Streams are read by PyAV: OpenCV opens one at a time, so a hung one stops all."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import cv2

from inspector.cameras.faults import LinkError
from inspector.cameras.tls import plain_url
from inspector.home.settings import CameraSettings
from vision.arrays import Array

if TYPE_CHECKING:
    from av import VideoStream
    from av.container import InputContainer

Pixels = Callable[[], Array | None]
"""Gives a frame as BGR. Most frames are never asked for."""
LEAST_OPENING_S = 3.0
_STREAM_OPTIONS = {
    "protocol_whitelist": "http,rtsp,rtp,tcp,udp",
    "rtsp_flags": "prefer_tcp",
    "analyzeduration": "200000",
}


class Source(NamedTuple):
    frames: Iterator[Pixels]
    """Waits for each, and ends when none will come."""
    frame_s: float = 0.0
    """The time from one frame of a recording to the next; 0 for a live camera, which keeps its own pace."""


@contextmanager
def open_source(settings: CameraSettings) -> Iterator[Source]:
    """Raises LinkError with the cause."""
    with ExitStack() as stack:
        yield _open_stream(settings, stack) if settings.device is None else _open_device(settings, stack)


def _open_device(settings: CameraSettings, stack: ExitStack) -> Source:
    capture, device = cv2.VideoCapture(), settings.device or 0
    stack.callback(capture.release)
    if not capture.open(device, cv2.CAP_V4L2 if isinstance(device, str) else cv2.CAP_ANY):
        raise LinkError("offline")
    if settings.width and settings.height:
        # USB cannot carry large frames uncompressed. Drivers differ on whether the format or the size comes first.
        compressed = cv2.VideoWriter.fourcc(*"MJPG")
        capture.set(cv2.CAP_PROP_FOURCC, compressed)
        capture.set(cv2.CAP_PROP_FRAME_WIDTH, settings.width)
        capture.set(cv2.CAP_PROP_FRAME_HEIGHT, settings.height)
        if capture.get(cv2.CAP_PROP_FOURCC) != compressed:
            capture.set(cv2.CAP_PROP_FOURCC, compressed)
    return Source(_grabbed(capture))


def _grabbed(capture: cv2.VideoCapture) -> Iterator[Pixels]:
    while capture.grab():
        yield lambda: capture.retrieve()[1]


def _decoded(container: "InputContainer", stream: "VideoStream") -> Iterator[Pixels]:
    import av

    stream.thread_count = 1  # decoding on other threads would look like waiting for the camera
    with suppress(av.FFmpegError):
        for packet in container.demux(stream):
            with suppress(av.InvalidDataError):  # lost packets spoil a frame, and the next key frame mends the stream
                if frames := packet.decode():
                    yield partial(frames[-1].to_ndarray, format="bgr24")


def _open_stream(settings: CameraSettings, stack: ExitStack) -> Source:
    import av  # slow to load, and most stations have no camera

    opening_s = max(settings.timeout_s, LEAST_OPENING_S)
    options: dict[str, str] = {}
    address = str(settings.video)
    if settings.url:
        address, options = stack.enter_context(plain_url(settings.url, settings.certificate_sha256, opening_s))
        options = _STREAM_OPTIONS | options
    try:
        container = av.open(address, options=options, timeout=(opening_s, settings.timeout_s), metadata_errors="ignore")
    # The decoder's own words hold the address, and so the password.
    except (av.HTTPUnauthorizedError, av.HTTPForbiddenError):
        raise LinkError("refused") from None
    except av.HTTPNotFoundError:
        raise LinkError("no_stream") from None
    except (av.FFmpegError, OSError):
        raise LinkError("offline") from None
    stack.callback(container.close)
    if not container.streams.video:
        raise LinkError("no_stream")
    stream = container.streams.video[0]
    return Source(_decoded(container, stream), 0.0 if settings.url else 1 / float(stream.average_rate or 25))
