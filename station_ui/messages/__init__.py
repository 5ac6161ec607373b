"""The lower packages' English prose, recognised by its template and said again in French or in inches."""

from station_ui.messages.restating import restate

__all__ = ["restate"]
