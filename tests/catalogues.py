"""Brings the gettext catalogues up to date with the source, and lists the ids that still need a translation.

python -m tests.catalogues
"""

import ast
import tempfile
from functools import cache
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from design_core.messages.catalogues import LOCALES
from inspector.plant import Plant
from station_ui.app import create_app

ROOT = Path(__file__).parent.parent
SOURCES = {"design_core": ["design_core"], "station_ui": ["vision", "inspector", "station_ui"]}
"""The packages whose texts each catalogue holds."""
MARKERS = {"msg", "N_", "t", "_"}
PLURAL_MARKERS = {"counted", "Plural"}
OFFICE = (
    "design_core/analysis/",
    "design_core/holddowns/",
    "design_core/layouts/",
    "design_core/verandah/",
    "inspector/designs/",
    "inspector/engineering/",
    "inspector/files/",
    "inspector/reports/",
    "inspector/webhook/",
    "station_ui/engineer/",
    "station_ui/manager/",
    "station_ui/templates/api_manual.html",
    "openapi.json",
)
"""No inspector sees the texts that only these files have, so Spanish may lack them."""
SHOWN_ON_THE_FLOOR = (
    "inspector/reports/pdf/truss_report.py",
    "inspector/reports/pdf/document.py",
    "inspector/reports/pdf/photos.py",
    "inspector/reports/signers.py",
    "inspector/reports/labels.py",
    "station_ui/engineer/orders.py",
    "station_ui/engineer/templates/order.html",
    "station_ui/engineer/templates/parts.html",
    "station_ui/engineer/templates/record_panel.html",
    "station_ui/engineer/templates/standing.html",
    "station_ui/manager/templates/record_actions.html",
)
"""The office's files that are part of an inspector's pages."""
REPORTED = {
    "inspector/faults.py": (
        "No such file or directory | Permission denied | Access is denied | Not a directory | Is a directory | "
        "no such file or directory | permission denied | access is denied | not a directory | cannot be read | "
        "File exists | Read-only file system | Input/output error | database is locked | database or disk is full | "
        "database disk image is malformed | file is not a database | unable to open database file | "
        "attempt to write a readonly database | disk I/O error"
    ),
    "inspector/webhook/posting.py": (
        "Connection refused | Connection reset by peer | Remote end closed connection without response | "
        "Network is unreachable | No route to host | Name or service not known | Temporary failure in name resolution"
    ),
    "inspector/files/text_files.py": (
        "expecting value | expecting property name enclosed in double quotes | expecting ',' delimiter | "
        "expecting ':' delimiter | unterminated string | invalid control character"
    ),
    "inspector/designs/importers/tables/": "area | force | stress | force per length | limit state",
    "station_ui/service.py": "connecting | offline | stalled | frozen | frame_size | refused | no_stream | certificate",
    "station_ui/shell/errors.py": (
        "Method Not Allowed | Bad Request | There was an error parsing the body | Invalid multipart data. | "
        "Missing boundary in multipart."
    ),
}
"""Words of the system, of libraries and of codes, by where they are passed on: the source does not spell them out."""


def path_of(package, language):
    return ROOT / package / "locale" / LOCALES[language] / "LC_MESSAGES" / "messages.po"


def read(package, language):
    with path_of(package, language).open("rb") as file:
        return read_po(file, abort_invalid=True)


def ids_in_module(source):
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and call.args:
            name, first = getattr(call.func, "id", None) or getattr(call.func, "attr", None), call.args[0]
            if name in PLURAL_MARKERS and isinstance(first, ast.Constant) and call.args[1:]:
                yield call.lineno, (first.value, call.args[1].value)
            elif name in MARKERS:
                options = [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
                yield from ((call.lineno, option.value) for option in options if isinstance(option, ast.Constant))


def ids_in_page(source):
    for call in Environment().parse(source).find_all(nodes.Call):
        if getattr(call.node, "attr", None) in PLURAL_MARKERS:
            yield call.lineno, (call.args[0].value, call.args[1].value)
        elif getattr(call.node, "name", None) in MARKERS:
            first = call.args[0]
            options = [first.expr1, first.expr2] if isinstance(first, nodes.CondExpr) else [first]
            yield from ((call.lineno, option.value) for option in options if isinstance(option, nodes.Const))


def ids_in_api_manual():
    with tempfile.TemporaryDirectory() as home, Plant.open(Path(home)) as plant:
        schema = create_app(plant).openapi()
    yield schema["info"]["description"]
    for route in (route for path in schema["paths"].values() for route in path.values()):
        yield from (*route["tags"], route["summary"].capitalize(), route.get("description"))
        yield from (parameter.get("description") for parameter in route.get("parameters", []))


@cache
def template(package):
    """An id that design_core has too is left to its catalogue."""
    found = Catalog()
    for path in sorted(path for folder in SOURCES[package] for path in (ROOT / folder).rglob("*")):
        if extract := {".py": ids_in_module, ".html": ids_in_page}.get(path.suffix):
            for _, text in sorted(extract(path.read_text(encoding="utf-8")), key=lambda found: found[0]):
                found.add(text, locations=[(path.relative_to(ROOT).as_posix(), None)])
    if package == "station_ui":
        unmarked = {place: words.split(" | ") for place, words in REPORTED.items()} | {
            "openapi.json": ids_in_api_manual()
        }
        for place, texts in unmarked.items():
            for text in filter(None, texts):
                found.add(text, locations=[(place, None)])
        for message in template("design_core"):
            found.delete(forms(message.id)[0])
    return found


def is_needed(message, language):
    paths = [path for path, _ in message.locations]
    return language == "fr" or any(path in SHOWN_ON_THE_FLOOR or not path.startswith(OFFICE) for path in paths)


def forms(text):
    return list(text) if isinstance(text, tuple | list) else [text]


def lacking(wanted, catalogue, language):
    def is_translated(found):
        return found is not None and not found.fuzzy and all(forms(found.string))

    needed = [message for message in wanted if message.id and is_needed(message, language)]
    return [message.id for message in needed if not is_translated(catalogue.get(message.id))]


def update(package, language):
    old = read(package, language)
    new = Catalog(old.locale, header_comment=old.header_comment, fuzzy=False)
    new.mime_headers = old.mime_headers
    for message in template(package):
        known = old.get(message.id)
        if message.id and (is_needed(message, language) or (known and known.string)):
            entry = new.add(
                message.id, known.string if known else "", user_comments=known.user_comments if known else ()
            )
            entry.flags = {"fuzzy"} if known and known.fuzzy else set()
    with path_of(package, language).open("wb") as file:
        write_po(file, new, width=0)
    return lacking(template(package), new, language)


if __name__ == "__main__":
    for package in SOURCES:
        for language in LOCALES:
            for text in update(package, language):
                print(f"{path_of(package, language).relative_to(ROOT)}: {text!r}")
