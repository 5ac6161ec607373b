"""The home address, the health check and the API's own manual."""

from typing import Any

from fastapi import APIRouter, Response

from design_core.messages import msg, reported
from inspector.upkeep.health import Health, check_health
from station_ui.shell import NavItem, Public

pages = APIRouter()
api = APIRouter(tags=["Station"])
NAVIGATION: list[NavItem] = []


class StationHealth(Health):
    cameras: dict[str, str]
    """Each camera's state. One that is not `ready` is a warning: photos can still be uploaded."""


@pages.get("/")
def home(visit: Public) -> Response:
    return visit.redirect(visit.navigation[0].path if visit.navigation else "/sign-in")


@pages.get("/health")
@api.get("/health", responses={503: {"model": StationHealth, "description": "An inspection could not be logged now"}})
def health(visit: Public, response: Response) -> StationHealth:
    """Whether this station can log its next truss. Needs no token."""
    plant = check_health(visit.plant)
    cameras = {camera.name: str(camera.state) for camera in visit.equipment.cameras.status()}
    warnings = [
        msg("Camera {name} is {state}.", name=name, state=reported(state))
        for name, state in cameras.items()
        if state != "ready"
    ]
    if visit.equipment.watcher and visit.equipment.watcher.problem:
        warnings.append(msg("The watched folder has a problem; the station's page names it."))
    response.status_code = 200 if plant.ok else 503
    return StationHealth(**dict(plant) | {"warnings": plant.warnings + warnings, "cameras": cameras})


@pages.get("/docs")
def api_manual(visit: Public) -> Response:
    schema = visit.request.app.openapi()
    groups: dict[str, list[dict[str, Any]]] = {}
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            groups.setdefault(operation.get("tags", ["Other"])[0], []).append(
                operation | {"method": method.upper(), "path": path}
            )
    return visit.render("api_manual.html", schema=schema, groups=groups)
