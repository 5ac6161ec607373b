"""From the bytes of a photo to one upright frame."""

from vision.photos.formats import MAX_BYTES, MAX_PIXELS, PHOTO_SUFFIXES, image_format, is_image_file, read_photo_bytes
from vision.photos.lens import FrameSizeError, Lens
from vision.photos.loader import Photo, load_photo
from vision.photos.preview import browser_jpeg, encode_jpeg

__all__ = [
    "MAX_BYTES",
    "MAX_PIXELS",
    "PHOTO_SUFFIXES",
    "FrameSizeError",
    "Lens",
    "Photo",
    "browser_jpeg",
    "encode_jpeg",
    "image_format",
    "is_image_file",
    "load_photo",
    "read_photo_bytes",
]
