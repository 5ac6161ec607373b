"""Requests generated from the OpenAPI schema, valid and not, never meet a server error."""

import socket

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error

from inspector import accounts
from inspector.inspecting.photos import Shot, add_photo
from inspector.inspecting.starting import start_draft
from inspector.plant import Plant
from tests.sample_lines import new_inspection
from tests.station_ui.harness import client_for, serve
from tests.station_ui.samples import approve, photo_file
from tests.station_ui.test_access import WHO_MAY

OPERATIONS = sorted(route for route in WHO_MAY if " /api/v1/" in route)


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    """It holds a record, a design and an open inspection, so that requests get past "not found"."""
    with Plant.open(tmp_path_factory.mktemp("schema")) as plant, socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        design_hash = approve(plant, "J1")
        accounts.demo_account(plant.database, "manager")
        record = plant.log_inspection(new_inspection("S-1", "fink-faulty"))
        draft = start_draft(plant, design_hash, "Inspector 1")
        add_photo(plant, draft.id, "J1", "front", Shot(photo_file("J1", "front").read_bytes()))
        real = {"record_id": record.id, "inspection_id": draft.id, "design_hash": design_hash, "joint": "J1", "view": 0}
        real["url"] = f"http://127.0.0.1:{deaf.getsockname()[1]}/"
        real["digest"] = design_hash
        with serve(plant, demo=False) as site, requests.Session() as session:
            session.trust_env = False
            yield site, schemathesis.openapi.from_dict(site.app.openapi()), real, session


def try_operation(station, route, examples):
    site, schema, real, session = station
    method, path = route.split()
    role = next(role for role in ("manager", "engineer", "inspector") if role in WHO_MAY[route])
    token = accounts.issue_token(site.plant.database, f"{role} machine", role)[1]
    operation, statuses = schema[path][method], set()
    closes = route.endswith("/finish") or route == "DELETE /api/v1/inspections/{inspection_id}"

    @settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode]), st.booleans())
    def check(case, generated_ids):
        if not generated_ids and not closes and isinstance(case.path_parameters, dict):
            case.path_parameters = {name: real.get(name, value) for name, value in case.path_parameters.items()}
        if "/webhook" in path and isinstance(case.body, dict) and "url" in case.body:
            case.body["url"] = real["url"]  # the station would really call a generated address
        response = case.call(site.url, session, timeout=300, headers={"Authorization": f"Bearer {token}"})
        case.validate_response(response, checks=[not_a_server_error])
        statuses.add(response.status_code)

    check()
    assert statuses - {401, 403}, "no request got past the role check"


def test_the_schema_is_open_and_names_every_api_route(station):
    paths = client_for(station[0].app, None).get("/openapi.json").json()["paths"]
    assert sorted(f"{method.upper()} {path}" for path in paths for method in paths[path]) == OPERATIONS


@pytest.mark.long
@pytest.mark.parametrize("route", OPERATIONS)
def test_no_server_error(station, route):
    try_operation(station, route, 15)
