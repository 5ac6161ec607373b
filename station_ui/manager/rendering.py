"""Rendering with what the manager's and the engineer's templates share."""

from collections.abc import Callable, Iterable

from fastapi import Response

from inspector.reports.labels import Labels
from station_ui.manager.queries import link
from station_ui.shell import Visit


def render(visit: Visit, template: str, /, status_code: int = 200, **context: object) -> Response:
    return visit.render(template, status_code, labels=Labels(visit), link=link, pairs=_pairs, **context)


def _pairs(values: Iterable[str], say: Callable[[str], str] = str) -> list[tuple[str, str]]:
    """The options of a drop-down list."""
    return [(value, say(value)) for value in values]
