"""Who waits while the measuring threads are full. The clock is the test's own."""

import os
import threading
from contextlib import ExitStack

import pytest

from inspector.inspecting.equipment import MOST_THREADS
from station_ui.shell import pacing
from station_ui.shell.pacing import Pacing


def answers(path="/records", work=0.1, pause=0.0, full=True):
    """The seconds from request to answer, of 40 pages in a row."""
    paced, now, taken = Pacing(None, lambda: full), 0.0, []
    for _ in range(40):
        taken.append(work + paced.wait("one", path, now, now + work))
        now += taken[-1] + pause
    assert paced.wait("another", path, now, now + work) == 0
    return taken


def test_a_client_that_never_pauses_gets_its_share_of_the_time():
    taken = answers()
    assert taken[:5] == pytest.approx([0.1] * 5) and taken[-30:] == pytest.approx([0.1 / 0.15] * 30)


@pytest.mark.parametrize("case", [{"pause": 0.6}, {"full": False}])
def test_a_person_never_waits_and_nor_does_anyone_at_an_idle_station(case):
    assert answers(**case) == pytest.approx([0.1] * 40)


@pytest.mark.parametrize(("work", "slowest"), [(0.1, 0.25), (0.4, 0.4)])
def test_a_managers_page_is_never_made_slow(work, slowest):
    assert max(answers("/manager/log", work)) == pytest.approx(slowest)


def test_only_pages_are_paced_and_only_while_every_thread_measures(app, inspector, monkeypatch):
    paced, done = [], threading.Event()
    monkeypatch.setattr(pacing.Pacing, "wait", lambda self, token, path, *times: paced.append(path) or 0)
    inspector.get("/station")
    with ExitStack() as stack:
        stack.callback(done.set)
        for _ in range(min(os.cpu_count(), MOST_THREADS)):
            app.state.equipment.measure(done.wait)
        assert [inspector.get(path).status_code for path in ("/records", "/api/v1/records", "/health")] == [200] * 3
    assert paced == ["/records"]
