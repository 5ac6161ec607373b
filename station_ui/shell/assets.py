"""The pages' scripts, styles and fonts."""

import os
from pathlib import PurePath

from starlette.responses import Response
from starlette.staticfiles import PathLike, StaticFiles
from starlette.types import Scope

TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".webmanifest": "application/manifest+json",
    ".woff2": "font/woff2",
}


class Assets(StaticFiles):
    """Python asks Windows' registry for a file's type, and a browser runs no script that is called text/plain."""

    def file_response(
        self, full_path: PathLike, stat_result: os.stat_result, scope: Scope, status_code: int = 200
    ) -> Response:
        response = super().file_response(full_path, stat_result, scope, status_code)
        if "Content-Type" in response.headers and (fixed := TYPES.get(PurePath(full_path).suffix)):
            response.headers["Content-Type"] = fixed
        if PurePath(full_path).name == "service-worker.js":
            response.headers["Service-Worker-Allowed"] = "/"  # it lies under /static, and serves the pages above that
        return response
