"""The program's own log: one JSON object a line."""

import json
import logging
import os
from datetime import UTC, datetime
from logging.handlers import RotatingFileHandler
from pathlib import Path

from design_core.model import InputError

LEVEL_VARIABLE = "TRUSS_INSPECTOR_LOG_LEVEL"
_FILE_BYTES = 10_000_000
_FILES_KEPT = 5
_REPEAT_S = 10
_BUILT_IN = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "event": record.getMessage(),
        }
        if record.name == "uvicorn.access" and isinstance(record.args, tuple) and len(record.args) == 5:
            client, method, target, _, status = record.args
            # A query may hold what someone typed.
            entry.update(event="request", client=client, method=method, path=str(target).split("?")[0], status=status)
        entry |= {name: value for name, value in vars(record).items() if name not in _BUILT_IN and name not in entry}
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


class _OnceInAWhile(logging.Filter):
    """A server that has run out of sockets says so, with a traceback, thousands of times a second."""

    def __init__(self) -> None:
        super().__init__()
        self._last = ("", 0.0)

    def filter(self, record: logging.LogRecord) -> bool:
        event, at = self._last
        if (line := record.getMessage().partition("\n")[0]) == event and 0 <= record.created - at < _REPEAT_S:
            return False
        self._last = line, record.created
        return True


def start_logging(usual_level: str, file: Path | None = None) -> None:
    """To standard error, or to a file that is rotated. The environment may name another level."""
    level = os.environ.get(LEVEL_VARIABLE) or usual_level
    if level.upper() not in logging.getLevelNamesMapping():
        raise InputError(f"{LEVEL_VARIABLE} should be debug, info, warning or error, not {level!r}")
    handler: logging.Handler = logging.StreamHandler()
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(file, maxBytes=_FILE_BYTES, backupCount=_FILES_KEPT, encoding="utf-8")
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.getLogger("asyncio").filters = [_OnceInAWhile()]
    logging.getLogger("alembic").setLevel(logging.WARNING)
