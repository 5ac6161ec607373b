"""What an inspection's page shows of its passes."""

from fastapi import APIRouter, Response

from inspector.inspecting.drafts import find_draft
from station_ui.shell import Inspecting, RowId
from station_ui.walk.api import reason

pages = APIRouter()


@pages.get("/inspections/{inspection_id}/passes")
def passes_so_far(visit: Inspecting, inspection_id: RowId) -> Response:
    draft = find_draft(visit.plant, inspection_id)
    states = visit.equipment.passes.states(inspection_id)
    return visit.render(
        "walk/so_far.html",
        design=visit.plant.revision(draft.design_hash).design,
        states=states,
        reasons={face: reason(visit, state) for face, state in states.items()},
        version=draft.version,
    )
