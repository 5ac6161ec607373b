"""Logged inspections, for every role: the latest ones, one record with its overlays, and its tag."""

from station_ui.records.api import api
from station_ui.records.pages import pages
from station_ui.shell import N_, NavItem

NAVIGATION = [NavItem(N_("Records"), "/records", icon="search", roles=("inspector",))]

__all__ = ["NAVIGATION", "api", "pages"]
