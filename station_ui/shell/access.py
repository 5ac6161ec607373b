"""Role checks. A route states who may use it by the annotation of its `visit` parameter."""

import json
import secrets
from collections.abc import Awaitable, Callable
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPBearer
from starlette.concurrency import run_in_threadpool

from inspector.accounts import ROLES, Role
from station_ui.shell.forms import Stamp
from station_ui.shell.intake import read_form
from station_ui.shell.queued import QUEUED_FOR, require_same_inspection
from station_ui.shell.stale import SEEN_FIELD, StaleError
from station_ui.shell.translation import N_
from station_ui.shell.visit import Visit

FORM_TYPES = ("multipart/form-data", "application/x-www-form-urlencoded")

# The gate has already read the header; this declares it in the OpenAPI schema.
_bearer = HTTPBearer(auto_error=False, description="An API token, or the token of a session")


def _allow(*roles: Role) -> Callable[[Request], Awaitable[Visit]]:
    async def admit(request: Request, _: Annotated[object, Depends(_bearer)] = None) -> Visit:
        visit = Visit(request)
        if visit.caller.fault:
            raise visit.caller.fault
        if not set(visit.account.roles) & set(roles):
            raise HTTPException(403, N_("Your role does not allow this."))
        await _refuse_unstorable_text(request)
        if visit.caller.by_cookie:
            await _require_csrf_token(request, visit.caller.csrf_tokens[:1])
        if QUEUED_FOR in request.headers:
            await run_in_threadpool(require_same_inspection, visit.plant, request)
        if (stamp := await _take_form(request)) and stamp.units != visit.account.units:
            raise StaleError(visit.t("Nothing was saved, because your units changed after the page was opened."))
        return visit

    return admit


async def _admit_anyone(request: Request) -> Visit:
    visit = Visit(request)
    await _refuse_unstorable_text(request)
    if not visit.is_api:
        await _require_csrf_token(request, visit.caller.csrf_tokens)
        await _take_form(request)
    return visit


async def _take_form(request: Request) -> Stamp | None:
    """Every page's form passes here, since every route asks for a visit."""
    if request.method != "POST" or _content_type(request) not in FORM_TYPES:
        return None
    form = await request.form()
    request.state.seen = str(form[SEEN_FIELD]) if SEEN_FIELD in form else None
    request.state.stamp = stamp = Stamp.on(form)
    if stamp:
        await request.state.sendings.take_once(request, form)
    return stamp


async def _require_csrf_token(request: Request, accepted: list[str]) -> None:
    if request.method in ("GET", "HEAD"):
        return
    sent = request.headers.get("X-CSRF-Token")
    if sent is None and _content_type(request) in FORM_TYPES:
        sent = str((await request.form()).get("csrf_token", ""))
    if not any(secrets.compare_digest((sent or "").encode(), token.encode()) for token in accepted):
        raise HTTPException(403, N_("This page is out of date. Reload it and try again."))


async def _refuse_unstorable_text(request: Request) -> None:
    """PostgreSQL stores no NUL, and half a surrogate pair has no UTF-8."""
    texts: list[object] = [request.scope["path"], request.query_params.multi_items()]
    if _content_type(request) in FORM_TYPES:
        texts += [getattr(value, "filename", value) for _, value in (await read_form(request)).multi_items()]
    elif _content_type(request).endswith("json") and (body := await request.body()):
        try:
            texts.append(json.loads(body))
        except (ValueError, RecursionError):
            raise HTTPException(422, N_("The request is not valid JSON.")) from None
    while texts:
        item = texts.pop()
        if isinstance(item, dict | list | tuple):
            texts += item.items() if isinstance(item, dict) else item
        elif isinstance(item, str) and ("\x00" in item or item.encode(errors="replace").decode() != item):
            raise HTTPException(422, N_("The request holds a character that cannot be stored."))


def _content_type(request: Request) -> str:
    return request.headers.get("Content-Type", "").partition(";")[0].strip().lower()


Public = Annotated[Visit, Depends(_admit_anyone)]
AnyRole = Annotated[Visit, Depends(_allow(*ROLES))]
Inspecting = Annotated[Visit, Depends(_allow("inspector", "manager"))]
Manager = Annotated[Visit, Depends(_allow("manager"))]
Engineer = Annotated[Visit, Depends(_allow("engineer"))]
ManagerOrEngineer = Annotated[Visit, Depends(_allow("manager", "engineer"))]
