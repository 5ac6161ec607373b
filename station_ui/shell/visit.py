"""One request, with who made it and the means to answer in their language and units."""

import hmac
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from markupsafe import Markup
from pydantic import Field

from inspector.accounts import Account, Author, Language
from inspector.accounts.models import LANGUAGES
from inspector.inspecting.equipment import Equipment
from inspector.plant import Plant
from inspector.reports.signers import Signers
from station_ui.shell.formats import Formats
from station_ui.shell.forms import STAMP_FIELD, Stamp
from station_ui.shell.gate import VISITOR_COOKIE, Caller
from station_ui.shell.handover import Handovers
from station_ui.shell.navigation import NavItem, current_item
from station_ui.shell.stale import Facts, require_as_seen, seen_field
from station_ui.shell.sub_path import prefixed_page
from station_ui.shell.templates import environment
from station_ui.shell.translation import Translator
from station_ui.shell.words import Words

NOTICE_COOKIE = "truss_notice"
LANGUAGE_COOKIE = "truss_language"
A_YEAR_S = 365 * 24 * 3600

RowId = Annotated[int, Field(ge=0, lt=2**31)]

_handovers = Handovers()
_one_change_at_a_time = threading.RLock()


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.plant: Plant = request.app.state.plant
        self.equipment: Equipment = request.app.state.equipment
        self.demo: bool = request.app.state.demo
        self.caller: Caller = request.state.caller
        self.stamp: Stamp | None = getattr(request.state, "stamp", None)
        self.language = self._language()
        self.t = Translator(self.language)

    @property
    def account(self) -> Account:
        if self.caller.account is None:
            raise HTTPException(401)
        return self.caller.account

    @cached_property
    def fmt(self) -> Formats:
        units = self.caller.account.units if self.caller.account else "mm"
        return Formats(self.language, units, cache(lambda: self.plant.calendar().zone))

    @cached_property
    def words(self) -> Words:
        return Words(self.t, self.fmt)

    @property
    def is_htmx(self) -> bool:
        return "HX-Request" in self.request.headers

    @property
    def is_api(self) -> bool:
        return str(self.request.scope["path"]).startswith("/api/v1/")

    @property
    def address(self) -> str:
        return self.request.client.host if self.request.client else ""

    @property
    def is_from_this_machine(self) -> bool:
        """A proxy's requests and those of a site that points its name at loopback also arrive from loopback."""
        forwarded = any(name in self.request.headers for name in ("Forwarded", "X-Forwarded-For", "X-Real-IP"))
        return not forwarded and _is_loopback(self.address) and _is_loopback(self.request.url.hostname or "")

    @property
    def navigation(self) -> list[NavItem]:
        by_role: dict[str, list[NavItem]] = self.request.app.state.navigation
        roles = self.caller.account.roles if self.caller.account else []
        return list(dict.fromkeys(item for role in roles for item in by_role[role]))

    @property
    def author(self) -> Author:
        return Author(self.account.name, self.plant.station)

    def say(self, error: Exception) -> str:
        """An error's message in the reader's language. The API takes millimetres, so its refusals stay in them."""
        words = Words(self.t, Formats(self.language)) if self.is_api else self.words
        return words.message(str(error))

    @contextmanager
    def unchanged(self, facts: Callable[[], Facts]) -> Iterator[None]:
        """Around a form's change. It is refused unless `facts()` are still those that its page gave `seen_field`."""
        with _one_change_at_a_time:
            if (seen := getattr(self.request.state, "seen", None)) is not None:
                require_as_seen(seen, facts(), self.t)
            yield

    def render(self, template: str, /, status_code: int = 200, **context: object) -> Response:
        csrf_token, prefix = self.caller.csrf_tokens[0], self.request.state.prefix
        shared = {
            "_": self.t,
            "account": self.caller.account,
            "csrf_field": self._form_fields,
            "csrf_token": csrf_token,
            "current_page": current_item(self.navigation, self.request.scope["path"]),
            "demo": self.demo,
            "fmt": self.fmt,
            "language": self.language,
            "navigation": self.navigation,
            "notice": self._notice(),
            "own_address": self._own_address(),
            "prefix": prefix,
            "request": self.request,
            "seen_field": seen_field,
            "signer": Signers(self.plant, self.t),
            "words": self.words,
        }
        html = environment().get_template(template).render({**shared, **context, **self._handed_over()})
        response = HTMLResponse(prefixed_page(html, prefix), status_code)
        if NOTICE_COOKIE in self.request.cookies:
            response.delete_cookie(NOTICE_COOKIE)
        if self.caller.account is None and not self.request.cookies.get(VISITOR_COOKIE):
            self.set_cookie(response, VISITOR_COOKIE, self.caller.visitor, A_YEAR_S)
        return response

    def redirect(self, url: str, notice: str | None = None, **once: object) -> Response:
        """`once` joins the next page's context, that one time: a new secret, or an import's notes."""
        if once:
            _handovers.leave(self.caller.token, once)
        response: Response = RedirectResponse(url, 303)
        if self.is_htmx:
            response = Response(headers={"HX-Redirect": response.headers["Location"]})
        if notice:
            text = quote(notice[:400], safe="")
            self.set_cookie(response, NOTICE_COOKIE, f"{self._signature(text)}.{text}", 60)
        return response

    def send_back(self, refusal: str) -> Response:
        """To the form's page as it is now. The browser puts back what was entered."""
        self.request.state.refused = True
        return self.redirect(self._own_address(), error=refusal)

    def set_cookie(self, response: Response, name: str, value: str, seconds: int) -> None:
        secure = self.request.scope["scheme"] == "https"
        response.set_cookie(name, value, max_age=seconds, httponly=True, samesite="lax", secure=secure)

    def _own_address(self) -> str:
        """Where this page can be opened again, which is not where its form was sent."""
        if self.stamp:
            return self.stamp.page
        return f"{quote(self.request.scope['path'])}?{self.request.url.query}".rstrip("?")

    def _form_fields(self) -> Markup:
        hidden = Markup('<input type="hidden" name="{}" value="{}">')
        stamp = Stamp(self.fmt.unit, self._own_address())
        return hidden.format("csrf_token", self.caller.csrf_tokens[0]) + hidden.format(STAMP_FIELD, str(stamp))

    def _handed_over(self) -> Mapping[str, object]:
        return _handovers.collect(self.caller.token) if self.caller.account and not self.is_htmx else {}

    def _notice(self) -> str | None:
        signature, _, text = self.request.cookies.get(NOTICE_COOKIE, "").partition(".")
        return unquote(text) if hmac.compare_digest(signature.encode(), self._signature(text).encode()) else None

    def _signature(self, text: str) -> str:
        """Cookies are shared between ports, and a notice must not be a way to put words in the station's mouth."""
        return hmac.new(self.request.app.state.notice_key, text.encode(), "sha256").hexdigest()[:24]

    def _language(self) -> Language:
        if self.caller.account:
            return self.caller.account.language
        asked = (
            self.request.query_params.get("language")
            or self.request.cookies.get(LANGUAGE_COOKIE)
            or self.request.headers.get("Accept-Language", "")
        )
        return next((language for language in LANGUAGES if asked.lower().startswith(language)), "en")


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return False
