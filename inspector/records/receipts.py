"""A station's own list of the records that it was told were saved.

A chain cannot show by itself that its tail was cut off, or that it was rewritten from some point on. This list,
kept outside the database, can.
"""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from inspector.records.chain import sha256_of
from inspector.records.models import Head
from inspector.storage import Database

_RECEIPT = re.compile(r"([0-9]{1,10}):([0-9a-f]{64})")
logger = logging.getLogger(__name__)


def parse_head(text: str) -> Head | None:
    found = _RECEIPT.fullmatch(text.strip().lower())
    return Head(int(found[1]), found[2]) if found else None


class Receipts:
    def __init__(self, home: Path, database: Database) -> None:
        # A data folder may be moved, and may write to more than one database in its life.
        own_file = database.file is not None and database.file.parent == home
        name = Path(database.name).stem if own_file else f"{database.dialect}-{sha256_of(database.name)[:12]}"
        self.path = home / "receipts" / f"{name}.txt"

    def add(self, head: Head) -> None:
        """The record is already safe, so a receipt that cannot be written is only a warning."""
        try:
            self.path.parent.mkdir(exist_ok=True)
            with self.path.open("ab", buffering=0) as file:
                file.write(f"\n{head}".encode())  # the line feed first, in case the last write was torn
        except OSError as error:
            logger.warning("no receipt written", extra={"record": head.id, "cause": error.strerror})

    def size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    def read(self, size: int) -> Iterator[Head]:
        """Those in the first `size` bytes."""
        if not size:
            return
        with self.path.open("rb") as file:
            for line in file:
                size -= len(line.rstrip(b"\n"))
                if size < 0:
                    return
                size -= 1
                if head := parse_head(line.decode(errors="replace")):
                    yield head
