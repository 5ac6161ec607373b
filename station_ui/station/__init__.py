"""The inspector's station: pick a truss, shoot its joints, settle what is in doubt, and log the verdict."""

from fastapi import APIRouter

from station_ui.shell import N_, NavItem
from station_ui.station import inspection, start
from station_ui.station.api import api

pages = APIRouter()
pages.include_router(start.pages)
pages.include_router(inspection.pages)
NAVIGATION = [NavItem(N_("Inspect"), "/station", icon="camera", roles=("inspector", "manager"), also=("/inspections",))]

__all__ = ["NAVIGATION", "api", "pages"]
