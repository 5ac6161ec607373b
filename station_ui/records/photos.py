"""Stored photos as a browser can show them."""

from typing import Annotated, Any
from urllib.parse import quote

from anyio import CapacityLimiter, to_thread
from anyio.lowlevel import RunVar
from fastapi import Query, Response

from inspector.records.models import InspectedFace
from station_ui.shell import NotFound, Visit, attachment
from vision.photos import browser_jpeg, image_format

LongestSide = Annotated[int, Query(ge=32, le=8000, description="The longest side, in pixels")]
USUAL_SIDE = 2048
PHOTO_RESPONSES: dict[int | str, dict[str, Any]] = {200: {"content": {"image/jpeg": {}}, "description": "The photo"}}

_decoders: RunVar[CapacityLimiter] = RunVar("decoders")


def photo_path(entry: InspectedFace, view: int) -> str:
    """Below a record or an inspection. The hash only tells a browser's cache that the photo is another one."""
    return f"photos/{quote(entry.joint, safe='')}/{entry.face}/{view}?v={entry.evidence[view].sha256[:12]}"


async def photo_response(
    visit: Visit, entry: InspectedFace | None, view: int, size: int, *, original: bool = False
) -> Response:
    """A record's page asks for all its photos at once, so only two are decoded at a time."""
    if entry is None or view >= len(entry.evidence):
        raise NotFound
    photo = entry.evidence[view]

    def load() -> Response:
        data = visit.plant.evidence.get(photo.sha256)
        if original:
            name = f"{entry.joint}_{entry.face}{f'_{view + 1}' if view else ''}.{image_format(data[:32])}"
            return Response(data, media_type="application/octet-stream", headers=attachment(name))
        lasting = {"Cache-Control": "private, max-age=43200"} if "v" in visit.request.query_params else {}
        return Response(browser_jpeg(data, size, lens=photo.calibration()), media_type="image/jpeg", headers=lasting)

    if _decoders.get(None) is None:
        _decoders.set(CapacityLimiter(2))
    return await to_thread.run_sync(load, limiter=_decoders.get())
