"""One signed POST, by the Standard Webhooks scheme. No proxy is used and no redirect is followed."""

import base64
import contextlib
import hmac
import http.client
import ipaddress
import secrets
import socket
import ssl
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import SplitResult, urlsplit

from design_core.messages import msg, reported
from design_core.model.base import InputError

MAX_URL_LENGTH = 2000
_SECRET_PREFIX = "whsec_"


@dataclass(frozen=True)
class Failure:
    reason: str
    status: int | None = None
    """None where the receiver gave no answer."""
    retry_after_s: int = 0


def new_secret() -> str:
    return _SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signature(secret: str, message_id: str, timestamp: str, body: str) -> str:
    key = base64.b64decode(secret.removeprefix(_SECRET_PREFIX))
    return "v1," + base64.b64encode(hmac.digest(key, f"{message_id}.{timestamp}.{body}".encode(), "sha256")).decode()


def may_receive(address: str) -> bool:
    """The plant's own network may. Link-local addresses are where cloud hosts keep their secrets."""
    ip = ipaddress.ip_address(address)
    ip = getattr(ip, "ipv4_mapped", None) or ip
    return not (ip.is_link_local or ip.is_multicast or ip.is_unspecified)


def check_address(url: str) -> str:
    url = url.strip()
    if len(url) > MAX_URL_LENGTH or not all("!" <= character <= "~" for character in url):
        raise InputError(
            msg("the address may have no spaces or accents, and {limit} characters at most", limit=MAX_URL_LENGTH)
        )
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and bool((parts.hostname or "").encode("idna")) and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise InputError(msg("the address must be http:// or https://, a host, and if need be a port and a path"))
    if parts.username is not None:
        raise InputError(
            msg("the address may hold no user name or password; the receiver checks the signature instead")
        )
    allowed = True
    with contextlib.suppress(ValueError):  # a name is checked when it is looked up
        allowed = may_receive(parts.hostname or "")
    if not allowed:
        raise InputError(msg("a link-local, multicast or unspecified address cannot receive verdicts"))
    return url


def post(url: str, signing_secrets: Sequence[str], message_id: str, body: str, timeout_s: float) -> Failure | None:
    parts, timestamp = urlsplit(url), str(int(time.time()))
    headers = {
        "Host": parts.netloc,
        "Content-Type": "application/json",
        "User-Agent": "truss-inspector",
        "Connection": "close",
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": " ".join(signature(secret, message_id, timestamp, body) for secret in signing_secrets),
    }
    deadline = time.monotonic() + timeout_s
    try:
        status, retry_after = _exchange(parts, headers, body.encode(), deadline)
    except (OSError, http.client.HTTPException, UnicodeError) as error:
        if isinstance(error, TimeoutError) or time.monotonic() >= deadline:
            return Failure(msg("the receiver did not answer in time"))
        if isinstance(error, OSError):
            return Failure(msg("the receiver cannot be reached: {cause:.99}", cause=reported(error.strerror or error)))
        return Failure(msg("the receiver's answer is not HTTP"))
    if 200 <= status < 300:
        return None
    pause_s = int(retry_after[:9]) if retry_after.isdecimal() else 0
    return Failure(msg("the receiver answered {status}", status=status), status, pause_s)


def _exchange(parts: SplitResult, headers: dict[str, str], body: bytes, deadline: float) -> tuple[int, str]:
    """The answer's status and its Retry-After."""
    host, secure = parts.hostname or "", parts.scheme == "https"
    with contextlib.ExitStack() as stack:
        link = stack.enter_context(_connect(host, parts.port or (443 if secure else 80), deadline))
        # A socket's timeout starts again with every byte, so a receiver that trickles needs a watchdog.
        watchdog = threading.Timer(deadline - time.monotonic(), _hang_up, [stack.enter_context(link.dup())])
        watchdog.daemon = True
        watchdog.start()
        stack.callback(watchdog.cancel)
        if secure:
            link = stack.enter_context(ssl.create_default_context().wrap_socket(link, server_hostname=host))
        connection = http.client.HTTPConnection(host, parts.port or 80)
        connection.sock = link
        connection.request("POST", (parts.path or "/") + (f"?{parts.query}" if parts.query else ""), body, headers)
        answer = stack.enter_context(connection.getresponse())
        return answer.status, answer.getheader("Retry-After", "").strip()


def _connect(host: str, port: int, deadline: float) -> socket.socket:
    """To the very address that was checked, so that a second look-up cannot give another."""
    problem = OSError(msg("its name leads to a link-local, multicast or unspecified address"))
    found = [str(info[4][0]) for info in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]
    addresses = list(filter(may_receive, found))
    for tried, address in enumerate(addresses):
        share_s = max(0.01, (deadline - time.monotonic()) / (len(addresses) - tried))
        try:
            link = socket.create_connection((address, port), share_s)
        except OSError as error:
            problem = error
        else:
            link.settimeout(max(0.01, deadline - time.monotonic()))
            return link
    raise problem


def _hang_up(link: socket.socket) -> None:
    with contextlib.suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)
