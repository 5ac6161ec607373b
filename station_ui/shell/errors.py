"""Every refusal and fault, as a page, as a line for a toast, or as JSON."""

import logging
from collections.abc import Mapping
from urllib.parse import urlencode, urlsplit

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from design_core.model import InputError
from design_core.model.problems import what_is_wrong
from inspector.accounts import SignInError, ThrottledError, UnknownAccountError
from inspector.cameras.faults import CameraFault
from inspector.faults import ConflictError, UnknownRecordError
from inspector.inspecting.drafts import UnknownDraftError
from inspector.inspecting.equipment import BusyError
from inspector.storage import StorageError
from station_ui.shell.forms import SentBefore
from station_ui.shell.headers import SAFETY_HEADERS
from station_ui.shell.intake import explained
from station_ui.shell.queued import QUEUED_FOR
from station_ui.shell.stale import StaleError
from station_ui.shell.translation import N_
from station_ui.shell.visit import Visit

log = logging.getLogger(__name__)

STATUS_OF: dict[type[Exception], int] = {
    SignInError: 401,
    UnknownAccountError: 404,
    UnknownDraftError: 404,
    UnknownRecordError: 404,
    ConflictError: 409,
    ThrottledError: 429,
    BusyError: 503,
    StorageError: 503,
    CameraFault: 503,
    InputError: 422,
}
TITLES = {
    403: N_("Not allowed"),
    404: N_("Not found"),
    500: N_("Program fault"),
    503: N_("Station fault"),
}


FIELDS = (
    N_("badge"),
    N_("cause"),
    N_("decision"),
    N_("file"),
    N_("job"),
    N_("language"),
    N_("mark"),
    N_("name"),
    N_("operator"),
    N_("password"),
    N_("reason"),
    N_("record_id"),
    N_("draft_id"),
    N_("repair"),
    N_("role"),
    N_("search"),
    N_("secret"),
    N_("serial"),
    N_("shift"),
    N_("since"),
    N_("size"),
    N_("state"),
    N_("station"),
    N_("units"),
    N_("until"),
    N_("url"),
)
"""Those of a form or an address that have a name in other languages."""


class Problem(BaseModel):
    detail: str


class NotFound(HTTPException):
    def __init__(self, detail: str = N_("There is nothing at this address.")) -> None:
        super().__init__(404, detail)


def status_of(error: Exception) -> int:
    return next(status for kind, status in STATUS_OF.items() if isinstance(error, kind))


def add_error_handlers(app: FastAPI) -> None:
    for kind in STATUS_OF:
        app.add_exception_handler(kind, _refused)
    app.exception_handler(SentBefore)(_as_before)
    app.exception_handler(StaleError)(_stale)
    app.exception_handler(HTTPException)(_http_error)
    app.exception_handler(RequestValidationError)(_invalid_request)
    app.add_exception_handler(Exception, _program_fault)


def _refused(request: Request, error: Exception) -> Response:
    visit, status = Visit(request), status_of(error)
    message = visit.say(error)
    if status == 503:
        log.error("station fault", extra={"cause": str(error)})
        cause = visit.words.camera_fault(error) if isinstance(error, CameraFault) else message
        message = visit.t("Station fault, not a fault of the truss: {cause}", cause=cause)
    headers = {"Retry-After": str(error.seconds)} if isinstance(error, ThrottledError) else {}
    return _answer(visit, status, message, headers)


def _as_before(_: Request, earlier: SentBefore) -> Response:
    response = Response(status_code=earlier.status)
    response.raw_headers = list(earlier.headers)
    return response


def _stale(request: Request, error: StaleError) -> Response:
    visit = Visit(request)
    has_page = visit.stamp and QUEUED_FOR not in request.headers
    return visit.send_back(str(error)) if has_page else _answer(visit, 409, str(error))


def _http_error(request: Request, raised: HTTPException) -> Response:
    visit, error = Visit(request), explained(raised)
    if isinstance(error, StorageError):
        return _refused(request, error)
    if error.status_code == 401:
        if visit.is_api:
            return _answer(visit, 401, visit.t("Sign in, or send an API token."), {"WWW-Authenticate": "Bearer"})
        return visit.redirect(f"/sign-in?{urlencode({'next': _page_of(request)})}")
    detail = NotFound().detail if error.detail == "Not Found" else error.detail
    return _answer(visit, error.status_code, visit.words.message(str(detail)), error.headers or {})


def _page_of(request: Request) -> str:
    """Where to come back to after signing in: a form's address cannot be opened, but the page it was on can."""
    if request.method == "GET" and "HX-Request" not in request.headers:
        return f"{request.url.path}?{request.url.query}".rstrip("?")
    try:
        page = urlsplit(request.headers.get("Referer", "/"))
    except ValueError:
        return "/"
    return f"{page.path.removeprefix(request.state.prefix)}?{page.query}".rstrip("?")


def _invalid_request(request: Request, error: RequestValidationError) -> Response:
    """Names the field, and never echoes its value, which may be a password."""
    visit, first = Visit(request), error.errors()[0]
    field = ".".join(str(part) for part in first["loc"][1:] or first["loc"])[:100]
    if visit.language == "en" or visit.is_api:
        return _answer(visit, 422, ": ".join([field, first["msg"]]))
    named = visit.t(field) if field in FIELDS else field
    return _answer(visit, 422, visit.t("Field “{field}”: {problem}", field=named, problem=what_is_wrong(first)))


def _program_fault(request: Request, error: Exception) -> Response:
    """The server logs the traceback once this has answered."""
    if not hasattr(request.state, "caller"):
        return PlainTextResponse("Program fault", 500)
    visit = Visit(request)
    message = visit.t("The program met a fault. What was saved is safe; the details are in the station's log.")
    return _answer(visit, 500, message, SAFETY_HEADERS)


def _answer(visit: Visit, status: int, message: str, headers: Mapping[str, str] | None = None) -> Response:
    response: Response
    message = message.encode(errors="replace").decode()
    if visit.is_api:
        response = JSONResponse(Problem(detail=message).model_dump(), status)
    elif visit.is_htmx:
        response = PlainTextResponse(message, status)
    elif visit.stamp and visit.caller.account and status in (409, 422):
        response = visit.send_back(message)
    else:
        title = visit.t(TITLES.get(status, N_("That did not work")))
        response = visit.render("error.html", status, title=title, message=message)
    response.headers.update(headers or {})
    return response
