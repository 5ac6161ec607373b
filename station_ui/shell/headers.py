"""Response headers."""

import re
from urllib.parse import quote

SAFETY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def attachment(filename: str) -> dict[str, str]:
    """Headers that save a response under a name, which may hold anything that a user typed."""
    name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", filename).strip(". ") or "download"
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    return {"Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"}
