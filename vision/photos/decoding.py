"""Each file format to upright 8-bit BGR, with the limits checked from its header."""

import importlib
import io
import struct
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from PIL import ExifTags, Image

from design_core.messages import msg
from design_core.model.base import InputError
from vision.arrays import Array
from vision.photos.formats import check_file_size, check_frame_size, image_format
from vision.photos.orientation import known_orientation, turn_upright

# Pillow's readers by name: `Image.open` would guess among forty formats and apply a pixel limit of its own.
_READERS = {"jpeg": "Jpeg", "png": "Png", "webp": "WebP", "tiff": "Tiff", "avif": "Avif", "bmp": "Bmp", "gif": "Gif"}
_DAMAGE = (
    OSError,
    SyntaxError,
    ValueError,
    EOFError,
    LookupError,
    TypeError,
    ArithmeticError,
    RuntimeError,
    struct.error,
    cv2.error,
    Image.DecompressionBombError,
)
_STRIP_ROWS = 256
_START_OF_SCAN, _END_OF_IMAGE = 0xDA, b"\xff\xd9"
_REDUCED = {8: cv2.IMREAD_REDUCED_COLOR_8, 4: cv2.IMREAD_REDUCED_COLOR_4, 2: cv2.IMREAD_REDUCED_COLOR_2}


@dataclass(frozen=True)
class Decoded:
    pixels: Array
    orientation: int
    """The turn that was applied."""
    focal_35mm: float | None


def decode(data: bytes, enough_px: int | None = None) -> Decoded:
    """With `enough_px`, a JPEG may come back smaller, its longer side still at least that."""
    check_file_size(len(data))
    kind = image_format(data[:32])
    if kind is None:
        raise InputError(
            msg("not an image (JPEG, HEIC, PNG, WebP, TIFF, AVIF or BMP)") if data else msg("the file is empty")
        )
    if kind == "jxl":
        raise InputError(
            msg(
                "this is a JPEG XL photo, which cannot be read; set the camera to save JPEG or HEIC (on an iPhone: "
                "Settings, Camera, Formats)"
            )
        )
    try:
        if kind == "raw":
            raise _raw()
        if kind == "heic":
            return _decode_heic(data)
        if kind == "tiff" and _holds_sensor_data(data):
            raise _raw()
        plugin = importlib.import_module(f"PIL.{_READERS[kind]}ImagePlugin")
        with getattr(plugin, f"{_READERS[kind]}ImageFile")(io.BytesIO(data)) as image:
            check_frame_size(*image.size)
            if _is_deep_colour(image):
                return _decode_deep_colour(image, data)
            return _decode_jpeg(image, data, enough_px) if kind == "jpeg" else _decode_with_pillow(image)
    except InputError:
        raise
    except _DAMAGE as error:
        raise _damaged(kind) from error


def _damaged(kind: str) -> InputError:
    return InputError(
        msg("the {kind} file is cut off or damaged; copy it again or retake the photo", kind=kind.upper())
    )


def _raw() -> InputError:
    return InputError(
        msg(
            "this is a raw photo, such as DNG, of which only a small preview can be read; turn RAW or ProRAW off in "
            "the camera, or export the photo as JPEG"
        )
    )


def _holds_sensor_data(tiff: bytes) -> bool:
    """A raw file is a TIFF that says it is a DNG, or whose first picture only stands in for another."""
    tags = Image.Exif()
    tags.load(tiff)
    reduced = tags.get(ExifTags.Base.NewSubfileType) == 1 and ExifTags.Base.SubIFDs in tags
    return reduced or ExifTags.Base.DNGVersion in tags


def _is_deep_colour(image: Any) -> bool:
    """Pillow keeps only the upper 8 of 16 bits, which 10 or 12 bits of data leave nearly black."""
    return (
        image.mode in ("RGB", "RGBA") and any(";16" in str(tile.args) for tile in image.tile) and image.format != "BMP"
    )


def _decode_deep_colour(image: Image.Image, data: bytes) -> Decoded:
    orientation, focal = _tags(image)
    # OpenCV turns a TIFF as it loads it, whatever it is told.
    flags = cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH | cv2.IMREAD_IGNORE_ORIENTATION
    frame = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    if frame is None:
        raise _damaged(image.format or "")
    frame = _eight_bits(frame)
    return Decoded(frame if image.format == "TIFF" else turn_upright(frame, orientation), orientation, focal)


def _tags(source: Image.Image | bytes) -> tuple[int, float | None]:
    """Orientation and 35 mm focal length. Spoilt metadata does not spoil the picture."""
    orientation, focal = 1, None
    try:
        exif = Image.Exif() if isinstance(source, bytes) else source.getexif()
        if isinstance(source, bytes):
            exif.load(source)
        orientation = known_orientation(exif.get(ExifTags.Base.Orientation))
        focal = float(exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.FocalLengthIn35mmFilm])
    except _DAMAGE:
        pass
    return orientation, focal if focal and 5 <= focal <= 2000 else None


def _decode_jpeg(image: Image.Image, data: bytes, enough_px: int | None) -> Decoded:
    end = _end_of_first_jpeg(data)
    if image.mode == "CMYK":
        return _decode_with_pillow(image)
    flags = next(
        (flag for by, flag in _REDUCED.items() if enough_px and max(image.size) >= by * enough_px), cv2.IMREAD_COLOR
    )
    frame = cv2.imdecode(np.frombuffer(data, np.uint8, end + 2), flags | cv2.IMREAD_IGNORE_ORIENTATION)
    if frame is None or ((frame[-1, -1] == 128).all() and _scan_stops_short(data[:end])):
        raise _damaged("jpeg")
    orientation, focal = _tags(image)
    return Decoded(turn_upright(frame, orientation), orientation, focal)


def _end_of_first_jpeg(data: bytes) -> int:
    """Steps over the segments, where thumbnails have end marks of their own. OpenCV would decode a cut-off file."""
    at = 2
    while (at := data.index(b"\xff", at)) and data[at + 1] != _START_OF_SCAN:
        has_length = data[at + 1] not in (0x00, 0x01, 0xFF) and not 0xD0 <= data[at + 1] <= 0xD9
        at += 2 + int.from_bytes(data[at + 2 : at + 4]) if has_length else 1
    return data.index(_END_OF_IMAGE, at)


def _scan_stops_short(unended: bytes) -> bool:
    """A decoder paints mid grey where the data ran out. Further bytes change the picture only if it had."""
    from PIL.JpegImagePlugin import JpegImageFile

    pictures = []
    for filler in (b"", bytes(range(1, 255))):
        with JpegImageFile(io.BytesIO(unended + filler + _END_OF_IMAGE)) as image:
            image.draft("L", (1, 1))
            pictures.append(image.tobytes())
    return pictures[0] != pictures[1]


def _decode_with_pillow(image: Image.Image) -> Decoded:
    if image.format == "TIFF":  # Pillow turns a TIFF as it loads it
        orientation, focal = _tags(image)
        return Decoded(_bgr(image), orientation, focal)
    frame = _bgr(image)
    orientation, focal = _tags(image)
    image.close()  # frees its pixels before the turn makes another copy
    return Decoded(turn_upright(frame, orientation), orientation, focal)


def _bgr(image: Image.Image) -> Array:
    image.load()
    if image.mode.startswith(("I", "F")):
        return cv2.cvtColor(_eight_bits(np.asarray(image)), cv2.COLOR_GRAY2BGR)
    to_rgb = _ink_profile(image)
    width, height = image.size
    frame = np.empty((height, width, 3), np.uint8)
    for top in range(0, height, _STRIP_ROWS):  # in strips: whole copies of 50 megapixels add up
        strip = image.crop((0, top, width, min(top + _STRIP_ROWS, height)))
        if to_rgb:
            strip = to_rgb.apply(strip)
        frame[top : top + _STRIP_ROWS] = cv2.cvtColor(np.asarray(strip.convert("RGBA")), cv2.COLOR_RGBA2BGR)
    return frame


def _ink_profile(image: Image.Image) -> Any:
    """The transform to sRGB of a CMYK image that says what its inks are."""
    if image.mode != "CMYK" or not image.info.get("icc_profile"):
        return None
    from PIL import ImageCms

    try:
        inks = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
        return ImageCms.buildTransform(inks, ImageCms.createProfile("sRGB"), "CMYK", "RGB")
    except (OSError, ImageCms.PyCMSError):
        return None


def _eight_bits(grey: Array) -> Array:
    """Industrial cameras put 10 or 12 bits in a 16-bit file, so full scale is the least that holds the data."""
    if grey.dtype.kind == "f":
        grey = np.nan_to_num(grey, posinf=0, neginf=0)
    brightest = float(grey.max())
    scales = (1, 255, 65535) if grey.dtype.kind == "f" else (255, 1023, 4095, 65535)
    full = next((scale for scale in scales if brightest <= scale), brightest)
    return cv2.convertScaleAbs(grey.astype(grey.dtype.newbyteorder("="), copy=False), alpha=255 / full)


def _decode_heic(data: bytes) -> Decoded:
    import pi_heif  # slow to load, and most photos are JPEG

    heif = pi_heif.open_heif(io.BytesIO(data), convert_hdr_to_8bit=True)
    check_frame_size(*heif.size)
    # The container's own turn is applied in decoding; the EXIF tag only repeats it.
    orientation, focal = _tags(heif.info.get("exif") or b"")
    frame = np.asarray(heif)
    if frame.ndim == 2 or frame.shape[2] < 3:
        grey = _eight_bits(frame if frame.ndim == 2 else frame[..., 0].copy())
        return Decoded(cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR), orientation, focal)
    return Decoded(cv2.cvtColor(frame, cv2.COLOR_RGB2BGR), orientation, focal)
