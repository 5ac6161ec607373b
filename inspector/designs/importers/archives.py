"""Zip archives (UDS, XLSX) opened in memory and within limits. Nothing is unpacked to disk."""

import io
import lzma
import struct
import zipfile
import zlib

from design_core.messages import msg
from design_core.model.base import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ENTRIES = 20_000
ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, ValueError, OverflowError, RuntimeError),
)


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def refuse_by_size(data: bytes) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(msg("the file is over the limit of {limit} MB", limit=MAX_FILE_BYTES // MEGABYTE))
    if not data.strip():
        raise InputError(msg("the file is empty"))


class Archive:
    def __init__(self, data: bytes, unpacked_limit: int = MAX_UNPACKED_BYTES) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except ZIP_FAULTS:
            raise InputError(msg("the archive is cut off or damaged; export or copy it again")) from None
        entries = self._zip.infolist()
        if sum(entry.file_size for entry in entries) > unpacked_limit:
            limit = unpacked_limit // MEGABYTE
            raise InputError(msg("the archive unpacks to more than the limit of {limit} MB", limit=limit))
        if len(entries) > MAX_ENTRIES:
            raise InputError(msg("the archive holds more than {limit:,} files", limit=MAX_ENTRIES))
        if len(set(self._zip.namelist())) < len(entries):
            raise InputError(msg("the archive holds two files of the same name"))

    def names(self, suffix: str) -> list[str]:
        """Without the shadow files that macOS adds when it zips a folder."""
        names = self._zip.namelist()
        return [name for name in names if name.lower().endswith(suffix) and not name.split("/")[-1].startswith("._")]

    def read(self, name: str) -> bytes:
        entry = self._zip.getinfo(name)
        if entry.file_size > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // MEGABYTE
            raise InputError(msg("{name!r:.80} unpacks to more than the limit of {limit} MB", name=name, limit=limit))
        if entry.flag_bits & 1:
            raise InputError(msg("the archive has a password; export it without one"))
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(msg("the archive uses an unusual compression; zip it again with the default one"))
        try:
            with self._zip.open(entry) as stream:
                return stream.read(entry.file_size + 1)
        except ZIP_FAULTS:
            raise InputError(
                msg("the archive is damaged at {name!r:.80}; export or copy it again", name=name)
            ) from None
