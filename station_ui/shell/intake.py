"""Receiving a request's body: from a tablet that goes silent, onto a disk that is full, with too many fields."""

import errno
import re
from typing import Any

import anyio
from starlette.datastructures import FormData, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from design_core.messages import msg
from inspector.faults import StorageError

SILENCE_S = 30.0
MOST_AWAITED = 200
"""Each holds a socket and a temporary file, and a process may have as few as 1,024 of those."""
RETRY_AFTER_S = 5
FORM_LIMITS: Any = {"max_fields": 10_000, "max_files": 1000}
"""A field for each slot of the largest plate, twice over."""
_PARSER_LIMITS = {
    "Too many fields": msg("The form has more than 10,000 fields."),
    "Too many files": msg("The form has more than 1,000 files."),
    "(Field|Part) exceeded maximum size": msg("A field of the form is larger than 1 MB."),
}


class Intake:
    """Gives up on a body that has stopped coming, and tells a client when to try a 503 again."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._awaited: dict[anyio.CancelScope, None] = {}
        """The longest silent first."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        more_to_come = True

        async def receive_in_time() -> Message:
            nonlocal more_to_come
            if not more_to_come:
                return await receive()
            message = await self._next_part(receive)
            more_to_come = message.get("more_body", False)
            return message

        async def send_with_retry(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 503:
                MutableHeaders(scope=message).setdefault("Retry-After", str(RETRY_AFTER_S))
            await send(message)

        await self.app(scope, receive_in_time, send_with_retry)

    async def _next_part(self, receive: Receive) -> Message:
        if len(self._awaited) >= MOST_AWAITED:
            longest_silent = next(iter(self._awaited))
            del self._awaited[longest_silent]
            longest_silent.cancel()
        with anyio.move_on_after(SILENCE_S) as wait:
            self._awaited[wait] = None
            try:
                message = await receive()
            finally:
                self._awaited.pop(wait, None)
            if message["type"] != "http.disconnect":
                return message
        raise HTTPException(408, msg("The upload stopped part way. Send it again."), {"Connection": "close"})


async def read_form(request: Request) -> FormData:
    """For a route that declares no form fields. The request keeps it for later readers."""
    try:
        return await request.form(**FORM_LIMITS)
    except OSError as error:
        raise _no_room(error) from error


def explained(error: HTTPException) -> HTTPException | StorageError:
    """The framework reports whatever stops it reading a form as a 400, though the fault may be the station's."""
    if error.status_code == 400:
        if isinstance(error.__cause__, OSError):
            return _no_room(error.__cause__)
        for pattern, message in _PARSER_LIMITS.items():
            if re.match(pattern, str(error.detail)):
                return HTTPException(413, message)
    return error


def _no_room(error: OSError) -> StorageError:
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return StorageError(msg("the upload cannot be received: the disk of the temporary folder is full"))
    return StorageError(msg("the upload cannot be received: the temporary folder cannot be written"))
