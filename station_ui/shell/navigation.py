"""The links across the top of each page."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class NavItem:
    label: str
    path: str
    icon: str
    roles: Sequence[str]


def current_item(items: Sequence[NavItem], path: str) -> NavItem | None:
    above = [item for item in items if path == item.path or path.startswith(f"{item.path}/")]
    return max(above, key=lambda item: len(item.path), default=None)
