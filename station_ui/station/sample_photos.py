"""Whoever tries the demo has no truss to photograph, so the sample photos stand in."""

import json
from functools import cache
from pathlib import Path

from inspector.designs.design_files import SAMPLES
from inspector.inspecting.drafts import Draft
from inspector.inspecting.progress import FaceKey
from station_ui.shell import Visit


def sample_photos(visit: Visit, draft: Draft, key: FaceKey | None) -> dict[str, Path]:
    """That face's photos by sample truss. There are none outside the demo, or for another design."""
    if not visit.demo or key is None or (draft.job, draft.mark) != _sample_mark():
        return {}
    return {path.parent.name: path for path in _photos() if path.stem == f"{key[0]}_{key[1]}"}


@cache
def _photos() -> list[Path]:
    return sorted(SAMPLES.glob("*/*.jpg"), reverse=True)


@cache
def _sample_mark() -> tuple[str, str]:
    design = json.loads((SAMPLES / "fink-good" / "design.json").read_bytes())
    return design["job"], design["mark"]
