"""The panel on a design's page that checks the beam, post and studs under it. Nothing is stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Response
from pydantic import BaseModel

from design_core.messages import msg
from design_core.model import InputError, parse_model
from design_core.verandah import Verandah, check_verandah
from design_core.verandah.inputs import Beam, Gusts, LoadFactors, Post, Stud
from station_ui.engineer.design_api import Digest
from station_ui.engineer.fields import (
    LENGTH,
    NUMBER,
    PRESSURE,
    SPAN,
    STRESS,
    Figure,
    Quantity,
    Row,
    Typed,
    Unit,
    range_of,
    read_choice,
)
from station_ui.manager.rendering import render
from station_ui.shell import N_, Engineer, Visit

router = APIRouter(prefix="/engineer/designs")

DENSITY = Quantity(Unit("kg/m³"))
CHECKS = {
    "beam_moment": N_("Beam in bending"),
    "beam_shear": N_("Beam in shear"),
    "beam_deflection": N_("Beam's deflection"),
    "post_compression": N_("Post in compression"),
    "post_uplift": N_("Post under uplift"),
}
STUDS = {"common": N_("Common stud"), "jamb": N_("Jamb stud"), "concentrated": N_("Stud under this truss alone")}


@dataclass(frozen=True)
class Part:
    """A group of fields, which counts as given when any of its figures is filled in."""

    name: str
    title: str
    figures: list[Figure]
    ticks: Mapping[str, str]

    def row(self, visit: Visit) -> Row:
        return Row(self.name, visit.t(self.title))

    def read(self, typed: Mapping[str, str], visit: Visit, *, needed: bool = False) -> dict[str, Any] | None:
        row = self.row(visit)
        if not needed and not any(typed.get(row.key(figure.name)) for figure in self.figures):
            return None
        values = {
            figure.name: (figure.read_if_given if figure.optional else figure.read)(typed, visit, row=row)
            for figure in self.figures
        }
        ticked = {name: row.key(name) in typed for name in self.ticks}
        return {name: value for name, value in values.items() if value is not None} | ticked


def _part(name: str, title: str, model: type[BaseModel], *ticks: str, **figures: tuple[str, Quantity]) -> Part:
    """Each figure's range, and whether it may be blank, are the model's own."""
    fields = [
        Figure(key, label, quantity, *range_of(model, key), optional=not model.model_fields[key].is_required())
        for key, (label, quantity) in figures.items()
    ]
    return Part(name, title, fields, {tick: _TICKS[tick] for tick in ticks})


_TICKS = {"seasoned": N_("Seasoned"), "continuous": N_("Continuous over two spans")}
_SECTION = {"breadth": (N_("Breadth"), LENGTH), "depth": (N_("Depth of section"), LENGTH)}
_FACTORS = {"phi": ("φ", NUMBER), "k4": (N_("k4, if not 1"), NUMBER), "k6": (N_("k6, if not 1"), NUMBER)}
_BEAM = {"span": (N_("Span"), SPAN), **_SECTION, "density": (N_("Density"), DENSITY)}
_BEAM |= {"E": ("E", STRESS), "f_b": ("f′b", STRESS), "f_s": ("f′s", STRESS), **_FACTORS}
_BEAM |= {"k12_top": (N_("k12, top edge"), NUMBER), "k12_bottom": (N_("k12, bottom edge"), NUMBER)}
_POST = {"height": (N_("Height"), SPAN), **_SECTION, "f_c": ("f′c", STRESS), "f_t": ("f′t", STRESS), **_FACTORS}
_LOADS = {"dead": N_("Dead"), "live": N_("Live"), "dead_against_uplift": N_("Dead, against uplift")}
_GUSTS = {"ultimate": (N_("Ultimate"), PRESSURE), "serviceability": (N_("In service"), PRESSURE)}
_STUDS = {"spacing": (N_("Stud spacing"), LENGTH), "opening": (N_("Width of an opening"), SPAN)}

BEAM = _part("beam", N_("Beam"), Beam, "seasoned", "continuous", **_BEAM)
LOAD_FACTORS = _part(
    "factors",
    N_("The beam's load factors, from Table 2.12.2"),
    LoadFactors,
    **{name: (label, NUMBER) for name, label in _LOADS.items()},
)
GUSTS = _part("gusts", N_("Gust pressures, from Table B2"), Gusts, **_GUSTS)
POST = _part("post", N_("Inner post under the beam, if any"), Post, "seasoned", **_POST, k12=("k12", NUMBER))
WALL = _part("wall", N_("Or a wall's studs"), Stud, **_STUDS)
PARTS = [BEAM, LOAD_FACTORS, GUSTS, POST, WALL]


@router.post("/{digest}/verandah")
def check_support(visit: Engineer, digest: Digest, typed: Typed) -> Response:
    design = visit.plant.revision(digest).design
    try:
        bearings = {str(number): "" for number in range(1, len(design.bearings) + 1)}
        bearing = int(read_choice(typed["bearing"], visit.t("Bearing"), bearings)) if typed.get("bearing") else None
        result = check_verandah(_read(typed, visit), [design], bearing)
    except InputError as error:
        return render(visit, "engineer/verandah_result.html", refusal=visit.say(error))
    return render(visit, "engineer/verandah_result.html", result=result, checks=CHECKS, studs=STUDS)


def _read(typed: Mapping[str, str], visit: Visit) -> Verandah:
    post, wall = POST.read(typed, visit), WALL.read(typed, visit)
    given: dict[str, Any] = {"post": post}
    if beam := BEAM.read(typed, visit, needed=bool(post)):
        given["beam"] = beam | {"load_factors": LOAD_FACTORS.read(typed, visit, needed=True)}
        given["gusts"] = GUSTS.read(typed, visit, needed=True)
    elif not wall:
        raise InputError(msg("Fill in the beam, or the wall's studs."))
    if wall:
        kinds = ["common"] * ("spacing" in wall) + ["jamb"] * ("opening" in wall) + ["concentrated"]
        given["studs"] = [wall | {"kind": kind} for kind in kinds]
    return parse_model(Verandah, given)
