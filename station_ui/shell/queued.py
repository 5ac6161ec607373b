"""The server's side of working with no network: what a device may keep, and what it sends later."""

from fastapi import Request, Response

from design_core.messages import msg
from inspector.faults import ConflictError
from inspector.inspecting.drafts import Draft, find_draft
from inspector.plant import Plant

QUEUED_FOR = "X-Queued-For"
"""On a request from a device's outbox: the `queue_key` of the inspection for which it was taken."""


def kept_on_device(page: Response) -> Response:
    """Lets the service worker show it again with no network. It is never for a page with a verdict."""
    page.headers["X-Open-Inspection"] = "true"
    return page


def queue_key(draft: Draft) -> str:
    return draft.key[:16]


def require_same_inspection(plant: Plant, request: Request) -> None:
    """After a backup is restored, an inspection's number may be another truss's."""
    number = str(request.path_params.get("inspection_id", ""))
    if not (number.isdecimal() and len(number) < 10):
        return
    if queue_key(find_draft(plant, int(number))) != request.headers[QUEUED_FOR]:
        raise ConflictError(msg("This was taken for an inspection that the station no longer has."))
