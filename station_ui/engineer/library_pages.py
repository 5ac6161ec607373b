"""The plate library: what each type has and lacks, patterns that photos taught, and a maker's values."""

from typing import Annotated

from fastapi import APIRouter, Query, Response, UploadFile

from design_core.messages import msg
from design_core.model import InputError
from inspector.designs.patterns import Offer, is_for
from inspector.engineering import library
from inspector.engineering.library import LibraryChange
from inspector.faults import ConflictError
from station_ui.engineer.design_forms import contents
from station_ui.engineer.design_pages import NOTES_SHOWN
from station_ui.engineer.fields import Typed, read_name
from station_ui.engineer.plate_forms import PHOTO_SIDES, ValuesForm, pattern_in_words
from station_ui.manager.rendering import render
from station_ui.shell import Engineer, Visit
from vision.photos import load_photo
from vision.plates.learning import learn_pattern
from vision.retake import Retake

router = APIRouter(prefix="/engineer/plates")

Named = Annotated[str, Query(max_length=200)]


@router.get("")
def library_page(visit: Engineer) -> Response:
    return render(
        visit,
        "engineer/plates.html",
        types=library.plate_types(visit.plant),
        offers=[(offer, _facts(visit, offer)) for offer in visit.plant.folder.offered_patterns()],
        pattern_in_words=pattern_in_words,
        sides=PHOTO_SIDES,
        visit=visit,
    )


@router.post("/offers")
def decide_on_offer(visit: Engineer, typed: Typed) -> Response:
    name, folder = typed.get("plate_type", ""), visit.plant.folder

    def offer() -> Offer:
        found = next((each for each in folder.offered_patterns() if is_for(each, name)), None)
        if found is None:
            raise ConflictError(msg("Nothing was changed: no pattern of {name} waits any more.", name=name[:200]))
        return found

    with visit.unchanged(lambda: _facts(visit, offer())):
        offer()
        if typed.get("action") != "confirm":
            folder.reject_pattern(name)
            return visit.redirect("/engineer/plates", visit.t("The pattern is set aside."))
        return _saved(visit, library.confirm_pattern(visit.plant, name, visit.account.name))


@router.post("/photos")
def learn_from_photo(visit: Engineer, typed: Typed, photo: UploadFile) -> Response:
    name = read_name(typed.get("plate_type", ""), visit.t("Plate type"))
    width, length = (side.read(typed, visit) for side in PHOTO_SIDES)
    pattern = learn_pattern(load_photo(contents(photo)[0]), width, length)
    if isinstance(pattern, Retake):
        raise InputError(pattern.reason)
    return _saved(visit, library.save_values(visit.plant, {name: {"slots": pattern}}, visit.account.name))


@router.post("/tables")
def upload_values(visit: Engineer, file: UploadFile) -> Response:
    change, notes = library.save_table(visit.plant, *contents(file), visit.account.name)
    return _saved(visit, change, notes[:NOTES_SHOWN])


@router.get("/values")
def values_page(visit: Engineer, name: Named = "") -> Response:
    return render(visit, "engineer/plate_values.html", name=name, form=_form(visit, name), visit=visit)


@router.post("/values")
def save_values(visit: Engineer, typed: Typed) -> Response:
    name = read_name(typed.get("plate_type", ""), visit.t("Plate type"))
    with visit.unchanged(lambda: _form(visit, name).facts()):
        return _saved(
            visit, library.save_values(visit.plant, {name: _form(visit, name).read(typed)}, visit.account.name)
        )


def _form(visit: Visit, name: str) -> ValuesForm:
    return ValuesForm(library.known_type(visit.plant, name), visit)


def _facts(visit: Visit, offer: Offer) -> dict[str, str]:
    return {offer.plate_type: pattern_in_words(offer.pattern, visit)}


def _saved(visit: Visit, change: LibraryChange, notes: list[str] | None = None) -> Response:
    said = [visit.t("The library is saved. Designs that took it up: {n}.", n=change.revised)]
    if change.judged_again:
        said.append(visit.t("Trusses judged again: {n}.", n=change.judged_again))
    marks = ", ".join(change.to_look_at)
    worse = [visit.t("With these values, designs in use no longer pass a check: {marks}", marks=marks)] if marks else []
    return visit.redirect("/engineer/plates", " ".join(said), notes=notes or [], refusals=worse)
