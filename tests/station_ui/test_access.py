"""Every route, as each role and as nobody."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from inspector import accounts
from inspector.plant import Plant
from station_ui.app import create_app
from tests.station_ui import access_office
from tests.station_ui.harness import client_for

EVERY_ROLE = {"inspector", "manager", "engineer"}
ANYONE = EVERY_ROLE | {None}
INSPECTING = {"inspector", "manager"}
MANAGER = {"manager"}

WHO_MAY = access_office.WHO_MAY | {
    "GET /": ANYONE,
    "GET /docs": ANYONE,
    "GET /unreachable": ANYONE,
    "GET /openapi.json": ANYONE,
    "GET /health": ANYONE,
    "GET /api/v1/health": ANYONE,
    "GET /setup": set(),  # once there is a manager
    "POST /setup": set(),
    "GET /sign-in": ANYONE,
    "POST /sign-in": ANYONE,
    "POST /sign-in/demo": ANYONE,
    "POST /sign-out": ANYONE,
    "POST /api/v1/session": ANYONE,
    "GET /api/v1/session": EVERY_ROLE,
    "PATCH /api/v1/session": EVERY_ROLE,
    "DELETE /api/v1/session": EVERY_ROLE,
    "GET /preferences": EVERY_ROLE,
    "POST /preferences": EVERY_ROLE,
    "POST /preferences/secret": EVERY_ROLE,
    "GET /users": MANAGER,
    "POST /users": MANAGER,
    "GET /users/{user_id}": MANAGER,
    "POST /users/{user_id}": MANAGER,
    "POST /tokens": MANAGER,
    "POST /tokens/{token_id}/revoke": MANAGER,
    "GET /api/v1/users": MANAGER,
    "POST /api/v1/users": MANAGER,
    "PATCH /api/v1/users/{user_id}": MANAGER,
    "GET /api/v1/tokens": MANAGER,
    "POST /api/v1/tokens": MANAGER,
    "DELETE /api/v1/tokens/{token_id}": MANAGER,
    "GET /inspections/{inspection_id}/passes": INSPECTING,
    "GET /api/v1/inspections/{inspection_id}/passes": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/passes/{face}": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/passes/{face}/pieces": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/passes/{face}/recording": INSPECTING,
    "GET /api/v1/records/{record_id}/faces/{face}": EVERY_ROLE,
    "GET /records": EVERY_ROLE,
    "GET /records/{record_id}": EVERY_ROLE,
    "GET /records/{record_id}/tag": EVERY_ROLE,
    "GET /records/{record_id}/photos/{joint}/{face}/{view}": EVERY_ROLE,
    "GET /api/v1/records": EVERY_ROLE,
    "GET /api/v1/records/{record_id}": EVERY_ROLE,
    "GET /api/v1/records/{record_id}/design": EVERY_ROLE,
    "GET /api/v1/records/{record_id}/standing": EVERY_ROLE,
    "POST /inspections/{inspection_id}/new-plates": INSPECTING,
    "POST /inspections/{inspection_id}/as-ordered": INSPECTING,
    "POST /inspections/{inspection_id}/which-stands": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/new-plates": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/as-ordered": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/which-stands": INSPECTING,
    "GET /api/v1/records/{record_id}/qr.svg": EVERY_ROLE,
    "GET /api/v1/records/{record_id}/photos/{joint}/{face}/{view}": EVERY_ROLE,
    "GET /station": INSPECTING,
    "POST /station": INSPECTING,
    "POST /station/scan": INSPECTING,
    "POST /inspections": INSPECTING,
    "GET /inspections/{inspection_id}": INSPECTING,
    "GET /inspections/{inspection_id}/changes": INSPECTING,
    "GET /inspections/{inspection_id}/corrections": INSPECTING,
    "GET /inspections/{inspection_id}/photos/{joint}/{face}/{view}": INSPECTING,
    "POST /inspections/{inspection_id}/photos": INSPECTING,
    "POST /inspections/{inspection_id}/capture": INSPECTING,
    "POST /inspections/{inspection_id}/sample": INSPECTING,
    "POST /inspections/{inspection_id}/corrections": INSPECTING,
    "POST /inspections/{inspection_id}/undo": INSPECTING,
    "POST /inspections/{inspection_id}/new-members": INSPECTING,
    "POST /inspections/{inspection_id}/finish": INSPECTING,
    "POST /inspections/{inspection_id}/discard": INSPECTING,
    "GET /api/v1/station": INSPECTING,
    "GET /api/v1/inspections": INSPECTING,
    "POST /api/v1/inspections": INSPECTING,
    "GET /api/v1/inspections/{inspection_id}": INSPECTING,
    "DELETE /api/v1/inspections/{inspection_id}": INSPECTING,
    "GET /api/v1/inspections/{inspection_id}/photos/{joint}/{face}/{view}": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/photos": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/capture": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/corrections": INSPECTING,
    "DELETE /api/v1/inspections/{inspection_id}/corrections": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/readings": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/new-members": INSPECTING,
    "POST /api/v1/inspections/{inspection_id}/finish": INSPECTING,
}
SIGNING_OUT = ("POST /sign-out", "DELETE /api/v1/session")
SIGNING_IN = ("GET /", "POST /sign-in", "POST /sign-out")


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with Plant.open(tmp_path_factory.mktemp("access")) as plant:
        accounts.demo_account(plant.database, "manager")
        yield create_app(plant)


def routes_of(app):
    found = iter_route_contexts(app.routes)
    return {f"{method} {route.path_format}" for route in found for method in route.methods or () if method != "HEAD"}


def send(client, route):
    method, path = route.split()
    return client.request(method, re.sub(r"\{\w+\}", "99", path.replace("{face}", "front")), follow_redirects=False)


def is_turned_away(route, response):
    to_sign_in = response.status_code == 401 or response.headers.get("Location", "").startswith("/sign-in")
    return response.status_code == 403 or (to_sign_in and route not in SIGNING_IN)


def test_the_table_names_every_route(app):
    assert routes_of(app) == set(WHO_MAY)
    assert all(route.path.startswith("/static") for route in iter_route_contexts(app.routes) if not route.methods)


@pytest.mark.parametrize("role", [None, "inspector", "manager", "engineer"])
def test_each_route_admits_only_its_roles(app, role):
    client, wrong = client_for(app, role), []
    for route in sorted(routes_of(app)):
        response = send(client_for(app, role) if route in SIGNING_OUT else client, route)
        if response.status_code >= 500 or is_turned_away(route, response) == (role in WHO_MAY[route]):
            wrong.append((route, response.status_code))
    assert wrong == []


@pytest.mark.parametrize("role", sorted(EVERY_ROLE))
def test_a_machine_token_has_its_role_and_no_more(app, role):
    client = client_for(app, None)
    del client.headers["X-CSRF-Token"]
    client.headers["Authorization"] = f"Bearer {accounts.issue_token(app.state.plant.database, role, role)[1]}"
    for route in (route for route in sorted(routes_of(app)) if " /api/" in route):
        assert is_turned_away(route, send(client, route)) == (role not in WHO_MAY[route]), route


def test_no_cookie_changes_anything_without_its_csrf_token(app):
    clients = {role: client_for(app, role) for role in EVERY_ROLE}
    for client in clients.values():
        client.headers["X-CSRF-Token"] = client_for(app, None).headers["X-CSRF-Token"]
    for route in sorted(routes_of(app) - {"POST /api/v1/session"}):
        for role in WHO_MAY[route] - {None} if not route.startswith("GET") else ():
            response = send(clients[role], route)
            assert (response.status_code, "out of date" in response.text) == (403, True), route
