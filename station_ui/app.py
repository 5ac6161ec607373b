"""The station's web application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from secrets import token_bytes

from fastapi import FastAPI
from starlette.concurrency import run_in_threadpool

from inspector.accounts import ROLES, demo_account
from inspector.inspecting.equipment import Equipment
from inspector.plant import Plant
from inspector.release import software_version
from station_ui import engineer, manager, records, service, station, users, walk
from station_ui.shell import NavItem
from station_ui.shell.assets import Assets
from station_ui.shell.errors import Problem, add_error_handlers
from station_ui.shell.gate import Gate
from station_ui.shell.intake import FORM_LIMITS, Intake
from station_ui.shell.pacing import Pacing
from station_ui.shell.templates import static_folders

__all__ = ["create_app"]

API_DESCRIPTION = (
    "Everything that the station's pages do. Lengths are in millimetres, forces in newtons, times in UTC. "
    "Send a token as `Authorization: Bearer <token>`; a manager issues one for a machine."
)


def create_app(plant: Plant, *, demo: bool = False) -> FastAPI:
    """With `demo`, anyone at this machine may enter as any role, so the plant must be a throwaway one."""
    equipment = Equipment(plant)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        equipment.start()
        try:
            yield
        finally:
            await run_in_threadpool(equipment.close)

    app = FastAPI(
        title="Truss Inspector",
        version=software_version(),
        description=API_DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        form_limits=FORM_LIMITS,
    )
    app.state.plant, app.state.demo, app.state.equipment = plant, demo, equipment
    app.state.notice_key = token_bytes(32)
    if demo:
        for role in ROLES:
            demo_account(plant.database, role)

    items: list[NavItem] = []
    for section in (station, walk, records, users, service, manager, engineer):
        app.include_router(section.pages, include_in_schema=False)
        app.include_router(
            section.api, prefix="/api/v1", responses={"4XX": {"model": Problem}, 422: {"model": Problem}}
        )
        items += section.NAVIGATION
    app.state.navigation = {role: _navigation(items, role) for role in ROLES}
    for prefix, folder in static_folders().items():
        app.mount(f"/static/{prefix}", Assets(directory=folder))
    add_error_handlers(app)
    app.add_middleware(Pacing, is_full=equipment.is_full)
    app.add_middleware(Gate, database=plant.database)
    app.add_middleware(Intake)
    return app


def _navigation(items: list[NavItem], role: str) -> list[NavItem]:
    """A role's own pages come first, and the first is its home."""
    return sorted((item for item in items if role in item.roles), key=lambda item: not item.path.startswith(f"/{role}"))
