"""The engineer's pages and API."""

from fastapi import APIRouter

from station_ui.engineer import (
    design_api,
    design_pages,
    joint_api,
    joint_pages,
    library_pages,
    shelf_pages,
    verandah_pages,
)
from station_ui.engineer.orders import as_ordered, directions
from station_ui.shell import N_, NavItem
from station_ui.shell.templates import environment

# The floor's pages show an order too, and know only its macro.
environment().globals.update(as_ordered=as_ordered, order_directions=directions)

NAVIGATION = [
    NavItem(N_("Queue"), "/engineer", icon="wrench", roles=("engineer",)),
    NavItem(N_("Designs"), "/engineer/designs", icon="truss", roles=("engineer",)),
    NavItem(N_("Plates"), "/engineer/plates", icon="tag", roles=("engineer",)),
]

pages = APIRouter()
for module in (joint_pages, shelf_pages, design_pages, library_pages, verandah_pages):
    pages.include_router(module.router)

api = APIRouter()
api.include_router(joint_api.router)
api.include_router(design_api.router)

__all__ = ["NAVIGATION", "api", "pages"]
