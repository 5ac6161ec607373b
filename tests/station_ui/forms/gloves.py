"""Taps as a touch screen sends them, and the way to a page with forms."""

import time

from tests.station_ui.harness import client_for
from tests.station_ui.samples import approve, photo_file

TABLET = {"width": 820, "height": 1180, "has_touch": True}


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def settle(page):
    """Until the last tap's shield is down."""
    page.wait_for_load_state()
    page.wait_for_function("() => !document.getElementById('shield')")


def double_tap(page, locator, apart_ms):
    """The second tap lands on the next page. On a busy machine it is delivered late, with the time that it had."""
    settle(page)
    screen, spot = page.context.new_cdp_session(page), centre(locator)

    def tap(at):
        screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [spot], "timestamp": at})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": [], "timestamp": at + 0.03})

    with page.expect_navigation(wait_until="domcontentloaded"):
        first = time.time()
        tap(first)
    time.sleep(max(0, first + apart_ms / 1000 - time.time()))
    tap(first + apart_ms / 1000)
    page.wait_for_timeout(300)
    page.wait_for_load_state("networkidle")
    return spot


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True)).click()


def shot_inspection(site, joint="J1", **changes):
    """The address of an open inspection of one joint, with both faces shot."""
    api = client_for(site.app, "inspector")
    started = api.post("/api/v1/inspections", json={"design_hash": approve(site.plant, joint, **changes)})
    path = f"/inspections/{started.json()['id']}"
    for face in ("front", "back"):
        photo = {"photo": photo_file(joint, face).read_bytes()}
        api.post(f"/api/v1{path}/photos", data={"joint": joint, "face": face}, files=photo).raise_for_status()
    return path, api
