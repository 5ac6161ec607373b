"""The Jinja environment, and where each role's package keeps its templates and static files."""

import secrets
import zlib
from functools import cache
from pathlib import Path
from urllib.parse import quote

from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader

import design_core
from inspector.accounts.models import LANGUAGES
from station_ui.drawings import joint_drawing, photo_overlay, truss_drawing

PACKAGE_FOLDER = Path(__file__).parent.parent
SECTIONS = ("station", "walk", "records", "users", "manager", "engineer")


def static_folders() -> dict[str, Path]:
    """Each folder by its path under /static, the shell's own last."""
    folders = {f"{section}/": PACKAGE_FOLDER / section / "static" for section in SECTIONS}
    return {prefix: folder for prefix, folder in folders.items() if folder.is_dir()} | {"": PACKAGE_FOLDER / "static"}


@cache
def static(name: str) -> str:
    """An asset's address. It changes with the content, so browsers may keep it for good."""
    prefix, folder = next(item for item in static_folders().items() if name.startswith(item[0]))
    return f"/static/{name}?v={zlib.crc32((folder / name.removeprefix(prefix)).read_bytes()):08x}"


@cache
def environment() -> Environment:
    sections = {section: FileSystemLoader(PACKAGE_FOLDER / section / "templates") for section in SECTIONS}
    jinja = Environment(
        loader=ChoiceLoader([PrefixLoader(sections), FileSystemLoader(PACKAGE_FOLDER / "templates")]),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.filters["segment"] = lambda text: quote(str(text), safe="")
    jinja.globals.update(
        languages=LANGUAGES,
        static=static,
        new_key=lambda: secrets.token_hex(12),
        joint_drawing=joint_drawing,
        photo_overlay=photo_overlay,
        placement_tolerance=lambda design: design_core.placement_tolerance(design),
        truss_drawing=truss_drawing,
    )
    return jinja
