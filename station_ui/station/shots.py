"""A photo's way from an upload or a fixed camera to a measuring thread, for the pages and the API alike."""

import asyncio

from fastapi import UploadFile
from starlette.concurrency import run_in_threadpool

from design_core.messages import msg
from design_core.model import Face, InputError
from inspector.faults import ConflictError
from inspector.inspecting.drafts import Draft, find_draft, require_open, was_taken
from inspector.inspecting.photos import Shot, add_photo, trigger_key
from inspector.inspecting.progress import progress_of
from station_ui.shell import Visit


async def upload(
    visit: Visit, draft_id: int, joint: str, face: Face, photo: UploadFile, further: bool, key: str | None
) -> Draft:
    def measure() -> Draft:
        shot = Shot(photo.file.read(), photo.filename or "")
        try:
            return add_photo(visit.plant, draft_id, joint, face, shot, further=further, key=key)
        except InputError as error:
            if type(error) is not InputError:
                raise
            raise InputError(msg("This photo cannot be used: {cause}", cause=error)) from None

    return await asyncio.wrap_future(visit.equipment.measure(measure))


async def capture(
    visit: Visit,
    draft_id: int,
    camera: str | None,
    target: tuple[str, Face] | None,
    further: bool,
    key: str | None,
) -> Draft:
    """With no `camera` the station's first, and with no `target` the next face to shoot."""
    plant, cameras = visit.plant, visit.equipment.cameras
    draft = await run_in_threadpool(find_draft, plant, draft_id)
    if await run_in_threadpool(was_taken, plant, draft_id, trigger_key(key)):
        return draft
    require_open(draft)
    if not cameras.names:
        raise ConflictError(msg("This station has no fixed camera."))
    if target is None:
        target = (await run_in_threadpool(progress_of, plant, draft)).next_face(draft.work.last_face)
    if target is None:
        raise ConflictError(msg("Every face has been shot. Name the one to shoot again."))
    joint, face = target
    frame = await run_in_threadpool(cameras.capture, camera or cameras.names[0])
    shot = Shot(frame.data, camera=frame.camera, lens=frame.lens)

    def measure() -> Draft:
        return add_photo(plant, draft_id, joint, face, shot, further=further, key=key)

    return await asyncio.wrap_future(visit.equipment.measure(measure))
