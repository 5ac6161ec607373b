"""Every page, in Chromium, at the widths of a phone, a tablet and a desktop."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from inspector import accounts
from inspector.demo.weeks import simulate_history
from inspector.plant import Plant
from tests.station_ui.forms.walk import ONLY_ADD, TYPED, forms_on, pages_with_rarer_forms
from tests.station_ui.harness import client_for, serve, session_token
from tests.station_ui.samples import measure_from_truth
from tests.station_ui.tour import pages_to_see

NO_PAGE = re.compile(r"/$|/(api/|health|openapi|setup)|.*/(photos/|changes$|passes$|at-risk$|progress$|standing$)")
TOO_WIDE = """async () => {
    await document.fonts.ready;
    if (![...document.fonts].some((font) => font.status === "loaded")) return ["the shipped font did not load"];
    document.querySelectorAll("details").forEach((details) => (details.open = true));
    return [document.documentElement, ...document.querySelectorAll(".table-wrap, .card")]
        .filter((box) => box.scrollWidth > box.clientWidth + 1)
        .map((box) => `${box.tagName} ${box.className}, by ${box.scrollWidth - box.clientWidth}: ${box.innerText}`)
        .map((fault) => fault.slice(0, 80));
}"""
SMALL_TARGETS = """() => {
    document.querySelectorAll("details").forEach((details) => (details.open = true));
    const controls = `button, .button, summary, select, textarea, label.check, nav a, header a,
        input:not([type=checkbox], [type=radio])`;
    return [...document.querySelectorAll(controls)]
        .filter((control) => control.checkVisibility() && !control.matches(".unseen"))
        .map((control) => [control, control.getBoundingClientRect()])
        .filter(([, box]) => Math.min(box.width, box.height) < 47.5)
        .map(([control, box]) => `${box.width} x ${box.height}: ${control.outerHTML.slice(0, 70)}`);
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Plant.open(tmp_path_factory.mktemp("tour")) as plant, pytest.MonkeyPatch.context() as patch:
        patch.setattr("inspector.inspecting.photos.measure_photos", measure_from_truth)
        simulate_history(plant)
        with serve(plant) as running:
            running.pages = pages_to_see(running.url, {role: session_token(plant, role) for role in accounts.ROLES})
            running.pages |= pages_with_rarer_forms(running)
            yield running


def faults_on(page, name, url):
    errors = []

    def note(line):
        if line.type == "error" and not (name == "error" and "404" in line.text):
            errors.append(line.text)

    page.on("console", note)
    status = page.goto(url).status
    page.wait_for_function("() => !document.querySelector('[hx-trigger=load]')")
    too_wide = page.evaluate(TOO_WIDE) + page.evaluate(SMALL_TARGETS)
    page.remove_listener("console", note)
    return [(name, fault) for fault in [*errors, *too_wide, *{status} - {404 if name == "error" else 200}]]


def test_the_tour_leaves_out_no_page(site):
    seen = [path.partition("?")[0] for _, path in site.pages.values()]
    routes = [route.path for route in iter_route_contexts(site.app.routes) if "GET" in (route.methods or ())]
    pages = [re.sub(r"\{\w+\}", r"\\w+", route) for route in routes if not NO_PAGE.match(route)]
    assert len(pages) > 20
    assert [page for page in pages if not any(re.fullmatch(page, path) for path in seen)] == []


@pytest.mark.parametrize(
    "width", [390, *(pytest.param(width, marks=pytest.mark.long) for width in (820, 1024, 1280, 1440))]
)
@pytest.mark.parametrize(("language", "units"), [("fr", "in"), pytest.param("en", "mm", marks=pytest.mark.long)])
def test_no_page_scrolls_sideways_has_a_small_control_or_logs_an_error(
    site, open_page, tmp_path, language, units, width
):
    for role in accounts.ROLES:
        account = accounts.demo_account(site.plant.database, role)
        accounts.change_account(site.plant.database, account.id, accounts.AccountChange(language=language, units=units))
    tabs = {role: open_page(role, width, locale=language) for role in (None, *accounts.ROLES)}
    faults = [fault for name, (role, path) in site.pages.items() for fault in faults_on(tabs[role], name, path)]
    with Plant.open(tmp_path / "new") as plant, serve(plant, demo=False) as first_start:
        faults += faults_on(tabs[None], "setup", f"{first_start.url}/setup")
    assert faults == []


def test_every_form_is_stamped_and_refuses_a_stale_page_unless_it_only_adds(site):
    routes = [route for route in iter_route_contexts(site.app.routes) if "POST" in (route.methods or ())]
    routes = [route for route in routes if not route.path.startswith("/api/")]
    clients = {role: client_for(site.app, role) for role in (None, *accounts.ROLES)}
    for role in accounts.ROLES:
        clients[role].patch("/api/v1/session", json={"language": "en", "units": "mm"})
    tried, faults = set(), []
    for name, (role, path) in site.pages.items():
        for form in forms_on(clients[role].get(path).text):
            route = next(route.path for route in routes if route.path_regex.match(form.action))
            if "form_stamp" not in form.fields:
                faults.append((name, route, "has no stamp"))
            if route in ONLY_ADD:
                continue
            if "seen" not in form.fields:
                faults.append((name, route, "does not name the state that it saw"))
                continue
            if route in tried:
                continue
            tried.add(route)
            head, stale = site.plant.head(), form.fields | TYPED.get(route, {}) | {"seen": '{"Something": "else"}'}
            answer = clients[role].post(form.action, data=stale)
            if site.plant.head() != head or not re.search("page was opened|out of date", answer.text):
                faults.append((name, route, "takes a stale page", re.findall(r'role="alert">.*', answer.text)[:1]))
    unlisted = ({route.path for route in routes} - tried) ^ set(ONLY_ADD)
    assert (faults, unlisted) == ([], set())
