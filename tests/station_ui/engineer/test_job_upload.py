"""What an engineer may say of a job's files, and how far their upload has come."""

import threading

import pytest

from inspector.engineering import design_work
from inspector.engineering.shelf import live_revisions
from tests.inspector.designs.design_files import component, floor_spliced_tre, loaded_tre, uds


def designs_of(plant):
    return {each.source: plant.revision(each.hash).design for each in live_revisions(plant)}


@pytest.mark.parametrize("path", ["/engineer/designs", "/api/v1/designs"])
@pytest.mark.parametrize(("ticked", "on_edges"), [({}, []), ({"splices_on_edges": "true"}, ["J7"])])
def test_floor_splices_go_to_the_edges_when_ticked(plant, engineer, path, ticked, on_edges):
    engineer.post(path, files={"file": ("F1.tre", floor_spliced_tre())}, data=ticked).raise_for_status()
    assert [plate.id for plate in designs_of(plant)["F1.tre"].edge_plates] == on_edges


def test_a_jobs_forces_are_kept_only_where_its_reactions_agree(plant, engineer):
    files = [("file", ("A.tre", loaded_tre())), ("file", ("B.tre", loaded_tre(reactions=[(480, 480), (690, 590)])))]
    page = engineer.post("/engineer/designs", files=files, data={"analyse": "true"})
    forces = {name: design.forces_from for name, design in designs_of(plant).items()}
    assert forces == {"A.tre": "analysis", "B.tre": "drawing"}
    assert page.text.count("no forces were kept: the reactions differ") == 1


def test_progress_is_told_truss_by_truss_and_then_forgotten(engineer, monkeypatch):
    shares, readiness = [], design_work.readiness

    def ask():
        return engineer.get("/engineer/designs/progress").json()["share"]

    monkeypatch.setattr(design_work, "readiness", lambda *of: shares.append(ask()) or readiness(*of))
    archive = uds(*(component(mark, "parallel", span=4000, depth=400) for mark in ("F1", "F2")))
    engineer.post("/engineer/designs", files=[("file", ("job.uds", archive)), ("file", ("A.tre", loaded_tre()))])
    assert [*shares, ask()] == [None, 0.25, 0.5, None]


def test_the_bar_moves_while_the_page_waits_for_its_answer(open_page, monkeypatch):
    seen, read = threading.Event(), []

    def second_waits(*_):
        if read:
            seen.wait(60)
        read.append(1)

    monkeypatch.setattr(design_work, "readiness", second_waits)
    page = open_page("engineer")
    page.goto("/engineer/designs")
    files = [{"name": name, "mimeType": "text/plain", "buffer": loaded_tre()} for name in ("A.tre", "B.tre")]
    page.set_input_files("[name=file]", files)
    # A page that waits for its successor cannot be asked, so it tells.
    page.locator("#bring-in progress").evaluate(
        "bar => new MutationObserver(() => console.log('bar', bar.hidden, bar.value)).observe(bar, {attributes: true})"
    )
    with page.expect_console_message(lambda line: line.text == "bar false 0.5"):
        page.click("#bring-in button.primary", no_wait_after=True)
    seen.set()
    page.get_by_text("Trusses brought in: 2").wait_for()
