"""Every page that a person can see, in each of its main states, on a station with the demo's history."""

from contextlib import ExitStack

import httpx2

from tests.station_ui.samples import blurred_photo, photo_file

NEW_TRUSS = {
    "layout": {"job": "2042", "mark": "T02", "shape": "king_post", "span": 4800, "pitch": 4, "spacing": 610},
    "loading": {"top_dead_kpa": 0.25, "bottom_dead_kpa": 0.35, "snow_kpa": 1.5},
}
HOLD_DOWN = {"type": 1, "timber_group": "JD4", "bolt": "M12"}


def pages_to_see(url, tokens):
    """By name: the role that opens it, and its path. `tokens` has a session for each role."""
    with ExitStack() as stack:
        inspector, manager, engineer = (
            stack.enter_context(_client(url, tokens[role])) for role in ("inspector", "manager", "engineer")
        )
        return _inspectors_pages(inspector, manager) | _managers_pages(manager) | _engineers_pages(engineer)


def _client(url, token):
    hooks = {"response": [httpx2.Response.raise_for_status]}
    headers = {"Authorization": f"Bearer {token}"}
    return httpx2.Client(base_url=f"{url}/api/v1", headers=headers, timeout=300, trust_env=False, event_hooks=hooks)


def _inspectors_pages(inspector, manager):
    manager.put("/settings/policy", json={"reused_photo": "note"})  # as in the demo: all share the sample photos
    design_hash = inspector.get("/station").json()["marks"][0]["design_hash"]

    def begin(*shots):
        path = f"/inspections/{inspector.post('/inspections', json={'design_hash': design_hash}).json()['id']}"
        for joint, face, photo in shots:
            inspector.post(f"{path}/photos", data={"joint": joint, "face": face}, files={"photo": photo})
        return path

    good = [(f"J{n}", face, photo_file(f"J{n}", face).read_bytes()) for face in ("front", "back") for n in range(1, 9)]
    faulty = ("J1", "front", photo_file("J1", "front", "fink-faulty").read_bytes())
    discarded = begin(faulty, ("J1", "back", photo_file("J1", "back").read_bytes()))
    inspector.delete(discarded, params={"reason": "These photos were of the truss beside it"})
    passed, failed, held = begin(*good), begin(faulty, *good[1:]), begin(good[0])
    passing = inspector.post(f"{passed}/finish").json()
    inspector.post(f"{failed}/readings", json={"dimensions": {"length": 7290}})
    reject = inspector.post(f"{failed}/finish").json()
    again = inspector.post("/inspections", json={"serial": reject["serial"]}).json()["id"]
    inspector.post(f"/inspections/{again}/photos", data={"joint": "J1", "face": "front"}, files={"photo": good[0][2]})
    doubt = {"joint": "J1", "face": "front", "gaps": [{"members": ["BC1", "TC1"], "width": 3.1, "u": 0.6}]}
    inspector.post(f"{held}/corrections", json=doubt)
    failing = begin(faulty)
    manager.post("/users", json={"name": "Inspector 2", "role": "inspector", "secret": "2468"})
    paths = {
        "station": "/station",
        "first face": begin(),
        "retake": begin(("J1", "front", blurred_photo())),
        "face fails": failing,
        "hold": held,
        "correct": f"{failing}/corrections?joint=J1&face=front",
        "by hand": f"{failing}/corrections?joint=J3&face=front",
        "tape readings": begin(*good),
        "re-inspection": f"/inspections/{again}",
        "verdict pass": passed,
        "verdict fail": failed,
        "records": "/records",
        "record": f"/records/{reject['id']}",
        "tag": f"/records/{reject['id']}/tag",
        "preferences": "/preferences",
        "error": "/records/99999",
    }
    return {name: ("inspector", path) for name, path in paths.items()} | {
        "sign-in": (None, "/sign-in"),
        "PIN": (None, "/sign-in?name=Inspector+2"),
        "unreachable": (None, "/unreachable"),
        "API manual": (None, "/docs"),
        "joint": ("engineer", f"/engineer/records/{reject['id']}?joint=J1"),
        "no fault": ("engineer", f"/engineer/records/{passing['id']}"),
        "whole truss": ("engineer", f"/engineer/records/{reject['id']}"),
    }


def _managers_pages(manager):
    manager.post("/tokens", json={"name": "Line controller", "role": "inspector"})
    scrapped = manager.get("/log?state=scrapped").json()["rows"][0]["id"]
    paths = {
        "dashboard": "/manager",
        "log": "/manager/log",
        "decided record": f"/records/{scrapped}",
        "discards": "/manager/log/discards",
        "discard": f"/manager/log/discards/{manager.get('/discards').json()['rows'][0]['id']}",
        "unfinished": "/manager/log/unfinished",
        "audit trail": "/manager/log/trail",
        "stations": "/manager/stations",
        "calendar": "/manager/settings",
        "policy": "/manager/settings/policy",
        "line": "/manager/settings/line",
        "users": "/users",
        "user": f"/users/{manager.get('/users').json()[0]['id']}",
    }
    return {name: ("manager", path) for name, path in paths.items()}


def _engineers_pages(engineer):
    approved = engineer.get("/designs?state=approved").json()["designs"][0]["hash"]
    [plate_type] = engineer.get(f"/designs/{approved}/design.json").json()["plate_types"]
    drawn = engineer.post("/designs/new", json=NEW_TRUSS | {"plate_type": plate_type}).json()["designs"][0]["hash"]
    amended = engineer.post(f"/designs/{drawn}/amendments", json={"hold_downs": {"J1": HOLD_DOWN}}).json()
    paths = {
        "queue": "/engineer",
        "designs": "/engineer/designs",
        "new design": "/engineer/designs/new",
        "plate library": "/engineer/plates",
        "plate values": f"/engineer/plates/values?name={plate_type}",
        "design": f"/engineer/designs/{approved}",
        "analysed design": f"/engineer/designs/{amended['designs'][0]['hash']}",
    }
    return {name: ("engineer", path) for name, path in paths.items()}
