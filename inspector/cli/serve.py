"""`serve`: the station's pages and HTTP API."""

import errno
import ipaddress
import logging
import re
import signal
import socket
import ssl
import sys
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated

import typer

from design_core.model import InputError
from inspector.cli.terminal import out, warn
from inspector.plant import Plant
from inspector.upkeep.health import disk_warning
from inspector.upkeep.json_logs import start_logging

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8000
_APP_FACTORY = "station_ui.app:create_app"
_THREAD_TURN_S = 0.0002
_FINISH_REQUESTS_S = 15
logger = logging.getLogger(__name__)


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on; 0.0.0.0 lets tablets in.")] = LOOPBACK,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = DEFAULT_PORT,
    tls_cert: Annotated[Path | None, typer.Option(metavar="FILE", help="A PEM certificate, for HTTPS.")] = None,
    tls_key: Annotated[Path | None, typer.Option(metavar="FILE", help="Its private key, if in another file.")] = None,
    log_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the program's log here, not to standard error.")
    ] = None,
    root_path: Annotated[
        str, typer.Option(metavar="PATH", help="Such as /truss, behind a proxy that takes it off each request.")
    ] = "",
) -> None:
    """Serve the station's pages and HTTP API, until Ctrl+C. The API's schema is at /openapi.json."""
    _check_certificate(tls_cert, tls_key)
    if not re.fullmatch(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*){0,8}/?", root_path):
        raise InputError("--root-path should look like /truss")
    with listen(host, port) as listener:
        start_logging("info", log_file)
        with Plant.from_environment() as plant:
            if low := disk_warning(plant.folder):
                logger.warning(low)
            if not tls_cert and not ipaddress.ip_address(listener.getsockname()[0]).is_loopback:
                warn("without --tls-cert, PINs and passwords cross the network unencrypted")
            run_station(plant, listener, tls_cert=tls_cert, tls_key=tls_key, root_path=root_path.rstrip("/"))


def listen(host: str, port: int) -> socket.socket:
    """Bound here rather than by the server, so that a port in use is one clear line."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)[0]
        listener = socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        in_use = getattr(error, "errno", None) == errno.EADDRINUSE
        cause = "the port is in use; choose another with --port" if in_use else getattr(error, "strerror", error)
        raise InputError(f"cannot listen on {host}:{port}: {cause}") from None
    # Connections inherit this. Without it a small answer waits 40 ms for the client to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run_station(
    plant: Plant,
    listener: socket.socket,
    *,
    demo: bool = False,
    tls_cert: Path | None = None,
    tls_key: Path | None = None,
    root_path: str = "",
) -> None:
    """Returns when the station is stopped by Ctrl+C or by a service manager."""
    import uvicorn

    from inspector.cli.connections import ImpatientProtocol, allow_more_open_files

    allow_more_open_files()
    config = uvicorn.Config(
        resolve_name(_APP_FACTORY)(plant, demo=demo),
        ssl_certfile=tls_cert,
        ssl_keyfile=tls_key,
        http=ImpatientProtocol,
        root_path=root_path,
        log_config=None,
        server_header=False,
        timeout_graceful_shutdown=_FINISH_REQUESTS_S,
    )
    # Measuring lets go of Python's lock at each array operation, and a busy page then keeps it for this long.
    sys.setswitchinterval(_THREAD_TURN_S)
    server = uvicorn.Server(config)
    # Uvicorn raises the signal again once it has shut down, which would skip closing the log.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        out.print(f"The station is at {_address(listener, bool(tls_cert))} (Ctrl+C stops it)")
        sys.stdout.flush()
        server.run([listener])


def _address(listener: socket.socket, secure: bool) -> str:
    host, port = listener.getsockname()[:2]
    host = "localhost" if ipaddress.ip_address(host).is_unspecified else f"[{host}]" if ":" in host else host
    return f"{'https' if secure else 'http'}://{host}:{port}"


def _check_certificate(certificate: Path | None, key: Path | None) -> None:
    if certificate is None:
        if key:
            raise InputError("--tls-key needs --tls-cert")
        return
    for path in filter(None, (certificate, key)):
        if not path.is_file():
            raise InputError(f"{path}: no such file")
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password=lambda: "")
    except ssl.SSLError:
        raise InputError(f"{certificate}: TLS needs a PEM certificate and its own key, with no passphrase") from None
