"""The engineer's pages and API."""

from fastapi import APIRouter

from station_ui.engineer import design_api, design_pages, joint_api, joint_pages
from station_ui.shell import N_, NavItem

NAVIGATION = [
    NavItem(N_("Queue"), "/engineer", icon="wrench", roles=("engineer",)),
    NavItem(N_("Designs"), "/engineer/designs", icon="truss", roles=("engineer",)),
]

pages = APIRouter()
pages.include_router(joint_pages.router)
pages.include_router(design_pages.router)

api = APIRouter()
api.include_router(joint_api.router)
api.include_router(design_api.router)

__all__ = ["NAVIGATION", "api", "pages"]
