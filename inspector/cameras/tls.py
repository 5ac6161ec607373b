"""An encrypted camera reached through a relay on this computer, so that its certificate is checked here.

The decoder's own TLS differs from one system to the next, cannot pin a certificate, and does not say why it failed.
"""

import hashlib
import select
import socket
import ssl
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

from design_core.messages import msg
from inspector.cameras.faults import LinkError

_PLAIN = {"https": ("http", 443), "rtsps": ("rtsp", 322)}
_POLL_S = 0.2
_CHUNK = 1 << 16


@contextmanager
def plain_url(url: str, pinned: str | None, timeout_s: float) -> Iterator[tuple[str, dict[str, str]]]:
    """The address for the decoder, and its options. An address without TLS is its own."""
    if url.partition(":")[0].lower() not in _PLAIN:
        yield url, {}
        return
    try:
        parts = urlsplit(url)
        scheme, usual_port = _PLAIN[parts.scheme]
        address = (parts.hostname or "", parts.port or usual_port)
    except ValueError:
        raise LinkError("offline") from None
    _connect(address, pinned, timeout_s).close()
    login, at, host = parts.netloc.rpartition("@")
    closing = threading.Event()
    listener = socket.create_server(("127.0.0.1", 0))
    relayed = parts._replace(scheme=scheme, netloc=f"{login}{at}127.0.0.1:{listener.getsockname()[1]}")
    work = (listener, lambda: _connect(address, pinned, timeout_s), closing)
    threading.Thread(target=_accept, args=work, name="camera relay", daemon=True).start()
    try:
        yield relayed.geturl(), {"headers": f"Host: {host}\r\n"} if scheme == "http" else {"rtsp_transport": "tcp"}
    finally:
        closing.set()


def _connect(address: tuple[str, int], pinned: str | None, timeout_s: float) -> ssl.SSLSocket:
    """To a camera with the pinned certificate or, with no pin, one that this computer trusts."""
    try:
        if pinned is None:
            with suppress(ssl.SSLCertVerificationError):
                return _handshake(ssl.create_default_context(), address, timeout_s)
        unchecked = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        unchecked.check_hostname, unchecked.verify_mode = False, ssl.CERT_NONE
        link = _handshake(unchecked, address, timeout_s)
    except (OSError, UnicodeError):
        raise LinkError("offline") from None
    shown = hashlib.sha256(link.getpeercert(binary_form=True) or b"").hexdigest()
    if shown != (pinned or "").replace(":", "").lower():
        link.close()
        raise LinkError("certificate", msg("SHA-256 {shown}", shown=shown))
    return link


def _handshake(context: ssl.SSLContext, address: tuple[str, int], timeout_s: float) -> ssl.SSLSocket:
    with socket.create_connection(address, timeout_s) as plain:
        return context.wrap_socket(plain, server_hostname=address[0])


def _accept(listener: socket.socket, connect: Callable[[], ssl.SSLSocket], closing: threading.Event) -> None:
    with listener:
        while not closing.is_set():
            if select.select([listener], [], [], _POLL_S)[0]:
                work = (listener.accept()[0], connect, closing)
                threading.Thread(target=_relay, args=work, name="camera relay", daemon=True).start()


def _relay(decoder: socket.socket, connect: Callable[[], ssl.SSLSocket], closing: threading.Event) -> None:
    with decoder, suppress(OSError, LinkError), connect() as camera:
        camera.settimeout(_POLL_S)  # TLS may send a record with no data in it
        while not closing.is_set():
            for ready in [camera] if camera.pending() else select.select([decoder, camera], [], [], _POLL_S)[0]:
                try:
                    data = ready.recv(_CHUNK)
                except TimeoutError:
                    continue
                if not data:
                    return
                (decoder if ready is camera else camera).sendall(data)
