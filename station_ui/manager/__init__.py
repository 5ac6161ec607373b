"""The plant manager's pages and API."""

from fastapi import APIRouter

from station_ui.manager import discards, downloads, report_api, report_pages, settings_api, settings_pages
from station_ui.shell import N_, NavItem

NAVIGATION = [
    NavItem(N_("Dashboard"), "/manager", icon="chart", roles=("manager",)),
    NavItem(N_("Log"), "/manager/log", icon="list", roles=("manager", "engineer"), also=("/records",)),
    NavItem(N_("Stations"), "/manager/stations", icon="flag", roles=("manager",)),
    NavItem(N_("Settings"), "/manager/settings", icon="settings", roles=("manager",)),
]

pages = APIRouter()
pages.include_router(report_pages.router)
pages.include_router(discards.pages)
pages.include_router(settings_pages.router)

api = APIRouter()
api.include_router(report_api.router)
api.include_router(discards.api)
api.include_router(downloads.router)
api.include_router(settings_api.router)

__all__ = ["NAVIGATION", "api", "pages"]
