"""A database's address as people write it, and the settings of a connection to it."""

import atexit
import os
import re
import ssl
import tempfile
from functools import cache
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import URL, exc, make_url

from design_core.messages import msg
from design_core.model import InputError

_OPTIONS = re.compile(r"\?(?:ssl\w+|host|hostaddr|port|user|password|passfile|dbname|options|application_name)=")
"""Those whose value may hold an @ of its own."""
_POSTGRESQL_CONNECTION: dict[str, str | int] = {
    "connect_timeout": 10,
    "keepalives_idle": 5,
    "keepalives_interval": 3,
    "keepalives_count": 3,
    "tcp_user_timeout": 15_000,
    "client_encoding": "utf8",
    "application_name": "truss-inspector",
}


def parse_url(text: str) -> URL:
    """No refusal quotes the text, which may hold a password."""
    text = text.strip()
    try:
        url = make_url(_with_escaped_login(text) if text.startswith("postgres") else text)
    except (exc.ArgumentError, ValueError):
        raise InputError(
            msg("the database address should look like postgresql://user:password@host/database")
        ) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise InputError(msg("the log must be in PostgreSQL (postgresql://...) or in a SQLite file (sqlite:///...)"))
    return URL.create("sqlite", database=str(Path(url.database or "").absolute()))


def _with_escaped_login(text: str) -> str:
    """The login ends at the last @, so no part of a password that holds one is taken for the host."""
    scheme, slashes, rest = text.partition("://")
    options = _OPTIONS.search(rest)
    end = rest.rfind("@", 0, options.start() if options else len(rest))
    if end < 0:
        return text
    login = ":".join(quote(part, safe="%") for part in rest[:end].split(":", 1))
    return f"{scheme}{slashes}{login}{rest[end:]}"


def connection_settings(url: URL) -> dict[str, str | int]:
    """For PostgreSQL, where the address does not give its own."""
    settings = dict(_POSTGRESQL_CONNECTION)
    checks_name = url.query.get("sslmode", os.environ.get("PGSSLMODE")) == "verify-full"
    if checks_name and "sslrootcert" not in url.query and not _driver_has_root_certificate():
        settings["sslrootcert"] = ssl.get_default_verify_paths().cafile or _exported_system_store()
    return {name: value for name, value in settings.items() if name not in url.query}


def _driver_has_root_certificate() -> bool:
    folder = Path(os.environ.get("APPDATA", ""), "postgresql") if os.name == "nt" else Path.home() / ".postgresql"
    return "PGSSLROOTCERT" in os.environ or (folder / "root.crt").is_file()


@cache
def _exported_system_store() -> str:
    """Windows keeps its authorities in no file, and the driver reads nothing else."""
    authorities = ssl.create_default_context().get_ca_certs(binary_form=True)
    with tempfile.NamedTemporaryFile("w", suffix=".crt", delete=False) as file:
        file.writelines(map(ssl.DER_cert_to_PEM_cert, authorities))
    atexit.register(Path(file.name).unlink, missing_ok=True)
    return file.name
