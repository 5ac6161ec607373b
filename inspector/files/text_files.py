"""The one place where files that people save or type become text, JSON or TOML."""

import codecs
import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from design_core.messages import fault_in, joined, msg, reported
from design_core.model import InputError, parse_model

M = TypeVar("M", bound=BaseModel)
MAX_TEXT_BYTES = 50_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_DOS_END_OF_FILE = "\x1a"
_BETWEEN_VALUES = re.compile(r"[\s\ufeff]*")
_HINTS = {
    "'‘’“”«": msg('use straight double quotes (")'),
    "/#": msg("JSON allows no comments"),
    "]}": msg("look for a comma too many before it"),
}
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")


@contextmanager
def faults_in(place: object) -> Iterator[None]:
    """A refusal raised within names the file, line or truss that it is about, once."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(f"{place}: "):
            error.args = (fault_in(place, error),)
        raise


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(fault_in(path, reported((error.strerror or msg("cannot be read")).lower())))


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise InputError(fault_in(path, msg("is a folder, not a file")))
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > limit:
        raise InputError(fault_in(path, msg("is over the limit of {limit:g} MB", limit=limit / 1000000.0)))
    return data


def read_model(model: type[M], path: Path) -> M:
    """From TOML if the file is named so, and otherwise from JSON."""
    parse = parse_toml if path.suffix == ".toml" else parse_json
    return parse_model(model, parse(read_text(path), str(path)), str(path))


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path), str(path))


def decode_text(data: bytes, what: str) -> str:
    """UTF-8, -16 or -32, marked or not, or else Windows' Western code page. Lines end in a bare line feed."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), _wide_encoding(data))
    try:
        text = data.decode(encoding) if encoding else _decode_narrow(data)
    except UnicodeDecodeError:
        raise InputError(fault_in(what, msg("is cut off or is not a text file; save it as UTF-8"))) from None
    if _BINARY.search(text):
        raise InputError(fault_in(what, msg("is not a text file")))
    return text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE).replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    """These files open with ASCII, so the zero bytes among the first four give an unmarked encoding away."""
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    return {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def _decode_narrow(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252")


def parse_json(text: str, what: str) -> Any:
    values = json_values(text, what)
    first = next(values, None)
    if first is None:
        raise InputError(fault_in(what, msg("is empty")))
    if second := next(values, None):
        raise InputError(fault_in(what, msg("line {second}: more follows the end of the JSON", second=second[0])))
    return first[1]


def json_values(text: str, what: str) -> Iterator[tuple[int, Any]]:
    """Each JSON value in the text, with the line on which it starts. A value may run over several lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    line, start, end = 1, 0, 0
    while (gap := _BETWEEN_VALUES.match(text, end)) and gap.end() < len(text):
        line += text.count("\n", start, gap.end())
        start = gap.end()
        try:
            value, end = decoder.raw_decode(text, start)
            if _SURROGATE_ESCAPE.search(text, start, end):
                json.dumps(value, ensure_ascii=False).encode()
        except json.JSONDecodeError as error:
            raise InputError(fault_in(what, _json_problem(error))) from None
        except InputError as error:
            raise InputError(fault_in(what, msg("from line {line}", line=line), error)) from None
        except (RecursionError, ValueError):
            raise InputError(
                fault_in(what, msg("from line {line}: too deeply nested, or holds a broken number or text", line=line))
            ) from None
        yield line, value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would let the later of two values win in silence."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if fields.setdefault(name, value) is not value and fields[name] != value:
            raise InputError(msg("{name!r:.60} is given twice, with different values", name=name))
    return fields


def _json_problem(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if not rest:
        return msg("is cut off at line {lineno}", lineno=error.lineno)
    cause = reported(error.msg.removesuffix(" at").removesuffix(" starting").lower())
    where = {"lineno": error.lineno, "colno": error.colno}
    problem = msg("line {lineno}, column {colno}: not valid JSON ({cause})", cause=cause, **where)
    return joined([problem, *(advice for signs, advice in _HINTS.items() if rest[0] in signs)], "; ")


def parse_toml(text: str, what: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\xa0" in text:  # as text copied from a web page has between its words
            return parse_toml(text.replace("\xa0", " "), what)
        hints = [msg("write a Windows path in 'single quotes'")] if "\\" in text else []
        raise InputError(fault_in(what, joined([msg("not valid TOML: {cause}", cause=error), *hints], "; "))) from None
