"""Keeps a client that asks for pages without a pause from crowding out the photos.

Pages and measuring share Python's one lock, and the system cannot rank threads that wait for it.
"""

import time
from collections.abc import Callable

import anyio
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

PAGE_SHARE = 0.15
"""Of the time, that one sign-in's pages may take while the measuring threads are full."""
BURST_S = 0.5
"""Of work on pages, that it may have at once. A person who reads them stays within both."""
LATEST_S, LATEST_FOR_MANAGER_S = 3.0, 0.25
"""No answer is held beyond this from its request."""


class Pacing:
    def __init__(self, app: ASGIApp, is_full: Callable[[], bool]) -> None:
        self.app, self._is_full = app, is_full
        self._paid_at: dict[str, float] = {}
        """When each sign-in's pages so far will have come down to their share."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET" or not self._is_full():
            return await self.app(scope, receive, send)
        asked = time.monotonic()

        async def send_in_turn(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_page(message):
                await anyio.sleep(self.wait(scope["state"]["caller"].token, scope["path"], asked, time.monotonic()))
            await send(message)

        await self.app(scope, receive, send_in_turn)

    def wait(self, token: str, path: str, asked: float, ready: float) -> float:
        """How long to hold a page that is ready. What the limit cuts off is forgiven."""
        self._paid_at = {known: at for known, at in self._paid_at.items() if at > asked}
        credit = BURST_S / PAGE_SHARE
        due = self._paid_at.get(token, asked) + (ready - asked) / PAGE_SHARE - credit
        due = min(due, max(ready, asked + (LATEST_FOR_MANAGER_S if path.startswith("/manager") else LATEST_S)))
        self._paid_at[token] = due + credit
        return max(due - ready, 0) if self._is_full() else 0


def _is_page(start: Message) -> bool:
    return Headers(raw=start["headers"]).get("Content-Type", "").startswith("text/html")
