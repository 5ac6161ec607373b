"""Brings the gettext catalogues up to date with the source, and lists the ids that still need a translation.

python -m tests.catalogues
"""

import ast
from functools import cache
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from design_core.messages.catalogues import LOCALES

ROOT = Path(__file__).parent.parent
SOURCES = {"design_core": ["design_core"]}
"""The packages whose texts each catalogue holds."""
MARKERS = {"msg", "N_", "t", "_"}
PLURAL_MARKERS = {"counted", "Plural"}
OFFICE = (
    "design_core/analysis/",
    "design_core/holddowns/",
    "design_core/layouts/",
    "design_core/verandah/",
)
"""No inspector sees the texts that only these files have, so Spanish may lack them."""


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


@cache
def template(package):
    """An id that design_core has too is left to its catalogue."""
    found = Catalog()
    for path in sorted(path for folder in SOURCES[package] for path in (ROOT / folder).rglob("*")):
        if extract := {".py": ids_in_module, ".html": ids_in_page}.get(path.suffix):
            for _, text in sorted(extract(path.read_text(encoding="utf-8")), key=lambda found: found[0]):
                found.add(text, locations=[(path.relative_to(ROOT).as_posix(), None)])
    for message in template("design_core") if package != "design_core" else ():
        found.delete(message.id)
    return found


def is_needed(message, language):
    return language == "fr" or not all(path.startswith(OFFICE) for path, _ in message.locations)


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
