"""Which files are images, told by content, and how large a photo may be."""

from pathlib import Path

from design_core.messages import msg, reported
from design_core.model.base import InputError

MAX_BYTES = 60_000_000
MAX_PIXELS = 120_000_000
UNREADABLE_SUFFIXES = frozenset({".jxl", ".dng", ".cr2", ".cr3", ".nef", ".arw", ".raf", ".orf", ".rw2"})
"""Photos all the same, so that they are refused by name and not passed over."""
PHOTO_SUFFIXES = frozenset(
    {
        ".jpg",
        ".jpeg",
        ".jpe",
        ".jfif",
        ".mpo",
        ".png",
        ".webp",
        ".tif",
        ".tiff",
        ".heic",
        ".heif",
        ".hif",
        ".avif",
        ".bmp",
        *UNREADABLE_SUFFIXES,
    }
)

_HEAD_BYTES = 32
_HEIF_BRANDS = {b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1"}
_BMP_HEADER_SIZES = {12, 40, 52, 56, 64, 108, 124}
_SIGNATURES = {
    "jpeg": (b"\xff\xd8\xff",),
    "png": (b"\x89PNG\r\n\x1a\n",),
    "jxl": (b"\xff\x0a", b"\0\0\0\x0cJXL \r\n\x87\n"),
    "raw": (b"II*\0\x10\0\0\0CR", b"FUJIFILMCCD-RAW", b"IIRO\x08\0", b"IIU\0\x18\0", b"\0\0\0\x18ftypcrx "),
    "tiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "gif": (b"GIF87a", b"GIF89a"),
}


def image_format(head: bytes) -> str | None:
    """The format of a file that starts with these bytes (32 suffice), or None when it is no image."""
    for name, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return name
    if head[:4] == b"RIFF" and head[8:12] == b"WEBP":
        return "webp"
    if head[:2] == b"BM" and int.from_bytes(head[14:18], "little") in _BMP_HEADER_SIZES:
        return "bmp"
    if head[4:8] == b"ftyp":
        brands = {head[start : start + 4] for start in range(8, _HEAD_BYTES, 4)}
        if brands & {b"avif", b"avis"}:
            return "avif"
        if brands & _HEIF_BRANDS:
            return "heic"
    return None


def is_image_file(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return image_format(file.read(_HEAD_BYTES)) is not None
    except OSError as error:
        raise InputError(msg("cannot be read: {cause}", cause=reported(error.strerror))) from error


def check_file_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            msg(
                "the file is {size:.1f} MB, and a photo may be {limit} MB at most",
                size=size / 1000000.0,
                limit=MAX_BYTES // 10**6,
            )
        )


def check_frame_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(
            msg(
                "the photo has {width:.1f} megapixels ({width2} x {height}), over the limit of {limit}; set the "
                "camera to a lower resolution",
                width=width * height / 1000000.0,
                width2=width,
                height=height,
                limit=MAX_PIXELS // 10**6,
            )
        )
    if width < 1 or height < 1:
        raise InputError(msg("the photo has no pixels"))


def read_photo_bytes(path: Path) -> bytes:
    """Reads through Python, since OpenCV cannot open an accented path on Windows."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(msg("not a file"))
        check_file_size(path.stat().st_size)
        return path.read_bytes()
    except FileNotFoundError as error:
        raise InputError(msg("no such file")) from error
    except OSError as error:
        raise InputError(msg("cannot be read: {cause}", cause=reported(error.strerror))) from error
